import { inSteps, type Job } from '../../engine/job.js';
import { dot } from './vectors.js';

/** A vector that keeps less than this share of its square when the known ones are taken out has no direction left. */
const DEPENDENT = 1e-20;

/**
 * Entry i of a vector x lies at 2i, and entry i of its image at 2i + 1. The image is a linear function of x that the
 * matrix chooses, such as Mx. Blending two vectors blends their images too, which spares a pass over the matrix.
 */
export type Vector = Float64Array;

export interface SymmetricMatrix {
  readonly size: number;
  /** Fills in the image of a vector, from zeros. */
  complete(vector: Vector): Job;
  /** xᵀx and xᵀMx. `isEstimate` says that x estimates the eigenvector, so a matrix that depends on that may adjust. */
  evaluate(vector: Vector, isEstimate: boolean): Job<{ square: number; value: number }>;
  /** Writes (M − shift)x to `product`. */
  multiply(vector: Vector, shift: number, product: Float64Array): Job;
}

export interface Estimate {
  readonly steps: number;
  /** The Rayleigh quotient, which is never below the eigenvalue. */
  readonly value: number;
  /** The root mean square and the largest entry of Mx − value x, where x has a root mean square of 1. */
  readonly meanResidual: number;
  readonly largestResidual: number;
}

/** Dot products among the gradient g, x, the last direction d and the last gradient; and the largest entry of g. */
type Slopes = Record<'gg' | 'gx' | 'gd' | 'gOld' | 'dx' | 'largest', number>;

/** Sets a range of `target` to kept × target + added × other. */
function blend(target: Float64Array, kept: number, other: Float64Array, added: number, from: number, to: number): void {
  for (let at = from; at < to; at++) target[at] = kept * target[at] + added * other[at];
}

/**
 * Finds the lowest eigenvalue of a symmetric matrix, by conjugate gradients on the Rayleigh quotient. For the next one,
 * pass the eigenvectors found so far as `known`.
 */
export class Eigensolver {
  /** Its squares sum to the size. */
  private readonly x: Vector;
  private readonly direction: Vector;
  private gradient: Float64Array;
  private oldGradient: Float64Array;

  constructor(
    private readonly matrix: SymmetricMatrix,
    private readonly known: readonly Float64Array[] = [],
  ) {
    this.x = new Float64Array(2 * matrix.size);
    this.direction = new Float64Array(2 * matrix.size);
    this.gradient = new Float64Array(matrix.size);
    this.oldGradient = new Float64Array(matrix.size);
  }

  /** Starts from `vector`, on any scale, and leaves the eigenvector in it, with a root mean square of 1. */
  *solve(vector: Float64Array, isDone: (estimate: Estimate) => boolean): Job<Estimate> {
    const { matrix, x } = this;
    const { size } = matrix;
    const least = DEPENDENT * (yield* dot(vector, vector));
    yield* this.deflate(vector);
    const left = yield* dot(vector, vector);
    if (left <= least) {
      vector.fill(0);
      return { steps: 0, value: 0, meanResidual: 0, largestResidual: 0 };
    }
    yield* inSteps(size, (from, to) => {
      for (let at = from; at < to; at++) x[2 * at] = Math.sqrt(size / left) * vector[at];
    });
    yield* matrix.complete(x);

    for (let steps = 1, oldSquare = Infinity; ; steps++) {
      const form = yield* matrix.evaluate(x, true);
      const value = form.value / form.square;
      const slopes = yield* this.findGradient(value);
      // The part along x is only rounding in the quotient.
      const square = Math.max(0, slopes.gg - slopes.gx ** 2 / size);
      const estimate = { steps, value, meanResidual: Math.sqrt(square / size), largestResidual: slopes.largest };
      if (isDone(estimate) || square === 0) {
        yield* inSteps(size, (from, to) => {
          for (let at = from; at < to; at++) vector[at] = x[2 * at];
        });
        return estimate;
      }
      // The rule of Polak and Ribière, which forgets the old direction by itself when the matrix has moved much.
      yield* this.descend(Math.max(0, (square - slopes.gOld) / oldSquare), value, slopes);
      oldSquare = square;
    }
  }

  private *deflate(values: Float64Array): Job {
    for (const other of this.known) {
      const overlap = (yield* dot(values, other)) / values.length;
      yield* inSteps(values.length, (from, to) => blend(values, 1, other, -overlap, from, to));
    }
  }

  /** Sets the gradient to Mx − quotient x. */
  private *findGradient(quotient: number): Job<Slopes> {
    [this.gradient, this.oldGradient] = [this.oldGradient, this.gradient];
    yield* this.matrix.multiply(this.x, quotient, this.gradient);
    yield* this.deflate(this.gradient);
    const slopes = { gg: 0, gx: 0, gd: 0, gOld: 0, dx: 0, largest: 0 };
    yield* inSteps(this.matrix.size, (from, to) => this.addToSlopes(slopes, from, to));
    return slopes;
  }

  private addToSlopes(slopes: Slopes, from: number, to: number): void {
    const { gradient, oldGradient, x, direction } = this;
    let { gg, gx, gd, gOld, dx, largest } = slopes;
    for (let at = from; at < to; at++) {
      const g = gradient[at];
      gg += g * g;
      gx += g * x[2 * at];
      gd += g * direction[2 * at];
      gOld += g * oldGradient[at];
      dx += direction[2 * at] * x[2 * at];
      if (Math.abs(g) > largest) largest = Math.abs(g);
    }
    Object.assign(slopes, { gg, gx, gd, gOld, dx, largest });
  }

  /** Takes a new direction at right angles to x, and turns x towards it by the angle that makes xᵀMx least. */
  private *descend(momentum: number, quotient: number, { gg, gx, gd, dx }: Slopes): Job {
    const { direction, matrix, x } = this;
    const { size } = matrix;
    const alongX = (momentum * dx - gx) / size;
    yield* inSteps(size, (from, to) => this.steer(momentum, alongX, from, to));
    yield* matrix.complete(direction);
    const { square, value } = yield* matrix.evaluate(direction, false);
    if (square === 0) return;
    const slope = (momentum * gd - gg - alongX * gx) / Math.sqrt(square * size);
    const angle = Math.atan2(-2 * slope, value / square - quotient) / 2;
    const added = Math.sin(angle) * Math.sqrt(size / square);
    yield* inSteps(2 * size, (from, to) => blend(x, Math.cos(angle), direction, added, from, to));
  }

  private steer(momentum: number, alongX: number, from: number, to: number): void {
    const { gradient, x, direction } = this;
    for (let at = from; at < to; at++) {
      direction[2 * at] = momentum * direction[2 * at] - gradient[at] - alongX * x[2 * at];
      direction[2 * at + 1] = 0;
    }
  }
}
