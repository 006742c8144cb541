import { LARGEST_BRANCH } from './elimination.js';

const ROWS = LARGEST_BRANCH + 1;

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Which rows of a symmetric matrix touch each other, as its rows are eliminated. */
export class Pattern {
  /** By row: how many it touches. */
  readonly degrees = new Int32Array(ROWS);
  /** What `list` found, in rising order. */
  readonly listed = new Int32Array(ROWS);
  private readonly bits = new Int32Array((ROWS * ROWS) / 32);
  private readonly isReached = new Uint8Array(ROWS);
  private words = 0;

  clear(size: number): void {
    this.words = (size + 31) >> 5;
    this.bits.fill(0, 0, size * this.words);
    this.degrees.fill(0, 0, size);
  }

  join(row: number, other: number): void {
    this.bits[row * this.words + (other >> 5)] |= 1 << other;
    this.bits[other * this.words + (row >> 5)] |= 1 << row;
    this.degrees[row]++;
    this.degrees[other]++;
  }

  /** Lists the rows that one touches, and returns how many there are. */
  list(row: number): number {
    const { bits, listed, words } = this;
    let count = 0;
    for (let word = 0; word < words; word++) {
      for (let left = bits[row * words + word]; left !== 0; left &= left - 1) {
        listed[count++] = 32 * word + 31 - Math.clz32(left & -left);
      }
    }
    return count;
  }

  /** The other rows that have a path to row 0. */
  reachable(): number[] {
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

  /** Like `list`, and then takes the row out, which makes all that it touched touch each other. */
  eliminate(pivot: number): number {
    const { bits, degrees, listed, words } = this;
    const count = this.list(pivot);
    for (let at = 0; at < count; at++) {
      const row = listed[at];
      let degree = 0;
      for (let word = 0; word < words; word++)
        degree += bitCount((bits[row * words + word] |= bits[pivot * words + word]));
      bits[row * words + (row >> 5)] ^= 1 << row;
      bits[row * words + (pivot >> 5)] ^= 1 << pivot;
      degrees[row] = degree - 2;
    }
    return count;
  }
}
