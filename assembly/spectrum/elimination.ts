// The elimination of src/models/spectrum/loops/elimination.ts, two points at a time. systems.ts there gives the format.
import { MOST_ROWS } from '../../src/models/spectrum/loops/systems';
import { LARGEST_SUM } from '../../src/models/spectrum/rounding';
import { add, both, multiply, subtract } from '../common/lanes';
import { Complex, COMPLEX_BYTES, complexAt, imaginaryOfProduct, inverseSquare, realOfProduct } from './complex';
import { eta } from './rows';

const ROW_BYTES: usize = usize(MOST_ROWS) * COMPLEX_BYTES;

/** The row at hand, the one after it, and the inverses of the pivots. They fill most of the module's own page. */
const ROW = memory.data(i32(ROW_BYTES), 64);
const NEXT = memory.data(i32(ROW_BYTES), 64);
const INVERSES = memory.data(i32(ROW_BYTES), 64);

/** Lower triangles that hold their diagonals: what singles have added so far, all zeros between systems, and L. */
let fill: usize;
let factor: usize;
/** The next step and the next entry to read. */
let step: usize;
let entry: usize;

export function setTriangles(address: usize): void {
  fill = address;
  factor = address + startOfRow(MOST_ROWS);
}

function startOfRow(row: usize): usize {
  return row * (row + 1) * (COMPLEX_BYTES / 2);
}

function nextStep(): usize {
  step += 4;
  return load<usize>(step - 4);
}

function entryAt(address: usize): v128 {
  return v128.load_splat<f64>(address);
}

function invert(inverse: Complex, real: v128, imaginary: v128): void {
  const bounded = f64x2.pmax(imaginary, both(eta));
  const scale = inverseSquare(real, bounded);
  inverse.set(multiply(real, scale), multiply(f64x2.neg(bounded), scale));
}

/** Writes vᵀ(D − A′)⁻¹v of `count` systems to `results`. `diagonal` holds D by member. */
export function eliminate(steps: usize, entries: usize, count: usize, diagonal: usize, results: usize): void {
  step = steps;
  entry = entries;
  for (let system: usize = 0; system < count; system++) {
    for (let left = nextStep(); left > 0; left--) eliminateRealSingle(diagonal);
    for (let left = nextStep(); left > 0; left--) eliminateComplexSingle(diagonal);
    const centre = nextStep();
    const result = complexAt(results, system);
    factorTail(centre, diagonal, result);
    const isSound = f64x2.lt(add(f64x2.abs(result.real), f64x2.abs(result.imaginary)), both(LARGEST_SUM));
    const imaginary = f64x2.pmin(f64x2.neg(result.imaginary), both(0));
    result.set(v128.and(f64x2.neg(result.real), isSound), v128.and(imaginary, isSound));
    if (nextStep() === 1) continue;
    for (let at = fill, end = at + startOfRow(centre + 1); at < end; at += COMPLEX_BYTES) {
      changetype<Complex>(at).set(both(0), both(0));
    }
  }
}

/** Takes row × rowᵀ / pivot from the fill, for a row that no fill has reached. */
function eliminateRealSingle(diagonal: usize): void {
  const pivot = complexAt(diagonal, nextStep());
  const length = nextStep();
  const inverse = complexAt(INVERSES, 0);
  invert(inverse, pivot.real, pivot.imaginary);
  const rows = step;
  const entries = entry;
  for (let at: usize = 0; at < length; at++) {
    const real = multiply(entryAt(entries + 8 * at), inverse.real);
    const imaginary = multiply(entryAt(entries + 8 * at), inverse.imaginary);
    const start = fill + startOfRow(load<usize>(rows + 4 * at));
    for (let other: usize = 0; other <= at; other++) {
      const target = complexAt(start, load<usize>(rows + 4 * other));
      const value = entryAt(entries + 8 * other);
      target.real = subtract(target.real, multiply(real, value));
      target.imaginary = subtract(target.imaginary, multiply(imaginary, value));
    }
  }
  step += 4 * length;
  entry += 8 * length;
}

function eliminateComplexSingle(diagonal: usize): void {
  const row = nextStep();
  const given = complexAt(diagonal, nextStep());
  const length = nextStep();
  const own = fill + startOfRow(row);
  const pivot = complexAt(own, row);
  const inverse = complexAt(INVERSES, 0);
  invert(inverse, add(given.real, pivot.real), add(given.imaginary, pivot.imaginary));
  pivot.set(both(0), both(0));
  const rows = step;
  for (let at: usize = 0; at < length; at++) {
    const touched = load<usize>(rows + 4 * at);
    const source = complexAt(own, touched);
    const value = complexAt(ROW, at);
    value.set(add(source.real, entryAt(entry + 8 * at)), source.imaginary);
    source.set(both(0), both(0));
    const real = realOfProduct(value.real, value.imaginary, inverse.real, inverse.imaginary);
    const imaginary = imaginaryOfProduct(value.real, value.imaginary, inverse.real, inverse.imaginary);
    const start = fill + startOfRow(touched);
    for (let other: usize = 0; other <= at; other++) {
      const target = complexAt(start, load<usize>(rows + 4 * other));
      const otherReal = complexAt(ROW, other).real;
      const otherImaginary = complexAt(ROW, other).imaginary;
      target.real = subtract(target.real, realOfProduct(real, imaginary, otherReal, otherImaginary));
      target.imaginary = subtract(target.imaginary, imaginaryOfProduct(real, imaginary, otherReal, otherImaginary));
    }
  }
  step += 4 * length;
  entry += 8 * length;
}

