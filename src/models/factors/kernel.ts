import type { Engine } from '../../engine/engine.js';
import type { Job } from '../../engine/job.js';
import type { Kernel, ModelTypes } from '../../engine/kernel.js';
import type { Causes, FindsCauses, RowsByKey } from '../../engine/reasons.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { ABSENT, type NodeKey } from '../../graph/ids.js';
import { JobRunner } from '../common/job-runner.js';
import { decodeMarginal, PADDING } from '../pairwise/results.js';
import { sourcesAmong, suspectsOf } from './causes.js';
import type { FactorChange } from './graph/network.js';
import { Mirror } from './mirror.js';
import type { Port, Unit } from './solver/clusters.js';
import { Omissions } from './solver/omissions.js';
import { Propagation } from './solver/propagation.js';
import type { Factor, FactorEvidence, FactorParams, FactorSummary, FactorTypes } from './types.js';

/** Messages run between clusters, and not along the graph's links. So the work is one job, which `refine` runs. */
export class FactorKernel implements Kernel<FactorTypes>, FindsCauses {
  readonly updater = this;
  readonly links: Adjacency;
  readonly messages: Column;
  readonly mayOscillate = false;
  readonly marginalWidth: number = 1;
  readonly rowWidth: number;
  readonly decodeMarginal = decodeMarginal;
  readonly mirror: Mirror;
  isOutgrown = false;

  private readonly propagation: Propagation;
  private readonly job = new JobRunner();
  /** The most damping that the last round needed. */
  private damping = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly params: FactorParams,
  ) {
    this.links = workspace.graph.links;
    this.messages = workspace.slotColumn(0);
    this.mirror = new Mirror(workspace.graph, params);
    this.propagation = new Propagation(workspace, this.mirror.structure.graph, params.mode === 'max');
    let width = 1;
    workspace.forEachNode((node) => (width = Math.max(width, this.mirror.unitOf(node).states)));
    this.marginalWidth = this.rowWidth = width;
  }

  /** Without `renew` a trial runs on a copy. That is needed while a job is in flight, since a job cannot be undone. */
  get renew(): (() => void) | undefined {
    return this.job.isBusy ? undefined : this.update;
  }

  update(): void {
    // Edits reach the job through the mirror.
  }

  nodeAdded(node: number): void {
    this.mirror.nodeAdded(node);
    this.isOutgrown ||= this.mirror.unitOf(node).states > this.marginalWidth;
  }

  nodeRemoved(node: number): void {
    this.mirror.nodeRemoved(node);
  }

  contentsChanged(change: unknown): void {
    this.mirror.factorChanged(change as FactorChange);
  }

  observe(node: number, evidence: FactorEvidence | undefined): void {
    this.mirror.observe(node, evidence);
  }

  setParams(): boolean {
    return false;
  }

  refine(): number {
    if (!this.job.isBusy && this.mirror.hasEdits) this.job.start(this.solve());
    return this.job.step();
  }

  measure(node: number, row: Float64Array): void {
    const unit = this.mirror.unitOf(node);
    this.writeRow(unit, unit.marginal, row);
  }

  summarize(): FactorSummary {
    const { logPartition, inexactCount, errors } = this.mirror.structure.graph;
    return { logPartition, exact: inexactCount === 0 && errors.size === 0 };
  }

  report(): Partial<Status> {
    const { errors, failures, logPartition } = this.mirror.structure.graph;
    const [[error], [failure]] = [errors.values(), failures.values()];
    if (error !== undefined) return { state: 'unconverged', cause: 'error', error };
    if (logPartition === -Infinity) return { state: 'contradiction' };
    const damping = this.damping > 0 ? { damping: this.damping } : {};
    return failure === undefined ? damping : { state: 'unconverged', ...failure, ...damping };
  }

  decodeMessage(): never {
    throw new Error('A factor graph has no links.');
  }

  /** A variable's marginal without one of its factors, or without all that it shares with another variable. */
  messageBetween(from: NodeKey, to: NodeKey): readonly number[] | undefined {
    const node = this.workspace.graph.ids.find(from);
    if (node === ABSENT) return undefined;
    const unit = this.mirror.unitOf(node);
    const own = this.factorsOf(node);
    const named = own.filter(({ id }) => id === String(to));
    const omitted = named.length > 0 ? named : own.filter(({ variables }) => variables.includes(String(to)));
    if (unit.home === undefined || omitted.length === 0 || from === to) return undefined;
    const row = this.rowWithout(unit, this.omissionsFor(unit), omitted);
    return decodeMarginal(row, 0, row.length);
  }

  findCauses(engine: Engine<ModelTypes>, node: number): Causes {
    const { mirror } = this;
    const unit = mirror.unitOf(node);
    const omissions = this.omissionsFor(unit);
    const neighbors: RowsByKey = this.factorsOf(node).map((each) => [
      each.id,
      this.rowWithout(unit, omissions, [each]),
    ]);
    const suspects = suspectsOf(unit, omissions, (each) => mirror.likelihoods.has(each.node));
    return { alone: this.rowOf(unit, undefined), neighbors, sources: sourcesAmong(suspects, engine, node) };
  }

  private *solve(): Job {
    const { mirror, propagation } = this;
    propagation.damping = 0;
    while (mirror.hasEdits) {
      yield* mirror.takeEdits();
      yield* mirror.structure.complete();
      yield* propagation.run(() => mirror.hasEdits);
    }
    this.damping = propagation.damping;
  }

  private factorsOf(node: number): Factor[] {
    return this.mirror.network?.factorsOf(this.workspace.graph.ids.idOf(node)) ?? [];
  }

  private omissionsFor(unit: Unit): Omissions {
    return new Omissions(unit, this.mirror.structure.graph.layouts, this.params.mode === 'max');
  }

  private rowWithout(unit: Unit, omissions: Omissions, factors: readonly Factor[]): Float64Array {
    const pieces = factors.flatMap(({ id }) => this.mirror.structure.piecesOf(id));
    // On a cycle the rest of a long rule would reach the variable only by other ways.
    const own = unit.home?.cluster.component.isExact ? pieces : pieces.filter(({ units }) => units.includes(unit));
    return this.rowOf(unit, omissions.marginalWithout(own.flatMap(({ port }): Port | [] => port ?? [])));
  }

  private rowOf(unit: Unit, marginal: readonly number[] | undefined): Float64Array {
    const row = new Float64Array(this.marginalWidth);
    this.writeRow(unit, marginal, row);
    return row;
  }

  /** With no possible state, a variable shows its own evidence, or equal odds if that too allows none. */
  private writeRow({ states, node }: Unit, marginal: readonly number[] | undefined, row: Float64Array): void {
    const shown = marginal ?? scaled(this.mirror.likelihoods.get(node));
    for (let state = 0; state < row.length; state++) {
      row[state] = state < states ? (shown?.[state] ?? 1 / states) : PADDING;
    }
  }
}

/** Scaled to sum to 1, by way of the largest so that the sum cannot overflow. */
function scaled(likelihoods: readonly number[] = []): number[] | undefined {
  const largest = Math.max(0, ...likelihoods);
  const total = likelihoods.reduce((sum, likelihood) => sum + likelihood / largest, 0);
  return largest > 0 ? likelihoods.map((likelihood) => likelihood / largest / total) : undefined;
}
