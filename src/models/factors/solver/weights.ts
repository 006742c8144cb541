import { withRoom } from '../../../graph/typed-arrays.js';

/** Products above this keep their precision. */
export const SMALLEST_SAFE = 1e-280;
/** Floors for the entries of a message on a cycle, where certainty could otherwise feed on itself without end. */
const LEAST_CIRCULATING_LOG = -1e5;
const LEAST_DAMPED = 1e-100;

/**
 * A table or a message, scaled so that its largest entry is 1. A zero is always a true one: where the entries span
 * too wide a range for plain numbers, it holds their logs.
 */
export class Weights {
  /** It may be longer than `size`. */
  values: Float64Array;
  isLog = false;
  /** The smallest entry above zero, or 0 with logs. */
  smallest = 1;
  /** The log of what the entries were divided by. */
  logScale = 0;
  /** True for ones that stand for "nothing is known". They are shared, and never written to. */
  isFlat = false;

  constructor(public size: number) {
    this.values = new Float64Array(size);
  }

  static of(entries: ArrayLike<number>): Weights {
    const weights = new Weights(entries.length);
    weights.values.set(entries);
    weights.normalize();
    return weights;
  }

  get hasZero(): boolean {
    return this.values.includes(this.isLog ? -Infinity : 0);
  }

  logAt(index: number): number {
    return this.isLog ? this.values[index] : Math.log(this.values[index]);
  }

  valueAt(index: number): number {
    return this.isLog ? Math.exp(this.values[index]) : this.values[index];
  }

  /** Makes it a table of zeros, to collect sums in. */
  clear(size: number, isLog: boolean): void {
    if (this.values.length < size) this.values = new Float64Array(size);
    this.size = size;
    this.isLog = isLog;
    const { values } = this;
    const zero = isLog ? -Infinity : 0;
    for (let at = 0; at < size; at++) values[at] = zero;
  }

  normalize(): void {
    if (this.isLog) return this.normalizeLogs();
    const { values, size } = this;
    let largest = 0;
    let smallest = Infinity;
    for (let at = 0; at < size; at++) {
      const value = values[at];
      if (value > largest) largest = value;
      if (value < smallest && value > 0) smallest = value;
    }
    this.smallest = Math.min(1, smallest / largest);
    this.logScale = Math.log(largest);
    if (this.smallest < SMALLEST_SAFE) {
      for (let at = 0; at < size; at++) values[at] = Math.log(values[at]);
      this.normalizeLogs();
    } else if (largest > 0) {
      for (let at = 0; at < size; at++) values[at] /= largest;
    }
  }

  /** Copies a message. Its scale is left out, since that of a message does not count. */
  take(other: Weights): void {
    const { values, size } = this;
    for (let at = 0; at < size; at++) values[at] = other.values[at];
    this.isLog = other.isLog;
    this.smallest = other.smallest;
  }

  raise(power: number): void {
    const { values, size, isLog } = this;
    for (let at = 0; at < size; at++) values[at] = isLog ? values[at] * power : values[at] ** power;
    this.normalize();
  }

  /** For a message on a cycle: keeps the share `damping` of the old one, but takes new zeros at once. */
  temper(old: Weights, damping: number): void {
    const { values, size, isLog } = this;
    if (damping === 0 && !isLog) return;
    for (let at = 0; at < size; at++) {
      const isZero = values[at] === (isLog ? -Infinity : 0);
      if (damping === 0) values[at] = isZero ? -Infinity : Math.max(values[at], LEAST_CIRCULATING_LOG);
      else if (isZero) values[at] = 0;
      else values[at] = Math.max(LEAST_DAMPED, (1 - damping) * this.valueAt(at) + damping * old.valueAt(at));
    }
    this.isLog = damping === 0;
    this.normalize();
  }

  private normalizeLogs(): void {
    const { values, size } = this;
    let largest = -Infinity;
    let smallest = Infinity;
    for (let at = 0; at < size; at++) {
      const value = values[at];
      if (value > largest) largest = value;
      if (value < smallest && value > -Infinity) smallest = value;
    }
    this.logScale = largest;
    this.smallest = Math.min(1, Math.exp(smallest - largest));
    this.isLog = this.smallest < SMALLEST_SAFE;
    if (this.isLog) this.smallest = 0;
    const shift = largest === -Infinity ? 0 : largest;
    for (let at = 0; at < size; at++) values[at] = this.isLog ? values[at] - shift : Math.exp(values[at] - shift);
  }
}

/** What to divide the products of two tables by, as a log, so that the largest of them is not lost. */
function shiftOf(one: Weights, other: Weights): number {
  let shift = -Infinity;
  for (let at = 0; at < one.size; at++) shift = Math.max(shift, one.logAt(at) + other.logAt(at));
  return shift === -Infinity ? 0 : shift;
}

/** The log of the sum, or of the largest, of the products of two tables. It leaves out their scales. */
export function logOverlap(one: Weights, other: Weights, isMax: boolean): number {
  const isSafe = one.smallest * other.smallest > SMALLEST_SAFE;
  const shift = isSafe ? 0 : shiftOf(one, other);
  let total = 0;
  for (let at = 0; at < one.size; at++) {
    const term = isSafe ? one.values[at] * other.values[at] : Math.exp(one.logAt(at) + other.logAt(at) - shift);
    total = isMax ? Math.max(total, term) : total + term;
  }
  return shift + Math.log(total);
}

/** Writes the products of two tables, scaled to sum to 1. Returns false if they are all zero. */
export function writeBelief(one: Weights, other: Weights, belief: number[] | Float64Array): boolean {
  const isSafe = one.smallest * other.smallest > SMALLEST_SAFE;
  const shift = isSafe ? 0 : shiftOf(one, other);
  let total = 0;
  for (let at = 0; at < one.size; at++) {
    belief[at] = isSafe ? one.values[at] * other.values[at] : Math.exp(one.logAt(at) + other.logAt(at) - shift);
    total += belief[at];
  }
  for (let at = 0; total > 0 && at < one.size; at++) belief[at] /= total;
  return total > 0;
}

/** Whether some entry has moved by more than the share `limit` of itself. However small, it may yet come to matter. */
export function differsInRatio(fresh: Weights, old: Weights, limit: number): boolean {
  const arePlain = !fresh.isLog && !old.isLog;
  for (let at = 0; at < fresh.size; at++) {
    const differs = arePlain
      ? Math.abs(fresh.values[at] - old.values[at]) > limit * old.values[at]
      : Math.abs(fresh.logAt(at) - old.logAt(at)) > limit;
    if (differs) return true;
  }
  return false;
}

/** Measures changes on cycles, where tiny entries never come to rest. */
export class BeliefGauge {
  private before = new Float64Array(0);
  private after = new Float64Array(0);

  /** How far the message has moved, or the belief that it makes with the one that comes back. */
  change(fresh: Weights, old: Weights, back: Weights): number {
    const before = (this.before = withRoom(this.before, fresh.size));
    const after = (this.after = withRoom(this.after, fresh.size));
    writeBelief(old, back, before);
    writeBelief(fresh, back, after);
    let moved = 0;
    let largest = 0;
    for (let at = 0; at < fresh.size; at++) {
      moved += Math.abs(after[at] - before[at]);
      largest = Math.max(largest, Math.abs(fresh.valueAt(at) - old.valueAt(at)));
    }
    return Math.max(moved / 2, largest);
  }
}