/** Factors the tail as L P Lᵀ, and leaves the centre's pivot in `pivot`. It only reads the fill, which tails may share. */
function factorTail(centre: usize, diagonal: usize, pivot: Complex): void {
  let row: usize = 0;
  if ((centre & 1) === 0) finishRow(row++, ROW, centre, diagonal, pivot);
  for (; row < centre; row += 2) {
    reducePair(row);
    finishRow(row, ROW, centre, diagonal, pivot);
    reduceJoint(row);
    finishRow(row + 1, NEXT, centre, diagonal, pivot);
    entry += 8 * (2 * row + 1);
  }
}

/** Finds a row of L P and the next, in the columns before both, by dot products with the earlier rows of L. */
function reducePair(row: usize): void {
  const oneFill = fill + startOfRow(row);
  const twoFill = fill + startOfRow(row + 1);
  for (let column: usize = 0; column < row; column++) {
    let oneReal = add(complexAt(oneFill, column).real, entryAt(entry + 8 * column));
    let oneImaginary = complexAt(oneFill, column).imaginary;
    let twoReal = add(complexAt(twoFill, column).real, entryAt(entry + 8 * (row + column)));
    let twoImaginary = complexAt(twoFill, column).imaginary;
    const earlier = factor + startOfRow(column);
    for (let at: usize = 0; at < column * COMPLEX_BYTES; at += COMPLEX_BYTES) {
      const real = changetype<Complex>(earlier + at).real;
      const imaginary = changetype<Complex>(earlier + at).imaginary;
      let a = v128.load(at, ROW);
      let b = v128.load(at, ROW + 16);
      oneReal = subtract(oneReal, realOfProduct(a, b, real, imaginary));
      oneImaginary = subtract(oneImaginary, imaginaryOfProduct(a, b, real, imaginary));
      a = v128.load(at, NEXT);
      b = v128.load(at, NEXT + 16);
      twoReal = subtract(twoReal, realOfProduct(a, b, real, imaginary));
      twoImaginary = subtract(twoImaginary, imaginaryOfProduct(a, b, real, imaginary));
    }
    complexAt(ROW, column).set(oneReal, oneImaginary);
    complexAt(NEXT, column).set(twoReal, twoImaginary);
  }
}

/** Finds the entry of L P that joins the pair, once the first has its row of L. */
function reduceJoint(row: usize): void {
  const given = complexAt(fill + startOfRow(row + 1), row);
  let real = add(given.real, entryAt(entry + 16 * row));
  let imaginary = given.imaginary;
  const earlier = factor + startOfRow(row);
  for (let at: usize = 0; at < row; at++) {
    const one = complexAt(NEXT, at);
    const other = complexAt(earlier, at);
    real = subtract(real, realOfProduct(one.real, one.imaginary, other.real, other.imaginary));
    imaginary = subtract(imaginary, imaginaryOfProduct(one.real, one.imaginary, other.real, other.imaginary));
  }
  complexAt(NEXT, row).set(real, imaginary);
}

/** Turns a row of L P into one of L, and finds its pivot. */
function finishRow(row: usize, reduced: usize, centre: usize, diagonal: usize, pivot: Complex): void {
  const start = factor + startOfRow(row);
  let pivotReal = complexAt(fill + startOfRow(row), row).real;
  let pivotImaginary = complexAt(fill + startOfRow(row), row).imaginary;
  for (let at: usize = 0; at < row; at++) {
    const a = complexAt(reduced, at).real;
    const b = complexAt(reduced, at).imaginary;
    const inverse = complexAt(INVERSES, at);
    const real = realOfProduct(a, b, inverse.real, inverse.imaginary);
    const imaginary = imaginaryOfProduct(a, b, inverse.real, inverse.imaginary);
    pivotReal = subtract(pivotReal, realOfProduct(a, b, real, imaginary));
    pivotImaginary = subtract(pivotImaginary, imaginaryOfProduct(a, b, real, imaginary));
    complexAt(start, at).set(real, imaginary);
  }
  if (row === centre) return pivot.set(pivotReal, pivotImaginary);
  const given = complexAt(diagonal, nextStep());
  invert(complexAt(INVERSES, row), add(given.real, pivotReal), add(given.imaginary, pivotImaginary));
}
