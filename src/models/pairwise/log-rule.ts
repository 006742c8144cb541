import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { withRoom } from '../../graph/column.js';
import { largestOf, logSumOf, normalizeLogs, shiftToZero } from '../common/log-vectors.js';
import { FLOOR, HEADER, LOG_SCALE } from './edge-tables.js';
import type { Factors } from './factors.js';
import { changeOfProbability, type Messages } from './messages.js';
import { finishRow, writeContradiction } from './results.js';

/** A sum above this has lost nothing that matters to terms that underflowed. */
const SMALLEST_TRUSTED = 1e-200;

/** The equations as sums of logs. Slower than products, but right for exact zeros, hubs and any ratio. */
export class LogRule {
  private readonly links: Adjacency;
  /** By edge and state of the node at hand: the log of the neighbour's message, passed through the table. */
  private received = new Float64Array(64);
  /** Likewise: the node's own factor and all that it has received on earlier edges. */
  private earlier = new Float64Array(64);
  // Each of these is one vector over states.
  private readonly total: Float64Array;
  private readonly later: Float64Array;
  private readonly incoming: Float64Array;
  private readonly old: Float64Array;
  private readonly terms: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly factors: Factors,
    private readonly messages: Messages,
  ) {
    this.links = workspace.graph.links;
    const vector = (): Float64Array => new Float64Array(factors.width);
    [this.total, this.later, this.incoming, this.old, this.terms] = Array.from({ length: 5 }, vector);
  }

  update(node: number): void {
    this.gather(node);
    const { received, earlier, later } = this;
    const { start, degree, neighbor } = this.links;
    const states = this.factors.states.values[node];
    // Adding the later edges, where one could subtract from the total, is safe beside an exact zero or a huge log.
    later.fill(0);
    for (let edge = degree[node] - 1; edge >= 0; edge--) {
      const at = edge * states;
      for (let state = 0; state < states; state++) {
        earlier[at + state] += later[state];
        later[state] += received[at + state];
      }
      shiftToZero(later, 0, states);
      // With no possible state, the old message stands. A contradiction so stays where it is found, and zeros only grow.
      if (largestOf(earlier, at, states) === -Infinity) continue;
      const slot = start[node] + edge;
      this.workspace.pending.values[neighbor[slot]] += this.send(slot, states, at);
    }
  }

  /** The row holds the marginal, and the node's shares of log Z and of the energy. An edge gives half to each end. */
  measure(node: number, row: Float64Array): void {
    const { factors, total, terms } = this;
    const { start, degree, reverse } = this.links;
    const states = factors.states.values[node];
    const logShift = this.gather(node);
    if (normalizeLogs(total, 0, states, row) === -Infinity) return writeContradiction(row, factors, node);

    let logScale = factors.logScales.values[node];
    let logPartition = logShift + this.combine(total, states);
    let meanLog = 0;
    for (let state = 0; state < states; state++) {
      if (row[state] > 0) meanLog += row[state] * factors.logWeights.values[node * factors.width + state];
    }
    for (let slot = start[node], end = slot + degree[node], at = 0; slot < end; slot++, at += states) {
      this.messages.readLogs(reverse[slot], states, terms);
      for (let state = 0; state < states; state++) terms[state] += this.received[at + state];
      const logOverEdge = this.combine(terms, states);
      if (logOverEdge > -Infinity) logPartition -= logOverEdge / 2;
      logScale += factors.tables.pool[factors.tables.recordAt(slot) + LOG_SCALE] / 2;
      if (!factors.isMax) meanLog += this.meanLogOfTable(slot, states, row) / 2;
    }
    finishRow(row, states, logPartition + logScale, -meanLog - logScale);
  }

  /** Writes the log of the message in `slot`, passed through its table, to `out` from `first` on. */
  receive(slot: number, states: number, out: Float64Array, first: number): void {
    const { incoming, terms, factors } = this;
    const { tables, isMax } = factors;
    const { values, width } = this.messages.column;
    const otherStates = factors.states.values[this.links.neighbor[slot]];
    const holdsLogs = this.messages.holdsLogs(slot);
    for (let far = 0; far < otherStates; far++) {
      incoming[far] = holdsLogs ? Math.exp(values[slot * width + far]) : values[slot * width + far];
    }
    const entries = tables.recordAt(slot) + HEADER + states * otherStates;
    const ownStride = tables.ownStride(slot);
    const otherStride = tables.otherStride(slot);
    for (let state = 0; state < states; state++) {
      let sum = 0;
      for (let far = 0, entry = entries + state * ownStride; far < otherStates; far++, entry += otherStride) {
        const term = tables.pool[entry] * incoming[far];
        sum = isMax ? Math.max(sum, term) : sum + term;
      }
      if (sum > SMALLEST_TRUSTED) {
        out[first + state] = Math.log(sum);
      } else {
        this.messages.readLogs(slot, otherStates, terms);
        this.addTableRow(slot, state, terms, otherStates);
        out[first + state] = this.combine(terms, otherStates);
      }
    }
  }

  private combine(logs: Float64Array, count: number): number {
    return this.factors.isMax ? largestOf(logs, 0, count) : logSumOf(logs, 0, count);
  }

  /** Adds the logs of the table's entries for one state of the slot's owner. */
  private addTableRow(slot: number, state: number, logs: Float64Array, otherStates: number): void {
    const { tables } = this.factors;
    const first = tables.recordAt(slot) + HEADER + state * tables.ownStride(slot);
    const stride = tables.otherStride(slot);
    for (let far = 0; far < otherStates; far++) logs[far] += tables.pool[first + far * stride];
  }

  private meanLogOfTable(slot: number, states: number, marginal: Float64Array): number {
    const { incoming, terms, old: entries } = this;
    const otherStates = this.factors.states.values[this.links.neighbor[slot]];
    this.messages.readLogs(slot, otherStates, incoming);
    let mean = 0;
    for (let state = 0; state < states; state++) {
      if (marginal[state] === 0) continue;
      this.addTableRow(slot, state, entries.fill(0), otherStates);
      for (let far = 0; far < otherStates; far++) terms[far] = entries[far] + incoming[far];
      normalizeLogs(terms, 0, otherStates, terms);
      for (let far = 0; far < otherStates; far++)
        if (terms[far] > 0) mean += marginal[state] * terms[far] * entries[far];
    }
    return mean;
  }

  /** Fills `received`, `earlier` and `total`. Returns the log of the factor that was scaled out of the total. */
  private gather(node: number): number {
    const { factors, total } = this;
    const { start, degree } = this.links;
    const states = factors.states.values[node];
    const received = (this.received = withRoom(this.received, degree[node] * states));
    const earlier = (this.earlier = withRoom(this.earlier, degree[node] * states));
    for (let state = 0; state < states; state++) total[state] = factors.logWeights.values[node * factors.width + state];
    let logShift = 0;
    for (let slot = start[node], end = slot + degree[node], at = 0; slot < end; slot++, at += states) {
      this.receive(slot, states, received, at);
      for (let state = 0; state < states; state++) {
        earlier[at + state] = total[state];
        total[state] += received[at + state];
      }
      logShift += shiftToZero(total, 0, states);
    }
    return logShift;
  }

  /** Sends the run of `earlier` at `at` along the edge in `slot`, and returns how much that changes. */
  private send(slot: number, states: number, at: number): number {
    const { messages, old, terms } = this;
    const { tables } = this.factors;
    const outgoing = this.links.reverse[slot];
    if (messages.holdsLogs(outgoing)) {
      messages.readLogs(outgoing, states, old);
      messages.writeLogs(outgoing, states, this.earlier, at);
      for (let state = 0; state < states; state++) terms[state] = old[state] + this.received[at + state];
      if (normalizeLogs(terms, 0, states, terms) === -Infinity) terms.fill(1);
      return messages.changeOfLogs(outgoing, states, old, terms, tables.logFloorAt(slot));
    }
    const { values, width } = messages.column;
    const floor = tables.pool[tables.recordAt(slot) + FLOOR];
    normalizeLogs(this.earlier, at, states, terms);
    let change = 0;
    for (let state = 0; state < states; state++) {
      change += changeOfProbability(values[outgoing * width + state], terms[state], floor);
      values[outgoing * width + state] = terms[state];
    }
    return Math.min(1, change);
  }
}
