// Anderson's acceleration (J. ACM 12, 547), for rounds that sweep most of the graph.
//
// A positive test makes its likely sources likelier. Their other routes then explain the test, so it pulls less. That
// feedback takes several sweeps to come round, and the size of the whole outbreak swings to and fro. Damping only slows
// the swing. But it is the same swing everywhere, so a blend of the last few sweeps cancels it.
import type { Job } from '../../engine/job.js';
import { dot } from '../common/vectors.js';
import type { Link } from './link.js';

/** How many earlier sweeps are blended with the latest. `blend` has a term for each, and must change with this. */
const DEPTH = 3;
/** The blend is fitted to one number in so many. */
const SAMPLING = 13;
/** No entry moves by more than a factor of 3. */
const LARGEST_SHIFT = 1;
/** Keeps the fit solvable where two sweeps differ in the same way. */
const RIDGE = 1e-6;
/** Makes the ratio of two zeros 1. */
const TINY = 1e-300;

/** Calls `visit` for each message, always in the same order. That returns how far it has moved the link's belief. */
export type EachMessage = (visit: (link: Link, isUpward: boolean) => number) => Job;

/** How one sweep differs from the one before. */
interface Difference {
  /** For each number, about the log of its ratio. Blending logs keeps entries above zero, and zeros at zero. */
  readonly ratios: Float32Array;
  readonly residual: Float64Array;
}

/** Takes the messages after each sweep, and replaces them by a better guess. */
export class Extrapolation {
  private sweeps = 0;
  private readonly latest: Float64Array;
  /** For the sampled numbers: the roots of what the sweep began with, and how far the sweep moved those. */
  private readonly begun: Float64Array;
  private readonly residual: Float64Array;
  /** The newest first, each with its share in the blend. */
  private readonly differences: Difference[];
  private readonly shares = new Float64Array(DEPTH);
  /** Where the message at hand begins, among all numbers. */
  private place = 0;

  constructor(
    size: number,
    private readonly eachMessage: EachMessage,
  ) {
    const samples = Math.ceil(size / SAMPLING);
    this.latest = new Float64Array(size);
    this.begun = new Float64Array(samples);
    this.residual = new Float64Array(samples);
    this.differences = Array.from({ length: DEPTH }, () => ({
      ratios: new Float32Array(size),
      residual: new Float64Array(samples),
    }));
  }

  *afterSweep(): Job {
    const { differences } = this;
    differences.unshift(differences.pop() as Difference);
    this.place = 0;
    yield* this.eachMessage((link, isUpward) => this.sample(link, isUpward));
    // The first sweep has no known beginning, so the third is the first whose residual can be compared.
    const known = differences.slice(0, Math.max(0, ++this.sweeps - 2)).map(({ residual }) => residual);
    const shares = yield* leastSquares(known, this.residual);
    this.shares.fill(0).set(shares.every(Number.isFinite) ? shares : []);
    this.place = 0;
    yield* this.eachMessage((link, isUpward) => this.blend(link, isUpward));
  }

  private sample(link: Link, isUpward: boolean): number {
    const { begun, residual, place } = this;
    const change = this.differences[0].residual;
    const first = link.placeOf(isUpward) - place;
    const end = (this.place += link.side * link.side);
    for (let sample = Math.ceil(place / SAMPLING) | 0; sample * SAMPLING < end; sample++) {
      const moved = Math.sqrt(link.numbers[first + sample * SAMPLING]) - begun[sample];
      change[sample] = moved - residual[sample];
      residual[sample] = moved;
    }
    return 0;
  }

  /** Notes the newest ratios and blends, in one pass, since memory is what this costs. */
  private blend(link: Link, isUpward: boolean): number {
    const { latest, begun, shares, differences, place } = this;
    const [newShare, olderShare, oldestShare] = [shares[0], shares[1], shares[2]];
    const [newest, older, oldest] = [differences[0].ratios, differences[1].ratios, differences[2].ratios];
    const { numbers, side } = link;
    const first = link.placeOf(isUpward) - place;
    const opposite = link.placeOf(!isUpward);
    const end = (this.place += side * side);
    let belief = TINY;
    let moved = 0;
    let heaviest = 0;
    for (let row = 0, at = place; row < side; row++) {
      let sum = 0;
      for (let facing = opposite + row, rowEnd = at + side; at < rowEnd; at++, facing += side) {
        const now = numbers[first + at];
        const ratio = (2 * (now - latest[at])) / (now + latest[at] + TINY);
        latest[at] = now;
        newest[at] = ratio;
        let shift = -(newShare * ratio + olderShare * older[at] + oldestShare * oldest[at]);
        if (Math.abs(shift) > LARGEST_SHIFT) shift = Math.sign(shift) * LARGEST_SHIFT;
        const blended = (now * (2 + shift)) / (2 - shift);
        belief += now * numbers[facing];
        moved += Math.abs(blended - now) * numbers[facing];
        sum += numbers[first + at] = blended;
      }
      if (sum > heaviest) heaviest = sum;
    }
    const scale = 1 / heaviest;
    for (let at = first + place; at < first + end; at++) numbers[at] *= scale;
    for (let sample = Math.ceil(place / SAMPLING) | 0; sample * SAMPLING < end; sample++) {
      begun[sample] = Math.sqrt(numbers[first + sample * SAMPLING]);
    }
    return moved / belief;
  }
}

/** The shares of the columns whose sum comes nearest to the target, by the normal equations. */
function* leastSquares(columns: readonly Float64Array[], target: Float64Array): Job<number[]> {
  const rows: number[][] = [];
  for (const column of columns) {
    const row: number[] = [];
    for (const other of [...columns, target]) row.push(yield* dot(column, other));
    row[rows.length] *= 1 + RIDGE;
    rows.push(row);
  }
  rows.forEach((pivot, at) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  });
  return rows.map((row, at) => row[columns.length] / row[at]);
}
