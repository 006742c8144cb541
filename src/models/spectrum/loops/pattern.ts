import { bitCount } from '../../common/bit-count.js';
import type { Branch } from './branch.js';
import { MOST_ROWS } from './systems.js';

/** Which rows of a symmetric matrix touch each other, as its rows are eliminated. */
export class Pattern {
  /** By row: how many it touches, or touched when it was eliminated. */
  readonly degrees = new Int32Array(MOST_ROWS);
  /** What `list` found, in rising order. */
  private readonly listed = new Int32Array(MOST_ROWS);
  private readonly bits = new Int32Array((MOST_ROWS * MOST_ROWS) / 32);
  private readonly isReached = new Uint8Array(MOST_ROWS);
  private words = 0;

  /** Starts on a branch without some edges, given in rising order. Returns the members that still reach the centre. */
  load(branch: Branch, leftOut: readonly number[] = []): number[] {
    this.words = (branch.rowCount + 31) >> 5;
    this.bits.fill(0, 0, branch.rowCount * this.words);
    this.degrees.fill(0, 0, branch.rowCount);
    for (let edge = branch.firstEdge, next = 0; edge < branch.endEdge; edge++) {
      if (next < leftOut.length && edge === leftOut[next]) next++;
      else this.join(branch.lowerRowOf(edge), branch.higherRowOf(edge));
    }
    return this.reachable();
  }

  /** For a row that is eliminated, the answer is that of the time. */
  touches(row: number, other: number): boolean {
    return (this.bits[row * this.words + (other >> 5)] & (1 << other)) !== 0;
  }

  /**
   * Eliminates rows out of `waiting`, least degree first, which keeps the matrix sparse, and returns them in order.
   * It stops once each touches the share `density` of those that wait.
   */
  eliminateSparse(waiting: number[], density: number): number[] {
    const { degrees } = this;
    const order: number[] = [];
    while (waiting.length > 0) {
      let least = 0;
      for (let at = 1; at < waiting.length; at++) if (degrees[waiting[at]] < degrees[waiting[least]]) least = at;
      const pivot = waiting[least];
      if (degrees[pivot] >= density * waiting.length) break;
      waiting[least] = waiting[waiting.length - 1];
      waiting.pop();
      this.eliminate(pivot);
      order.push(pivot);
    }
    return order;
  }

  private join(row: number, other: number): void {
    this.bits[row * this.words + (other >> 5)] |= 1 << other;
    this.bits[other * this.words + (row >> 5)] |= 1 << row;
    this.degrees[row]++;
    this.degrees[other]++;
  }

  /** Lists the rows that one touches, and returns how many there are. */
  private list(row: number): number {
    const { bits, listed, words } = this;
    let count = 0;
    for (let word = 0; word < words; word++) {
      for (let left = bits[row * words + word]; left !== 0; left &= left - 1) {
        listed[count++] = 32 * word + 31 - Math.clz32(left & -left);
      }
    }
    return count;
  }

  private reachable(): number[] {
    const { isReached, listed } = this;
    const rows = [0];
    isReached[0] = 1;
    for (const row of rows) {
      for (let at = 0, count = this.list(row); at < count; at++) {
        if (isReached[listed[at]] === 0) rows.push(listed[at]);
        isReached[listed[at]] = 1;
      }
    }
    for (const row of rows) isReached[row] = 0;
    return rows.slice(1);
  }

  /** Takes the row out, which makes all that it touched touch each other. */
  private eliminate(pivot: number): void {
    const { bits, degrees, listed, words } = this;
    const count = this.list(pivot);
    for (let at = 0; at < count; at++) {
      const row = listed[at];
      let degree = 0;
      for (let word = 0; word < words; word++) {
        degree += bitCount((bits[row * words + word] |= bits[pivot * words + word]));
      }
      bits[row * words + (row >> 5)] ^= 1 << row;
      bits[row * words + (pivot >> 5)] ^= 1 << pivot;
      degrees[row] = degree - 2;
    }
  }
}
