import type { Shortcut } from '../../engine/equations/equations.js';
import { ROUNDING, type Outbox } from '../../engine/equations/outbox.js';
import type { Sweeper } from '../../engine/kernel.js';
import { prefetch } from '../../engine/prefetch.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { LEAST_SENSITIVITY } from '../common/energy-floors.js';
import { largestOf } from '../common/log-vectors.js';
import { COLUMNS, FLOOR, HEADER, LOG_SCALE, ROWS } from './edge-tables.js';
import type { Factors } from './factors.js';
import { changeOfProbability } from './messages.js';
import { finishRow } from './results.js';
import { MILD_FLOOR, NODES_PER_FETCH, SMALLEST_PRODUCT } from './shortcut-limits.js';

/**
 * The pairwise equations as products of probabilities, with no exp or log. This serves no node that has an edge that is
 * not mild, whose product underflows, or that has no possible state.
 */
export class PairwiseShortcut implements Shortcut {
  /** By edge and state of the node at hand: the neighbour's message, passed through the table. */
  private received = new Float64Array(64);
  private readonly product: Float64Array;
  private readonly cavity: Float64Array;
  /** By state of the node at hand: the mean log of the entries of its tables, summed over its edges. */
  private readonly meanLogs: Float64Array;
  private readonly slots = new Int32Array(16 * NODES_PER_FETCH);
  private lastMeasured = 0;

  constructor(
    private readonly links: Adjacency,
    private readonly factors: Factors,
    private readonly messages: Column,
    readonly sweeper: Sweeper,
  ) {
    this.product = new Float64Array(factors.width);
    this.cavity = new Float64Array(factors.width);
    this.meanLogs = new Float64Array(factors.width);
  }

  send(node: number, outbox: Outbox): boolean {
    const whole = this.gather(node);
    if (whole === 0) return false;
    const { received, product, cavity } = this;
    const { first, count, rows, shifts } = outbox;
    const { reverse } = this.links;
    const { values: messages, width } = this.messages;
    const { pool } = this.factors.tables;
    const references = this.factors.tables.references.values;
    const states = this.factors.states.values[node];
    let lowestFloor = 1;
    for (let edge = 0, at = 0; edge < count; edge++, at += states) {
      let sum = 0;
      for (let state = 0; state < states; state++) sum += cavity[state] = product[state] / received[at + state];
      const scale = 1 / sum;
      const floor = pool[(references[first + edge] >> 1) + FLOOR];
      const row = reverse[first + edge] * width;
      let change = 0;
      for (let state = 0; state < states; state++) {
        const fresh = (rows[edge * width + state] = cavity[state] * scale);
        change += changeOfProbability(messages[row + state], fresh, floor);
      }
      shifts[edge] = change < 1 ? change : 1;
      if (floor < lowestFloor) lowestFloor = floor;
    }
    outbox.rounding = ROUNDING * lowestFloor;
    // A probability b follows the log of its odds at the rate b(1 − b), and a stiff edge may magnify that.
    const best = largestOf(product, 0, states) / whole;
    outbox.sensitivity = Math.max(4 * best * (1 - best) * Math.max(1, 1 / lowestFloor - 1), LEAST_SENSITIVITY);
    return true;
  }

  /** One pass over each table gives both the product and the mean log of the entries. */
  measure(node: number, row: Float64Array): boolean {
    const { product, meanLogs, factors } = this;
    const { reverse, start, degree } = this.links;
    const { values: messages, width } = this.messages;
    const { isMax } = factors;
    const { pool } = factors.tables;
    const references = factors.tables.references.values;
    const states = factors.states.values[node];
    this.fetchAhead(node);

    for (let state = 0; state < states; state++) {
      product[state] = factors.weights.values[node * width + state];
      meanLogs[state] = 0;
    }
    let logScale = factors.logScales.values[node];
    let overEdges = 1;
    let logOverEdges = 0;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      const record = references[slot] >> 1;
      if (pool[record + FLOOR] < MILD_FLOOR) return false;
      // Arithmetic in place of branches, which would go either way at random.
      const isTarget = references[slot] & 1;
      const otherStates = pool[record + COLUMNS - isTarget * (COLUMNS - ROWS)] | 0;
      const ownStride = otherStates + isTarget * (1 - otherStates);
      const otherStride = 1 + isTarget * (states - 1);
      const size = states * otherStates;
      const incoming = slot * width;
      const outgoing = reverse[slot] * width;
      let overEdge = 0;
      for (let state = 0; state < states; state++) {
        let total = 0;
        let weighted = 0;
        for (let far = 0, entry = record + HEADER + state * ownStride; far < otherStates; far++, entry += otherStride) {
          const term = pool[entry + size] * messages[incoming + far];
          total = isMax ? Math.max(total, term) : total + term;
          weighted += term * pool[entry];
        }
        product[state] *= total;
        meanLogs[state] += weighted / total;
        const belief = messages[outgoing + state] * total;
        overEdge = isMax ? Math.max(overEdge, belief) : overEdge + belief;
      }
      if ((overEdges *= overEdge) < SMALLEST_PRODUCT) {
        logOverEdges += Math.log(overEdges);
        overEdges = 1;
      }
      logScale += pool[record + LOG_SCALE] / 2;
    }

