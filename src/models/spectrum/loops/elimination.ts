import { LARGEST_SUM } from '../rounding.js';
import { MOST_ROWS, type Systems } from './systems.js';

/** The place of a single's pivot, whatever its row. */
const SINGLE = 0;

/**
 * Checks on array accesses cost more here than the arithmetic does, and two habits cut the time by over half.
 * Each function unpacks its arrays before its loops, since only then does V8 compile in their addresses and lengths.
 * And real and imaginary parts lie in two arrays of one length, so that one index and one check serve both.
 */
const scratch = {
  /** The lower triangle of what singles have added so far. It is all zeros between systems. */
  fillReal: new Float64Array(startOfRow(MOST_ROWS)),
  fillImaginary: new Float64Array(startOfRow(MOST_ROWS)),
  /** The lower triangle of L, where the tail is L P Lᵀ and P holds the pivots. */
  factorReal: new Float64Array(startOfRow(MOST_ROWS)),
  factorImaginary: new Float64Array(startOfRow(MOST_ROWS)),
  pivotReal: new Float64Array(MOST_ROWS),
  pivotImaginary: new Float64Array(MOST_ROWS),
  inverseReal: new Float64Array(MOST_ROWS),
  inverseImaginary: new Float64Array(MOST_ROWS),
  /** The row at hand: a single's entries in the rows that it has `touched`, or a row of L P. */
  rowReal: new Float64Array(MOST_ROWS),
  rowImaginary: new Float64Array(MOST_ROWS),
  touched: new Int32Array(MOST_ROWS),
  /** The row of L P after that. Tails go two rows at a time, which halves what they read of L. */
  nextReal: new Float64Array(MOST_ROWS),
  nextImaginary: new Float64Array(MOST_ROWS),
};

/** In a lower triangle that holds its diagonal. */
function startOfRow(row: number): number {
  return (row * (row + 1)) >> 1;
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
  const { fillReal, fillImaginary, pivotReal, pivotImaginary, rowReal, rowImaginary, touched } = scratch;
  for (let system = 0, step = 0, entry = 0; system < count; system++) {
    for (let realSingles = steps[step++]; realSingles > 0; realSingles--) {
      const member = steps[step++];
      const length = steps[step++];
      for (let at = 0; at < length; at++) {
        touched[at] = steps[step++];
        rowReal[at] = entries[entry++];
      }
      pivotReal[SINGLE] = diagonal[2 * member];
      pivotImaginary[SINGLE] = diagonal[2 * member + 1];
      invertPivot(SINGLE, eta);
      eliminateRealSingle(length);
    }

    for (let complexSingles = steps[step++]; complexSingles > 0; complexSingles--) {
      const row = steps[step++];
      const member = steps[step++];
      const length = steps[step++];
      const start = startOfRow(row);
      for (let at = 0; at < length; at++) {
        const place = start + (touched[at] = steps[step++]);
        rowReal[at] = fillReal[place] + entries[entry++];
        rowImaginary[at] = fillImaginary[place];
        fillReal[place] = fillImaginary[place] = 0;
      }
      pivotReal[SINGLE] = diagonal[2 * member] + fillReal[start + row];
      pivotImaginary[SINGLE] = diagonal[2 * member + 1] + fillImaginary[start + row];
      fillReal[start + row] = fillImaginary[start + row] = 0;
      invertPivot(SINGLE, eta);
      eliminateComplexSingle(length);
    }

    const centre = steps[step++];
    for (let row = 0; row < centre; row++) {
      const member = steps[step++];
      pivotReal[row] = diagonal[2 * member];
      pivotImaginary[row] = diagonal[2 * member + 1];
    }
    pivotReal[centre] = pivotImaginary[centre] = 0;
    factorTail(centre + 1, entries, entry, eta);
    entry += startOfRow(centre);
    const isSound = Math.abs(pivotReal[centre]) + Math.abs(pivotImaginary[centre]) < LARGEST_SUM;
    results[2 * system] = isSound ? -pivotReal[centre] : 0;
    results[2 * system + 1] = isSound ? Math.min(0, -pivotImaginary[centre]) : 0;

    if (steps[step++] === 1) continue;
    for (let place = startOfRow(centre + 1) - 1; place >= 0; place--) fillReal[place] = fillImaginary[place] = 0;
  }
}

function invertPivot(row: number, eta: number): void {
  const real = scratch.pivotReal[row];
  const imaginary = Math.max(eta, scratch.pivotImaginary[row]);
  const scale = 1 / (real * real + imaginary * imaginary);
  scratch.inverseReal[row] = real * scale;
  scratch.inverseImaginary[row] = -imaginary * scale;
}

/** Takes row × rowᵀ / pivot from the fill. */
function eliminateComplexSingle(length: number): void {
  const { fillReal, fillImaginary, inverseReal, inverseImaginary, rowReal, rowImaginary, touched } = scratch;
  for (let at = 0; at < length; at++) {
    const real = rowReal[at] * inverseReal[SINGLE] - rowImaginary[at] * inverseImaginary[SINGLE];
    const imaginary = rowReal[at] * inverseImaginary[SINGLE] + rowImaginary[at] * inverseReal[SINGLE];
    const start = startOfRow(touched[at]);
    for (let other = 0; other <= at; other++) {
      const place = start + touched[other];
      const otherReal = rowReal[other];
      const otherImaginary = rowImaginary[other];
      fillReal[place] -= real * otherReal - imaginary * otherImaginary;
      fillImaginary[place] -= real * otherImaginary + imaginary * otherReal;
    }
  }
}

