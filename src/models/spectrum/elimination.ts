/** The most members in a branch. */
export const LARGEST_BRANCH = 511;
/** Past this a sum is rounding error, grown by a tiny η; it must not overflow when it is squared. */
const LARGEST_SUM = 1e120;

/**
 * Sparse symmetric systems, laid out as the steps that eliminate their members and leave the centre, row 0.
 *
 * A system first eliminates rows one by one, and then the rest, its tail, as a dense matrix. In `steps` it has
 * - its base: row k is the member base + k;
 * - the number of single rows, and for each the row, a count, and that many rows that it touches, in rising order;
 * - the size of the tail and its rows, the centre last;
 * - 1 if the next system goes on from the same single rows with another tail, else 0.
 */
export interface Systems {
  readonly steps: Int32Array;
  /** The entries of z − M off the diagonal, in the order in which the steps read them. */
  readonly entries: Float64Array;
}

// Scratch, real and imaginary parts side by side. Loops over constant arrays compile to about half the instructions.
const ROWS = LARGEST_BRANCH + 1;
/** The lower triangle of what single rows have added so far. Entries are cleared as they are read. */
const fill = new Float64Array(ROWS * (ROWS + 1));
/** The factors of a tail: the lower triangle of L, with the inverse pivots on its diagonal. */
const factors = new Float64Array(ROWS * (ROWS + 1));
const column = new Float64Array(2 * ROWS);
const rows = new Int32Array(ROWS);

function placeOf(row: number, other: number): number {
  return row > other ? row * (row + 1) + 2 * other : other * (other + 1) + 2 * row;
}

/**
 * Writes vᵀ(D − A′)⁻¹v of the first `count` systems to `results`. `diagonal` holds D by member. Its imaginary part
 * is at least η, so no pivot can vanish, in any order.
 */
export function eliminate(
  { steps, entries }: Systems,
  count: number,
  diagonal: Float64Array,
  eta: number,
  results: Float64Array,
): void {
  for (let system = 0, at = 0, entry = 0; system < count; system++) {
    const base = steps[at++];
    for (let singles = steps[at++]; singles > 0; singles--) {
      const pivot = steps[at++];
      const touched = steps[at++];
      for (let index = 0; index < touched; index++) {
        const place = placeOf((rows[index] = steps[at++]), pivot);
        column[2 * index] = entries[entry++] + fill[place];
        column[2 * index + 1] = fill[place + 1];
        fill[place] = fill[place + 1] = 0;
      }
      const own = placeOf(pivot, pivot);
      const real = diagonal[2 * (base + pivot)] + fill[own];
      const imaginary = Math.max(eta, diagonal[2 * (base + pivot) + 1] + fill[own + 1]);
      fill[own] = fill[own + 1] = 0;
      const scale = 1 / (real * real + imaginary * imaginary);
      subtractOuterProduct(touched, real * scale, -imaginary * scale);
    }

    const size = steps[at++];
    for (let index = 0; index < size; index++) rows[index] = steps[at++];
    loadTail(size, entries, entry, steps[at++] === 1);
    entry += (size * (size - 1)) >> 1;
    for (let index = 0; index < size; index++) {
      const own = reduceRow(index);
      if (index < size - 1) invertPivot(own, diagonal, 2 * (base + rows[index]), eta);
    }
    const last = placeOf(size - 1, size - 1);
    const isSound = Math.abs(factors[last]) + Math.abs(factors[last + 1]) < LARGEST_SUM;
    results[2 * system] = isSound ? -factors[last] : 0;
    results[2 * system + 1] = isSound ? Math.min(0, -factors[last + 1]) : 0;
  }
}

/** Takes column × columnᵀ × (real + i imaginary) from the fill. */
function subtractOuterProduct(count: number, real: number, imaginary: number): void {
  for (let index = 0; index < count; index++) {
    const factorReal = column[2 * index] * real - column[2 * index + 1] * imaginary;
    const factorImaginary = column[2 * index] * imaginary + column[2 * index + 1] * real;
    const rowStart = rows[index] * (rows[index] + 1);
    for (let other = 0; other <= index; other++) {
      const place = rowStart + 2 * rows[other];
      const otherReal = column[2 * other];
      const otherImaginary = column[2 * other + 1];
      fill[place] -= factorReal * otherReal - factorImaginary * otherImaginary;
      fill[place + 1] -= factorReal * otherImaginary + factorImaginary * otherReal;
    }
  }
}

/** Copies the tail into `factors`, without D. */
function loadTail(size: number, entries: Float64Array, firstEntry: number, keepsFill: boolean): void {
  for (let index = 0, entry = firstEntry, target = 0; index < size; index++) {
    const row = rows[index];
    for (let other = 0; other <= index; other++, target += 2) {
      const place = placeOf(row, rows[other]);
      factors[target] = other < index ? fill[place] + entries[entry++] : fill[place];
      factors[target + 1] = fill[place + 1];
      if (!keepsFill) fill[place] = fill[place + 1] = 0;
    }
  }
}

/** Turns a row of the tail into one of L, by dot products, which store nothing. Returns the place of its pivot. */
function reduceRow(row: number): number {
  const rowStart = row * (row + 1);
  for (let other = 0; other <= row; other++) {
    const place = rowStart + 2 * other;
    let real = factors[place];
    let imaginary = factors[place + 1];
    let at = other * (other + 1);
    for (let earlier = 0, end = 2 * other; earlier < end; earlier += 2, at += 2) {
      const oneReal = column[earlier];
      const oneImaginary = column[earlier + 1];
      const otherReal = factors[at];
      const otherImaginary = factors[at + 1];
      real -= oneReal * otherReal - oneImaginary * otherImaginary;
      imaginary -= oneReal * otherImaginary + oneImaginary * otherReal;
    }
    column[2 * other] = real;
    column[2 * other + 1] = imaginary;
    const inverseReal = other < row ? factors[at] : 1;
    const inverseImaginary = other < row ? factors[at + 1] : 0;
    factors[place] = real * inverseReal - imaginary * inverseImaginary;
    factors[place + 1] = real * inverseImaginary + imaginary * inverseReal;
  }
  return rowStart + 2 * row;
}

function invertPivot(place: number, diagonal: Float64Array, at: number, eta: number): void {
  const real = diagonal[at] + factors[place];
  const imaginary = Math.max(eta, diagonal[at + 1] + factors[place + 1]);
  const scale = 1 / (real * real + imaginary * imaginary);
  factors[place] = real * scale;
  factors[place + 1] = -imaginary * scale;
}
