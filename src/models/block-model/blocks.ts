import { sum } from '../common/vectors.js';
import { ROUNDING, type BlockModelParams } from './params.js';

/** Stands in for a zero in omega, relative to the largest entry, so that an edge never rules a group out for good. */
const FAINTEST_AFFINITY = 1e-12;
const FAINTEST_PRIOR = 1e-100;

/** `order[r]` is the group that is to be called r. */
export type GroupOrder = readonly number[];

/** One set of parameters, given or learned, in the forms that the arithmetic needs. */
export class Blocks {
  readonly groups: number;
  /** The largest entry of omega, and never 0. */
  readonly scale: number;
  /** Omega over its scale, row by row. */
  readonly affinity: Float64Array;
  readonly leastAffinity: number;
  readonly priors: Float64Array;
  readonly logPriors: Float64Array;

  /** `omega` is flat, row by row. `priors` need not add up to 1. */
  constructor(
    readonly omega: Float64Array,
    priors: Float64Array,
  ) {
    this.groups = priors.length;
    this.scale = Math.max(...omega) || FAINTEST_AFFINITY;
    this.affinity = omega.map((rate) => Math.max(rate / this.scale, FAINTEST_AFFINITY));
    this.leastAffinity = Math.min(...this.affinity);
    const largest = Math.max(...priors);
    const total = sum(priors.map((prior) => prior / largest));
    this.priors = Math.abs(sum(priors) - 1) < ROUNDING ? priors : priors.map((prior) => prior / largest / total);
    this.logPriors = this.priors.map((prior) => Math.log(Math.max(prior, FAINTEST_PRIOR)));
  }

  /** What `params` give. Where they are silent, all groups are alike. */
  static given({ omega, priors }: BlockModelParams, groups: number): Blocks {
    return new Blocks(
      omega ? Float64Array.from(omega.flat()) : new Float64Array(groups * groups),
      priors ? Float64Array.from(priors) : new Float64Array(groups).fill(1),
    );
  }

  /** Writes affinity × the vector at `from` in `source` to `to` in `target`. With many groups, most time goes here. */
  apply(source: Float64Array, from: number, target: Float64Array, to: number): void {
    const { groups, affinity } = this;
    let r = 0;
    // Four sums at once share their loads, and do not wait for each other.
    for (; r + 4 <= groups; r += 4) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let s = 0, at = r; s < groups; s++, at += groups) {
        const value = source[from + s];
        first += affinity[at] * value;
        second += affinity[at + 1] * value;
        third += affinity[at + 2] * value;
        fourth += affinity[at + 3] * value;
      }
      target[to + r] = first;
      target[to + r + 1] = second;
      target[to + r + 2] = third;
      target[to + r + 3] = fourth;
    }
    for (; r < groups; r++) {
      let total = 0;
      for (let s = 0; s < groups; s++) total += affinity[s * groups + r] * source[from + s];
      target[to + r] = total;
    }
  }

  rows(): number[][] {
    const { groups, omega } = this;
    return Array.from({ length: groups }, (_, r) => Array.from(omega.subarray(r * groups, (r + 1) * groups)));
  }

  reordered(order: GroupOrder): Blocks {
    return new Blocks(
      Float64Array.from(order.flatMap((r) => order.map((s) => this.omega[r * this.groups + s]))),
      Float64Array.from(order, (r) => this.priors[r]),
    );
  }

  /** Whether the two groups could trade names without changing any parameter. */
  areAlike(one: number, other: number): boolean {
    const { groups, affinity, priors } = this;
    const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= ROUNDING * a;
    for (let r = 0; r < groups; r++) {
      const mirror = r === one || r === other ? one + other - r : r;
      if (!isClose(affinity[one * groups + r], affinity[other * groups + mirror])) return false;
    }
    return isClose(priors[one], priors[other]);
  }
}

/** The Hellinger distance, doubled, between two lists of weights: their root-mean-square relative difference. */
export function relativeDistance(one: Float64Array, other: Float64Array): number {
  const oneTotal = sum(one) || 1;
  const otherTotal = sum(other) || 1;
  return (
    2 * Math.sqrt(sum(one.map((value, at) => (Math.sqrt(value / oneTotal) - Math.sqrt(other[at] / otherTotal)) ** 2)))
  );
}
