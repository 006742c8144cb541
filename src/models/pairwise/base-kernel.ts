import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { Factors, type FactorListener } from './factors.js';
import type { Messages } from './messages.js';
import { decodeMarginal, report, SHARES, summarize } from './results.js';
import type { PairwiseEvidence, PairwiseParams, PairwiseSummary } from './types.js';
import { ZeroRetraction, type Liftable } from './zero-retraction.js';

/** What the plain and the loop-corrected kernel share: all that does not depend on where messages go. */
export abstract class BaseKernel implements FactorListener, Liftable {
  abstract readonly links: Adjacency;
  readonly marginalWidth: number;
  readonly rowWidth: number;
  readonly mayOscillate = true;
  readonly decodeMarginal = decodeMarginal;

  protected abstract readonly rows: Messages;
  protected readonly factors: Factors;
  protected readonly zeros: ZeroRetraction;

  constructor(
    protected readonly workspace: Workspace,
    params: PairwiseParams,
  ) {
    this.factors = new Factors(workspace, params, this);
    this.zeros = new ZeroRetraction(this);
    this.marginalWidth = this.factors.width;
    this.rowWidth = this.factors.width + SHARES;
  }

  abstract statesChanged(node: number): void;
  abstract tableBound(slot: number): void;
  abstract lift(sender: number, slot: number): boolean;

  get isOutgrown(): boolean {
    return this.factors.isOutgrown;
  }

  decodeMessage(slot: number): number[] {
    return this.rows.decode(slot, this.factors.states.values[this.links.neighbor[slot]]);
  }

  summarize(totals: Float64Array): PairwiseSummary {
    return summarize(totals, this.factors);
  }

  report(totals: Float64Array): Partial<Status> {
    return report(totals, this.factors);
  }

  setParams(params: PairwiseParams): boolean {
    return this.factors.setParams(params);
  }

  observe(node: number, evidence: PairwiseEvidence | undefined): void {
    this.factors.observe(node, evidence);
  }

  loosened(node: number): void {
    this.zeros.suspect(node);
  }

  nodeAdded(node: number): void {
    this.factors.nodeAdded(node);
  }

  nodeRemoved(node: number): void {
    this.factors.nodeRemoved(node);
  }

  weightChanged(node: number, _other: number, slot: number): boolean {
    const matters = this.factors.isWeighted || this.workspace.graph.isDirected;
    if (matters) this.factors.edgeChanged(node, slot);
    return matters;
  }

  startRound(): void {
    this.factors.startRound();
  }

  /** The sender's own factor as a message, if the one in `slot` forbids a state that the factor allows. */
  protected liftedRow(sender: number, slot: number): number[] | undefined {
    const { states, logWeights, width } = this.factors;
    return this.rows.loosened(slot, states.values[sender], logWeights.values, sender * width);
  }

  protected replaceMessage(slot: number, row: readonly number[]): void {
    const { neighbor, reverse } = this.links;
    this.rows.write(slot, row);
    this.workspace.wake(neighbor[slot]);
    this.workspace.wake(neighbor[reverse[slot]]);
  }
}
