import { withRoom } from '../../graph/column.js';
import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import { LARGEST_BRANCH, type Systems } from './elimination.js';

const WORDS = (LARGEST_BRANCH + 1) / 32;
/** What a step costs beside its products, and each row that it reads, in products. */
const STEP_COST = 4;
const ROW_COST = 2;

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Lays out systems for `eliminate`. It takes the row of least degree first, which keeps them sparse. */
export class Planner {
  /** The complex products that the systems so far take to solve. */
  cost = 0;
  private steps = new Int32Array(64);
  private entries = new Float64Array(64);
  private starts = [0];
  private length = 0;

  /** By row: the rows that it touches, as bits. */
  private readonly pattern = new Int32Array((LARGEST_BRANCH + 1) * WORDS);
  private readonly degrees = new Int32Array(LARGEST_BRANCH + 1);
  private readonly touched = new Int32Array(LARGEST_BRANCH + 1);
  private readonly isReached = new Uint8Array(LARGEST_BRANCH + 1);
  /** The lower triangle of the system at hand, and zeros between uses. */
  private readonly matrix = new Float64Array(((LARGEST_BRANCH + 1) * (LARGEST_BRANCH + 2)) / 2);
  private words = 0;

  clear(): void {
    this.starts = [0];
    this.cost = this.length = 0;
  }

  finish(): Systems {
    const { steps, entries, length } = this;
    return { steps: steps.slice(0, length), entries: entries.slice(0, length), starts: Int32Array.from(this.starts) };
  }

  /** Adds the system of one branch, without the edges flagged in `isLeftOut`. An entry of M is a weight times `sign`. */
  add(neighborhood: Neighborhood, branch: number, sign: number, isLeftOut?: Uint8Array): void {
    const { from, to, weights, nodeStart, edgeStart } = neighborhood;
    const { pattern, degrees, matrix } = this;
    const base = nodeStart[branch] - 1;
    const size = nodeStart[branch + 1] - base;
    const words = (this.words = (size + 31) >> 5);
    pattern.fill(0, 0, size * words);
    degrees.fill(0, 0, size);
    const forEachEdge = (visit: (low: number, high: number, edge: number) => void): void => {
      for (let edge = edgeStart[branch]; edge < edgeStart[branch + 1]; edge++) {
        if (isLeftOut?.[edge] !== 1) visit(Math.max(0, from[edge] - base), to[edge] - base, edge);
      }
    };
    forEachEdge((low, high, edge) => {
      pattern[low * words + (high >> 5)] |= 1 << high;
      pattern[high * words + (low >> 5)] |= 1 << low;
      degrees[low]++;
      degrees[high]++;
      matrix[triangleAt(low, high)] = -sign * (weights?.[edge] ?? 1);
    });

    const waiting = this.rowsReachedFromCenter();
    while (waiting.length > 0) {
      let least = 0;
      for (let at = 1; at < waiting.length; at++) if (degrees[waiting[at]] < degrees[waiting[least]]) least = at;
      this.addStep(waiting[least]);
      waiting[least] = waiting[waiting.length - 1];
      waiting.pop();
    }
    forEachEdge((low, high) => (matrix[triangleAt(low, high)] = 0));
    this.starts.push(this.length);
  }

  /** Parts that a cavity cuts off from the centre add nothing. */
  private rowsReachedFromCenter(): number[] {
    const rows = [0];
    const { isReached, touched } = this;
    isReached.fill(0, 0, 32 * this.words);
    isReached[0] = 1;
    for (const row of rows) {
      for (let at = 0, count = this.listTouched(row); at < count; at++) {
        if (isReached[touched[at]] === 0) rows.push(touched[at]);
        isReached[touched[at]] = 1;
      }
    }
    return rows.slice(1);
  }

  private listTouched(row: number): number {
    const { pattern, touched, words } = this;
    let count = 0;
    for (let word = 0; word < words; word++) {
      for (let bits = pattern[row * words + word]; bits !== 0; bits &= bits - 1) {
        touched[count++] = 32 * word + 31 - Math.clz32(bits & -bits);
      }
    }
    return count;
  }

  /** Eliminating a row makes all that it touches touch each other. */
  private addStep(pivot: number): void {
    const { pattern, degrees, touched, words } = this;
    const count = this.listTouched(pivot);
    const steps = (this.steps = withRoom(this.steps, this.length + count + 2));
    const entries = (this.entries = withRoom(this.entries, this.length + count + 2));
    steps[this.length++] = pivot;
    steps[this.length++] = count;
    for (let at = 0; at < count; at++) {
      const row = touched[at];
      entries[this.length] = this.matrix[triangleAt(Math.min(row, pivot), Math.max(row, pivot))];
      steps[this.length++] = row;
      let degree = 0;
      for (let word = 0; word < words; word++) {
        degree += bitCount((pattern[row * words + word] |= pattern[pivot * words + word]));
      }
      pattern[row * words + (row >> 5)] ^= 1 << row;
      pattern[row * words + (pivot >> 5)] ^= 1 << pivot;
      degrees[row] = degree - 2;
    }
    this.cost += STEP_COST + ROW_COST * count + (count * (count + 1)) / 2;
  }
}

function triangleAt(low: number, high: number): number {
  return (high * (high + 1)) / 2 + low;
}
