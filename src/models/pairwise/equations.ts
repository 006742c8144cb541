import type { Equations } from '../../engine/equations/equations.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { largestOf, logSumOf, normalizeLogs } from '../common/log-vectors.js';
import { HEADER } from './edge-tables.js';
import type { Factors } from './factors.js';
import type { Messages } from './messages.js';
import { finishRow, writeContradiction } from './results.js';

/** A log for each state of a node. An exact zero is −Infinity. */
export type Logs = readonly number[];

/** A sum above this has lost nothing that matters to terms that underflowed. */
const SMALLEST_TRUSTED = 1e-200;

/**
 * Sum-product, or max-product: μ(i←j)[s] ∝ own(j)[s] Π over k ≠ i of Σ_t table(j, k)[s][t] μ(j←k)[t].
 *
 * A message's worth is the log of its factor, which is right for exact zeros, hubs and any ratio. The summary has the
 * Bethe form, and an edge gives half of its terms to each end.
 */
export class PairwiseEquations implements Equations<Logs, Logs> {
  // Each of these is one vector over states.
  private readonly sent: Float64Array;
  private readonly incoming: Float64Array;
  private readonly terms: Float64Array;

  constructor(
    private readonly links: Adjacency,
    private readonly factors: Factors,
    private readonly messages: Messages,
  ) {
    [this.sent, this.incoming, this.terms] = Array.from({ length: 3 }, () => new Float64Array(factors.width));
  }

  receive(slot: number): Logs {
    const { incoming, terms } = this;
    const { tables, isMax } = this.factors;
    const states = tables.ownStates(slot);
    const otherStates = tables.otherStates(slot);
    const entries = tables.recordAt(slot) + HEADER + states * otherStates;
    const ownStride = tables.ownStride(slot);
    const otherStride = tables.otherStride(slot);
    this.messages.readWeights(slot, otherStates, incoming);
    const worth: number[] = [];
    for (let state = 0; state < states; state++) {
      let sum = 0;
      for (let far = 0, entry = entries + state * ownStride; far < otherStates; far++, entry += otherStride) {
        const term = tables.pool[entry] * incoming[far];
        sum = isMax ? Math.max(sum, term) : sum + term;
      }
      if (sum <= SMALLEST_TRUSTED) this.joinWithTable(slot, state, terms);
      worth.push(sum > SMALLEST_TRUSTED ? Math.log(sum) : this.sumOut(terms, otherStates));
    }
    return worth;
  }

  /** With no possible state, the old message stands. A contradiction so stays where it is found, and zeros only grow. */
  send(node: number, others: Logs, outgoing: number): Logs | undefined {
    const states = this.joinWithOwn(node, others, this.terms);
    if (largestOf(this.terms, 0, states) === -Infinity) return undefined;
    return this.messages.encode(this.terms, states, this.messages.holdsLogs(outgoing));
  }

  /** The shares of log Z and of the energy, from the belief in the edge's two states. */
  sharesOf(slot: number, worth: Logs): Logs {
    const { sent, incoming, messages } = this;
    const { tables, isMax } = this.factors;
    const { pool } = tables;
    const states = worth.length;
    const otherStates = tables.otherStates(slot);
    const logs = tables.recordAt(slot) + HEADER;
    const logScale = tables.logScaleAt(slot);
    const ownStride = tables.ownStride(slot);
    const otherStride = tables.otherStride(slot);
    const holdsLogs = messages.holdsLogs(slot);
    messages.read(this.links.reverse[slot], states, sent);
    messages.read(slot, otherStates, incoming);
    // Logs are taken relative to about the largest term, so that the sum cannot underflow.
    let peak = holdsLogs ? -Infinity : 0;
    for (let state = 0; holdsLogs && state < states; state++) peak = Math.max(peak, sent[state] + worth[state]);
    if (peak === -Infinity) return [logScale / 2, 0];

    let [overEdge, weightedLog] = [0, 0];
    for (let state = 0; state < states; state++) {
      for (let far = 0, at = logs + state * ownStride; far < otherStates; far++, at += otherStride) {
        const belief = holdsLogs
          ? Math.exp(sent[state] + pool[at] + incoming[far] - peak)
          : sent[state] * pool[at + states * otherStates] * incoming[far];
        overEdge = isMax ? Math.max(overEdge, belief) : overEdge + belief;
        if (belief > 0) weightedLog += belief * pool[at];
      }
    }
    return [(logScale - peak - Math.log(overEdge)) / 2, isMax ? 0 : -(logScale + weightedLog / overEdge) / 2];
  }

  measure(node: number, total: Logs, [logPartition = 0, energy = 0]: Logs, row: Float64Array): void {
    const { factors, terms } = this;
    const states = this.joinWithOwn(node, total, terms);
    if (normalizeLogs(terms, 0, states, row) === -Infinity) return writeContradiction(row, factors, node);
    const logScale = factors.logScales.values[node];
    const meanLog = factors.meanOwnLog(node, row);
    finishRow(row, states, logPartition + logScale + this.sumOut(terms, states), energy - logScale - meanLog);
  }

  /** Writes the logs of the node's own factor times what it has received. Returns how many states it has. */
  joinWithOwn(node: number, received: Logs, out: Float64Array): number {
    const { values, width } = this.factors.logWeights;
    const states = this.factors.states.values[node];
    for (let state = 0; state < states; state++) {
      out[state] = values[node * width + state] + (received.length === 0 ? 0 : received[state]);
    }
    return states;
  }

  private sumOut(logs: Float64Array, count: number): number {
    return this.factors.isMax ? largestOf(logs, 0, count) : logSumOf(logs, 0, count);
  }

  /** Writes the logs of the message in `slot` times the table, for one state of its receiver. */
  private joinWithTable(slot: number, state: number, out: Float64Array): void {
    const { tables } = this.factors;
    const otherStates = tables.otherStates(slot);
    this.messages.readLogs(slot, otherStates, out);
    for (let far = 0; far < otherStates; far++) out[far] += tables.logAt(slot, state, far);
  }
}
