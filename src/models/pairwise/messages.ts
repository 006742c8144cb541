import { ROUNDING } from '../../engine/equations/outbox.js';
import type { Column } from '../../graph/column.js';
import { LEAST_INFLUENCE } from '../common/energy-floors.js';
import { largestOf, normalizeLogs } from '../common/log-vectors.js';

/** The largest entry of a row of logs. Being negative, such a row can be told from probabilities by its sign. */
const LOG_PEAK = -1;
/** Round a cycle of hard constraints a log may double for ever. It must not overflow into a false exact zero. */
const LOWEST_LOG = -1e150;
/** A term that is this far below another, in logs, is lost in their sum. */
const NEGLIGIBLE = 40;

/** How far a change of a message's entry moves the receiver, where `floor` is the table's smallest scaled entry. */
export function changeOfProbability(old: number, fresh: number, floor: number): number {
  return (influenceOf(floor) * Math.abs(fresh - old)) / (floor + (1 - floor) * Math.min(old, fresh));
}

/** A probability moves by at most a quarter of the change in the log of its odds. */
export function influenceOf(floor: number): number {
  return Math.max((1 - floor) / 4, LEAST_INFLUENCE);
}

/**
 * The rows of a message column. A message is the sender's marginal without the receiver, held either as
 * probabilities, which are fast, or as logs, which keep any ratio.
 */
export class Messages {
  private readonly probabilities: Float64Array;

  constructor(readonly column: Column) {
    this.probabilities = new Float64Array(column.width);
  }

  holdsLogs(slot: number): boolean {
    return this.column.values[slot * this.column.width] < 0;
  }

  /** Each entry of a message that favours no state. */
  evenEntry(asLogs: boolean): number {
    return asLogs ? LOG_PEAK : 1 / this.column.width;
  }

  reset(slot: number, asLogs: boolean): void {
    this.column.fillRow(slot, this.evenEntry(asLogs));
  }

  convert(slot: number, states: number, toLogs: boolean): void {
    if (this.holdsLogs(slot) === toLogs) return;
    this.readLogs(slot, states, this.probabilities);
    this.write(slot, this.encode(this.probabilities, states, toLogs));
  }

  decode(slot: number, states: number): number[] {
    this.readLogs(slot, states, this.probabilities);
    return this.encode(this.probabilities, states, false);
  }

  /** A row in either form. The first `states` of `logs` must not be all zeros. */
  encode(logs: Float64Array, states: number, asLogs: boolean): number[] {
    const row: number[] = [];
    if (!asLogs) {
      normalizeLogs(logs, 0, states, this.probabilities);
      for (let state = 0; state < states; state++) row.push(this.probabilities[state]);
      return row;
    }
    const peak = largestOf(logs, 0, states);
    for (let state = 0; state < states; state++) {
      const log = logs[state] - peak + LOG_PEAK;
      row.push(log === -Infinity ? log : Math.max(log, LOWEST_LOG));
    }
    return row;
  }

  /** The row as it is held. */
  read(slot: number, states: number, out: Float64Array): void {
    const { values, width } = this.column;
    for (let state = 0; state < states; state++) out[state] = values[slot * width + state];
  }

  /** The probabilities, on any scale. */
  readWeights(slot: number, states: number, out: Float64Array): void {
    this.read(slot, states, out);
    if (this.holdsLogs(slot)) for (let state = 0; state < states; state++) out[state] = Math.exp(out[state]);
  }

  readLogs(slot: number, states: number, out: Float64Array): void {
    this.read(slot, states, out);
    if (!this.holdsLogs(slot)) for (let state = 0; state < states; state++) out[state] = Math.log(out[state]);
  }

  write(slot: number, row: readonly number[]): void {
    const { values, width } = this.column;
    this.column.keep(slot);
    for (let state = 0; state < row.length; state++) values[slot * width + state] = row[state];
  }

  /** If a row of logs forbids a state that the run of `logs` allows, gives that run as the row to replace it. */
  loosened(slot: number, states: number, logs: Float64Array, first: number): number[] | undefined {
    const { values, width } = this.column;
    for (let state = 0; state < states; state++) {
      if (values[slot * width + state] > -Infinity || logs[first + state] === -Infinity) continue;
      return this.encode(logs.subarray(first), states, true);
    }
    return undefined;
  }

  /**
   * How much it matters if `fresh` replaces a row of logs.
   *
   * A rise always counts, since evidence beyond the receiver may make much of the least entry. A fall counts by
   * `shares`, the part that each state had in the sender's marginal: otherwise odds that lengthen for ever would never
   * settle. What a receiver has not heard thus only overstates an unlikely state, and if that state ever gains
   * weight, the change reaches the receiver and wakes it.
   */
  changeOfLogs(slot: number, fresh: readonly number[], shares: Float64Array, logFloor: number): number {
    const { values, width } = this.column;
    const lowest = logFloor - NEGLIGIBLE;
    let change = 0;
    for (let state = 0; state < fresh.length; state++) {
      const before = Math.max(values[slot * width + state], lowest);
      const after = Math.max(fresh[state], lowest);
      if (before === after) continue;
      if (before === -Infinity || after === -Infinity) return 1;
      const size = Math.min(1, Math.abs(after - before) + ROUNDING * after);
      change = Math.max(change, after > before ? size : size * shares[state]);
    }
    return change / 2;
  }
}
