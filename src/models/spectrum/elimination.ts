/** The most members in a branch. */
export const LARGEST_BRANCH = 511;
/** Past this a sum is rounding error, grown by a tiny η; it must not overflow when it is squared. */
const LARGEST_SUM = 1e120;

/**
 * Sparse symmetric systems, each laid out as the steps that eliminate its members and leave the centre, row 0.
 *
 * A step is a pivot row, a count, and that many rows in rising order: those that the pivot touches by then.
 */
export interface Systems {
  readonly steps: Int32Array;
  /** Beside each of those rows: the entry of z − M between it and the pivot, before any elimination. */
  readonly entries: Float64Array;
  /** System s has the steps from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
}

// Scratch, real and imaginary parts side by side. Loops over constant arrays compile to about half the instructions.
/** The lower triangle of what elimination has added so far. Each entry is cleared as it is read, so it ends as zeros. */
const fill = new Float64Array((LARGEST_BRANCH + 1) * (LARGEST_BRANCH + 2));
const column = new Float64Array(2 * (LARGEST_BRANCH + 1));
const offsets = new Int32Array(LARGEST_BRANCH + 1);

/**
 * Writes vᵀ(D − A′)⁻¹v of one system to `result` at `place`. Row k has its entry of D in `diagonal` at
 * 2 (`base` + k). The imaginary part of D is at least η, so no pivot can vanish, in any order.
 */
export function eliminate(
  { steps, entries, starts }: Systems,
  system: number,
  diagonal: Float64Array,
  base: number,
  eta: number,
  result: Float64Array,
  place: number,
): void {
  for (let at = starts[system], end = starts[system + 1]; at < end;) {
    const pivot = steps[at++];
    const count = steps[at++];
    for (let index = 0; index < count; index++, at++) {
      const row = steps[at];
      const entry = row < pivot ? pivot * (pivot + 1) + 2 * row : row * (row + 1) + 2 * pivot;
      offsets[index] = 2 * row;
      column[2 * index] = entries[at] + fill[entry];
      column[2 * index + 1] = fill[entry + 1];
      fill[entry] = fill[entry + 1] = 0;
    }
    const own = pivot * (pivot + 3);
    const real = diagonal[2 * (base + pivot)] + fill[own];
    const imaginary = Math.max(eta, diagonal[2 * (base + pivot) + 1] + fill[own + 1]);
    fill[own] = fill[own + 1] = 0;
    const scale = 1 / (real * real + imaginary * imaginary);
    subtractOuterProduct(count, real * scale, -imaginary * scale);
  }
  const isSound = Math.abs(fill[0]) + Math.abs(fill[1]) < LARGEST_SUM;
  result[place] = isSound ? -fill[0] : 0;
  result[place + 1] = isSound ? Math.min(0, -fill[1]) : 0;
  fill[0] = fill[1] = 0;
}

/** Takes column × columnᵀ × (real + i imaginary) from the fill. */
function subtractOuterProduct(count: number, real: number, imaginary: number): void {
  for (let index = 0; index < count; index++) {
    const factorReal = column[2 * index] * real - column[2 * index + 1] * imaginary;
    const factorImaginary = column[2 * index] * imaginary + column[2 * index + 1] * real;
    const row = offsets[index] >> 1;
    const rowStart = row * (row + 1);
    for (let other = 0; other <= index; other++) {
      const entry = rowStart + offsets[other];
      const otherReal = column[2 * other];
      const otherImaginary = column[2 * other + 1];
      fill[entry] -= factorReal * otherReal - factorImaginary * otherImaginary;
      fill[entry + 1] -= factorReal * otherImaginary + factorImaginary * otherReal;
    }
  }
}