    const sum = this.sumOfProduct(node, states);
    if (sum === 0) return false;
    let meanLog = 0;
    for (let state = 0; state < states; state++) meanLog += ((row[state] = product[state] / sum) * meanLogs[state]) / 2;
    meanLog += factors.meanOwnLog(node, row);
    const whole = isMax ? largestOf(product, 0, states) : sum;
    const logPartition = Math.log(whole / Math.sqrt(overEdges)) - logOverEdges / 2;
    finishRow(row, states, logPartition + logScale, -meanLog - logScale);
    return true;
  }

  /** When all nodes are measured they come in order, and the messages that they have sent lie all over memory. */
  private fetchAhead(node: number): void {
    const isInOrder = node === this.lastMeasured + 1;
    this.lastMeasured = node;
    if (!isInOrder || node % NODES_PER_FETCH !== 0) return;
    const { start, degree, reverse, nodeLimit } = this.links;
    const { slots } = this;
    let count = 0;
    for (let next = node; next < Math.min(nodeLimit, node + NODES_PER_FETCH); next++) {
      const end = start[next] + Math.min(degree[next], slots.length - count);
      for (let slot = start[next]; slot < end; slot++) slots[count++] = reverse[slot];
    }
    prefetch(this.messages.values, slots, count, this.messages.width);
  }

  /** Fills `received` and `product`. Returns the sum of the product, or 0 if this rule does not apply. */
  private gather(node: number): number {
    const { product, factors } = this;
    const { start, degree } = this.links;
    const { values: messages, width } = this.messages;
    const { isMax } = factors;
    const { pool } = factors.tables;
    const references = factors.tables.references.values;
    const states = factors.states.values[node];
    if (degree[node] * states > this.received.length) this.received = withRoom(this.received, degree[node] * states);
    const { received } = this;

    for (let state = 0; state < states; state++) product[state] = factors.weights.values[node * width + state];
    for (let slot = start[node], end = slot + degree[node], at = 0; slot < end; slot++, at += states) {
      const reference = references[slot] | 0;
      const record = reference >> 1;
      if (pool[record + FLOOR] < MILD_FLOOR) return 0;
      const isTarget = (reference & 1) === 1;
      const otherStates = pool[record + (isTarget ? ROWS : COLUMNS)] | 0;
      const ownStride = isTarget ? 1 : otherStates;
      const otherStride = isTarget ? states : 1;
      const entries = record + HEADER + states * otherStates;
      const row = slot * width;
      for (let state = 0; state < states; state++) {
        let total = 0;
        for (let far = 0, entry = entries + state * ownStride; far < otherStates; far++, entry += otherStride) {
          const term = pool[entry] * messages[row + far];
          if (!isMax) total += term;
          else if (term > total) total = term;
        }
        received[at + state] = total;
        product[state] *= total;
      }
    }
    return this.sumOfProduct(node, states);
  }

  /** 0 if a possible state has underflowed. */
  private sumOfProduct(node: number, states: number): number {
    const { product } = this;
    const { values: logWeights, width } = this.factors.logWeights;
    let sum = 0;
    for (let state = 0; state < states; state++) {
      if (product[state] < SMALLEST_PRODUCT && logWeights[node * width + state] > -Infinity) return 0;
      sum += product[state];
    }
    return sum;
  }
}
