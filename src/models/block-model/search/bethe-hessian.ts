import type { Adjacency } from '../../../graph/adjacency.js';
import { symmetricEigen } from '../symmetric-eigen.js';
import { inPieces, type Job } from './job.js';
import type { Random } from './random.js';

/** Keeps r above 1 on graphs of paths and rings. */
const LEAST_BRANCHING = 1.1;
/** Vectors beyond those wanted make the wanted ones converge sooner. */
const SPARE_VECTORS = 2;
const FIRST_GUESS = 2;
const MOST_PRODUCTS = 120;
const LONGEST_FILTER = 15;
/** The most that one filter may favour the leading vector, lest it drown the others in rounding. */
const LARGEST_GROWTH = 1e5;
const DEPENDENT = 1e-13;
const CONVERGED = 1e-4;

/** The leading eigenvectors, as a row of `width` coordinates for each node. */
export interface Embedding {
  readonly width: number;
  readonly rows: Float64Array;
  /** For each vector, its eigenvalue over the edge of the bulk. Above 1 it stands for a group. */
  readonly strengths: readonly number[];
}

export function countSignals({ strengths }: Embedding): number {
  return strengths.filter((strength) => strength > 1).length;
}

/**
 * Finds groups without knowing any parameter. The Bethe Hessian, (r² − 1) I − r A + D with r² the mean excess degree,
 * has one negative eigenvalue for each assortative group, and with −r one for each disassortative direction. Those
 * match the eigenvalues of M = (D + (r² − 1) I)⁻¹ A beyond ±1/r, so one subspace iteration on M finds both kinds.
 */
export class BetheHessian {
  private readonly bulkEdge: number;
  /** D + (r² − 1) I. M is symmetric in the inner product with these weights. */
  private readonly weights: Float64Array;

  constructor(
    private readonly links: Adjacency,
    private readonly random: Random,
  ) {
    const degrees = links.degree.subarray(0, links.nodeLimit);
    const paths = degrees.reduce((total, degree) => total + degree * (degree - 1), 0);
    const branching = Math.max(LEAST_BRANCHING, paths / Math.max(1, 2 * links.edgeCount));
    this.bulkEdge = 1 / Math.sqrt(branching);
    this.weights = Float64Array.from(degrees).map((degree) => degree + branching - 1);
  }

  /** Enough vectors to count the signals, up to `most`. */
  *embedAll(most: number): Job<Embedding> {
    for (let wanted = FIRST_GUESS; ; wanted = Math.min(most, 2 * wanted + SPARE_VECTORS + 2)) {
      const embedding = yield* this.embed(wanted, true);
      if (countSignals(embedding) < embedding.width || wanted === most) return embedding;
    }
  }

  /** With `isCounting` it goes on until the spare vectors have converged too, or none of them is left in the bulk. */
  *embed(wanted: number, isCounting = false): Job<Embedding> {
    const width = wanted + SPARE_VECTORS;
    let rows: Float64Array = new Float64Array(this.links.nodeLimit * width);
    let spare: Float64Array = new Float64Array(rows.length);
    yield* inPieces(rows.length, 8 * rows.length, (from, to) => {
      for (let at = from; at < to; at++) rows[at] = this.random.next() - 0.5;
    });

    let values = new Array<number>(width).fill(this.bulkEdge);
    for (let products = 0; products < MOST_PRODUCTS;) {
      // A Chebyshev polynomial in M stays small up to `damped`, and grows as fast as any can beyond it.
      const damped = Math.min(this.bulkEdge, Math.max(values[width - 1], this.bulkEdge / 4));
      const length = Math.min(LONGEST_FILTER, Math.ceil(Math.acosh(LARGEST_GROWTH) / Math.acosh(1 / damped)));
      for (let step = 0; step < length; step++, products++) {
        yield* this.multiply(rows, spare, width, (step === 0 ? 1 : 2) / damped, step === 0 ? 0 : -1);
        [rows, spare] = [spare, rows];
      }
      const before = values;
      values = yield* this.separate(rows, spare, width);
      const watched = values.slice(0, isCounting ? width : wanted);
      if (watched.every((value, at) => Math.abs(value - before[at]) <= CONVERGED * value)) break;
    }
    return { width, rows, strengths: values.map((value) => value / this.bulkEdge) };
  }

  /** Sets `target` to factor × M × source + kept × target. */
  private multiply(source: Float64Array, target: Float64Array, width: number, factor: number, kept: number): Job {
    const { start, degree, neighbor, nodeLimit, edgeCount } = this.links;
    const { weights } = this;
    return inPieces(nodeLimit, (nodeLimit + 2 * edgeCount) * width, (from, to) => {
      for (let node = from; node < to; node++) {
        const scale = factor / weights[node];
        const end = start[node] + degree[node];
        for (let column = 0; column < width; column++) {
          let total = 0;
          for (let slot = start[node]; slot < end; slot++) total += source[neighbor[slot] * width + column];
          target[node * width + column] = scale * total + kept * target[node * width + column];
        }
      }
    });
  }

  /** Turns the columns into the best orthonormal guesses at eigenvectors of M². Returns the sizes of their values in M. */
  private *separate(rows: Float64Array, spare: Float64Array, width: number): Job<number[]> {
    const { values, vectors } = symmetricEigen(yield* this.innerProducts(rows, width), width);
    // A graph with few nodes has fewer directions than there are columns.
    const scales = values.map((value) => (value > DEPENDENT * values[0] ? 1 / Math.sqrt(value) : 0));
    yield* this.combine(
      rows,
      vectors.map((entry, at) => entry * scales[at % width]),
      width,
    );
    yield* this.multiply(rows, spare, width, 1, 0);
    const squared = symmetricEigen(yield* this.innerProducts(spare, width), width);
    yield* this.combine(rows, squared.vectors, width);
    return squared.values.map((value) => Math.sqrt(Math.max(0, value)));
  }

  private *innerProducts(rows: Float64Array, width: number): Job<Float64Array> {
    const { weights } = this;
    const products = new Float64Array(width * width);
    yield* inPieces(weights.length, rows.length * width, (from, to) => {
      for (let node = from; node < to; node++) {
        for (let one = 0; one < width; one++) {
          const weighted = weights[node] * rows[node * width + one];
          for (let other = 0; other <= one; other++)
            products[one * width + other] += weighted * rows[node * width + other];
        }
      }
    });
    return products.map((product, at) => product || products[(at % width) * width + Math.floor(at / width)]);
  }

  /** Multiplies each row by the matrix. */
  private combine(rows: Float64Array, matrix: Float64Array, width: number): Job {
    const old = new Float64Array(width);
    return inPieces(this.links.nodeLimit, rows.length * width, (from, to) => {
      for (let row = from * width; row < to * width; row += width) {
        for (let at = 0; at < width; at++) old[at] = rows[row + at];
        for (let column = 0; column < width; column++) {
          let total = 0;
          for (let at = 0; at < width; at++) total += old[at] * matrix[at * width + column];
          rows[row + column] = total;
        }
      }
    });
  }
}
