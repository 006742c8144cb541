import type { Workspace } from '../../engine/workspace.js';
import { largestOf, normalizeLogs } from '../common/log-vectors.js';
import { SumKernel } from '../neighborhood-sums/kernel.js';
import { HEADER } from './edge-tables.js';
import type { Factors } from './factors.js';
import { Messages } from './messages.js';
import { finishRow, writeContradiction } from './results.js';
import type { ZeroRetraction } from './zero-retraction.js';

/** The pairwise model's factors, as the neighbourhood sums read them. Every message is a row of logs. */
export class LoopRule extends SumKernel {
  readonly rows: Messages;
  private readonly old: Float64Array;
  private readonly relevance: Float64Array;

  constructor(
    workspace: Workspace,
    private readonly factors: Factors,
    private readonly zeros: ZeroRetraction,
  ) {
    // The tables follow the weights by themselves.
    super(workspace, { states: factors.width, messageWidth: factors.width, weighted: false });
    this.rows = new Messages(this.messages);
    this.old = new Float64Array(factors.width);
    this.relevance = new Float64Array(factors.width);
  }

  get isMax(): boolean {
    return this.factors.isMax;
  }

  update(node: number): void {
    this.sum.update(node);
  }

  measure(node: number, row: Float64Array): void {
    const { factors, shares } = this;
    if (!shares.measure(node)) return writeContradiction(row, factors, node);
    const states = this.statesOf(node);
    const energy = shares.bondEnergy - factors.logScales.values[node] - factors.meanOwnLog(node, shares.belief);
    for (let state = 0; state < states; state++) row[state] = shares.marginal[state];
    finishRow(row, states, shares.entropy - energy, energy);
  }

  statesOf(node: number): number {
    return this.factors.states.values[node];
  }

  readOwn(node: number, out: Float64Array): void {
    const { values, width } = this.factors.logWeights;
    for (let state = 0; state < width; state++) out[state] = values[node * width + state];
  }

  readMessage(slot: number, states: number, out: Float64Array, first: number): void {
    const { values, width } = this.messages;
    for (let state = 0; state < states; state++) out[first + state] = values[slot * width + state];
  }

  readEdge(edge: number, out: Float64Array, first: number, fromStride: number, toStride: number): void {
    const { tables } = this.factors;
    const { nodes, from, to } = this.sum.neighborhood;
    const slot = this.slotOf(edge);
    const entries = tables.recordAt(slot) + HEADER;
    const ownStride = tables.ownStride(slot);
    const otherStride = tables.otherStride(slot);
    const fromStates = this.statesOf(nodes[from[edge]]);
    const toStates = this.statesOf(nodes[to[edge]]);
    for (let own = 0; own < fromStates; own++) {
      for (let other = 0; other < toStates; other++) {
        out[first + own * fromStride + other * toStride] = tables.pool[entries + own * ownStride + other * otherStride];
      }
    }
  }

  energyOf(edge: number, logs: Float64Array, beliefs: Float64Array, first: number, size: number): number {
    let energy = -this.factors.tables.logScaleAt(this.slotOf(edge));
    for (let at = first; at < first + size; at++) if (beliefs[at] > 0) energy -= beliefs[at] * logs[at];
    return energy;
  }

  send(node: number, slot: number, logs: Float64Array): void {
    const { rows, old, relevance } = this;
    const states = this.statesOf(node);
    // As in the plain model, the old message stands if no state is possible.
    if (largestOf(logs, 0, states) === -Infinity) return;
    rows.readLogs(slot, states, old);
    // The marginal as it was with the old message. The receiver's view differs a little, so no likely state is ignored.
    for (let state = 0; state < states; state++) {
      relevance[state] = logs[state] === -Infinity ? -Infinity : this.sum.total[state] - logs[state] + old[state];
    }
    if (normalizeLogs(relevance, 0, states, relevance) === -Infinity) relevance.fill(1);
    for (let state = 0; state < states; state++) relevance[state] = Math.max(relevance[state], Math.exp(old[state]));
    const fresh = rows.encode(logs, states, true);
    this.workspace.pending.values[this.receiverAt(slot)] += rows.changeOfLogs(slot, fresh, relevance, -Infinity);
    rows.write(slot, fresh);
  }

  protected startMessage(slot: number): void {
    this.rows.reset(slot, true);
  }

  /** A cavity that has lost an edge may have lost the reason for a zero. */
  protected override compile(node: number): number {
    this.zeros.suspect(node);
    return super.compile(node);
  }

  private slotOf(edge: number): number {
    const { nodes, from, to } = this.sum.neighborhood;
    return this.workspace.graph.links.find(nodes[from[edge]], nodes[to[edge]]);
  }
}
