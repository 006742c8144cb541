import type { Workspace } from '../../engine/workspace.js';
import { ComponentTally } from '../common/component-tally.js';
import type { GaussianParams, GaussianTypes } from './params.js';

/** A precision, and that times a mean. Independent beliefs add up in this form. */
export type Information = readonly number[];

/** The rounding of a mean, for each unit of the largest that it is made from. */
const MEAN_ROUNDING = 2e-15;

/** The Gaussian problem on the current graph, apart from any messages. */
export class GaussianSystem {
  private readonly evidence: Map<number, GaussianTypes['evidence']>;
  private readonly readings: ComponentTally;
  private prior: Information = [0, 0];
  /** Over all that has ever been given. They only set margins, which a retraction leaves on the safe side. */
  private weakestReading = Infinity;
  private largestMean = 0;

  constructor(
    private readonly workspace: Workspace,
    public params: GaussianParams,
  ) {
    this.evidence = workspace.nodeMap();
    this.readings = new ComponentTally(workspace);
    this.setParams(params);
  }

  /** Two means that differ by less than this are the same. */
  get rounding(): number {
    return MEAN_ROUNDING * this.largestMean;
  }

  couplingAt(slot: number): number {
    return this.params.coupling * (this.params.weighted ? this.workspace.graph.weightAt(slot) : 1);
  }

  pinOf(node: number): number | undefined {
    const evidence = this.evidence.get(node);
    return typeof evidence === 'number' ? evidence : undefined;
  }

  /** The prior and the reading of a node that is not pinned. */
  ownInformation(node: number): Information {
    const { prior } = this;
    const reading = this.evidence.get(node);
    if (typeof reading !== 'object') return prior;
    return [prior[0] + 1 / reading.variance, prior[1] + reading.mean / reading.variance];
  }

  /**
   * About how much precision, for each node, holds the node's component in place; 0 if nothing does. A pull that is
   * left out at each node moves the means by that pull over this.
   */
  anchorageOf(node: number): number {
    const { components } = this.workspace.graph;
    const label = components.labelOf(node);
    const share = this.readings.ofComponent(label) / components.sizeOf(label);
    return this.prior[0] + share * Math.min(this.weakestReading, this.params.coupling);
  }

  setParams(params: GaussianParams): void {
    const { mean = 0, variance = Infinity } = params.prior ?? {};
    this.params = params;
    this.prior = [1 / variance, mean / variance];
    this.largestMean = Math.max(this.largestMean, Math.abs(mean));
  }

  observe(node: number, evidence: GaussianTypes['evidence'] | undefined): void {
    this.readings.set(node, Number(evidence !== undefined));
    if (evidence === undefined) return void this.evidence.delete(node);
    this.evidence.set(node, evidence);
    const { mean, variance } = typeof evidence === 'number' ? { mean: evidence, variance: 0 } : evidence;
    this.weakestReading = Math.min(this.weakestReading, 1 / variance);
    this.largestMean = Math.max(this.largestMean, Math.abs(mean));
  }
}