/** The same in half the products, for a row that no fill has reached. */
function eliminateRealSingle(length: number): void {
  const { fillReal, fillImaginary, inverseReal, inverseImaginary, rowReal, touched } = scratch;
  for (let at = 0; at < length; at++) {
    const real = rowReal[at] * inverseReal[SINGLE];
    const imaginary = rowReal[at] * inverseImaginary[SINGLE];
    const start = startOfRow(touched[at]);
    for (let other = 0; other <= at; other++) {
      const place = start + touched[other];
      const otherReal = rowReal[other];
      fillReal[place] -= real * otherReal;
      fillImaginary[place] -= imaginary * otherReal;
    }
  }
}

/** Turns the pivots from D into P. It only reads the fill, so that several tails can share one. */
function factorTail(size: number, entries: Float64Array, firstEntry: number, eta: number): void {
  const firstPaired = size & 1;
  if (firstPaired === 1) {
    scratch.pivotReal[0] += scratch.fillReal[0];
    scratch.pivotImaginary[0] += scratch.fillImaginary[0];
    invertPivot(0, eta);
  }
  for (let row = firstPaired, entry = firstEntry; row < size; entry += 2 * row + 1, row += 2) {
    reducePair(row, entries, entry);
    finishPair(row, entries, entry + 2 * row, eta);
  }
}

/** Finds a row of L P and the next, in the columns before both, by dot products with the earlier rows of L. */
function reducePair(row: number, entries: Float64Array, entry: number): void {
  const { fillReal, fillImaginary, factorReal, factorImaginary } = scratch;
  const { rowReal, rowImaginary, nextReal, nextImaginary } = scratch;
  const start = startOfRow(row);
  const nextStart = start + row + 1;
  for (let column = 0, earlier = 0; column < row; column++, earlier += column) {
    let oneReal = fillReal[start + column] + entries[entry + column];
    let oneImaginary = fillImaginary[start + column];
    let twoReal = fillReal[nextStart + column] + entries[entry + row + column];
    let twoImaginary = fillImaginary[nextStart + column];
    for (let at = 0; at < column; at++) {
      const real = factorReal[earlier + at];
      const imaginary = factorImaginary[earlier + at];
      oneReal -= rowReal[at] * real - rowImaginary[at] * imaginary;
      oneImaginary -= rowReal[at] * imaginary + rowImaginary[at] * real;
      twoReal -= nextReal[at] * real - nextImaginary[at] * imaginary;
      twoImaginary -= nextReal[at] * imaginary + nextImaginary[at] * real;
    }
    rowReal[column] = oneReal;
    rowImaginary[column] = oneImaginary;
    nextReal[column] = twoReal;
    nextImaginary[column] = twoImaginary;
  }
}

/** Writes the pair's rows of L and its pivots. `entry` is the one that joins the two rows. */
function finishPair(row: number, entries: Float64Array, entry: number, eta: number): void {
  const { fillReal, fillImaginary, factorReal, factorImaginary, pivotReal, pivotImaginary } = scratch;
  const { inverseReal, inverseImaginary, rowReal, rowImaginary, nextReal, nextImaginary } = scratch;
  const start = startOfRow(row);
  const nextStart = start + row + 1;
  let oneReal = fillReal[start + row];
  let oneImaginary = fillImaginary[start + row];
  let jointReal = fillReal[nextStart + row] + entries[entry];
  let jointImaginary = fillImaginary[nextStart + row];
  for (let at = 0; at < row; at++) {
    const real = rowReal[at] * inverseReal[at] - rowImaginary[at] * inverseImaginary[at];
    const imaginary = rowReal[at] * inverseImaginary[at] + rowImaginary[at] * inverseReal[at];
    oneReal -= rowReal[at] * real - rowImaginary[at] * imaginary;
    oneImaginary -= rowReal[at] * imaginary + rowImaginary[at] * real;
    jointReal -= nextReal[at] * real - nextImaginary[at] * imaginary;
    jointImaginary -= nextReal[at] * imaginary + nextImaginary[at] * real;
    factorReal[start + at] = real;
    factorImaginary[start + at] = imaginary;
  }
  pivotReal[row] += oneReal;
  pivotImaginary[row] += oneImaginary;
  invertPivot(row, eta);

  nextReal[row] = jointReal;
  nextImaginary[row] = jointImaginary;
  let twoReal = fillReal[nextStart + row + 1];
  let twoImaginary = fillImaginary[nextStart + row + 1];
  for (let at = 0; at <= row; at++) {
    const real = nextReal[at] * inverseReal[at] - nextImaginary[at] * inverseImaginary[at];
    const imaginary = nextReal[at] * inverseImaginary[at] + nextImaginary[at] * inverseReal[at];
    twoReal -= nextReal[at] * real - nextImaginary[at] * imaginary;
    twoImaginary -= nextReal[at] * imaginary + nextImaginary[at] * real;
    factorReal[nextStart + at] = real;
    factorImaginary[nextStart + at] = imaginary;
  }
  pivotReal[row + 1] += twoReal;
  pivotImaginary[row + 1] += twoImaginary;
  invertPivot(row + 1, eta);
}
