import type { Workspace } from '../../engine/workspace.js';
import { BetheHessian, type Vector } from './bethe-hessian.js';
import { inPieces, sumOfSquares, type Job } from './pieces.js';
import type { Skeleton } from './skeleton.js';

/** Below the growth of any graph with two cycles that fits in memory. */
const SMALLEST_GROWTH = 1e-12;
/** A warm start is lifted to this share of its typical entry, so that it overlaps a leader that has arisen far away. */
const WARM_FLOOR = 0.1;
/** The mean residual is held to this share of the tolerance, as the error of the vector is the residual over a gap. */
const MEAN_RESIDUAL = 0.05;
const ROUNDING = 1e-14;
/** What a bisection costs for each kind of chain. */
const BISECTION_COST = 500;

export interface Eigenpair {
  /** The logarithm of the eigenvalue. */
  readonly growth: number;
  /** By junction, with no negative entry. */
  readonly vector: Float64Array;
  readonly residual: number;
  readonly isConverged: boolean;
}

/** Products of the gradient g with itself, x, the last direction d and the last gradient; and its largest entry. */
type Slopes = Record<'gg' | 'gx' | 'gd' | 'gOld' | 'dx' | 'largest', number>;

/**
 * Finds the leading eigenvalue of a skeleton, as the largest r at which its Bethe Hessian is singular.
 *
 * Conjugate gradients lower xᵀHx, and after each step r rises to make it zero again, so r approaches from below.
 * Power iteration on the messages would never settle on a periodic graph, and takes the square of the steps on a
 * lattice.
 */
export class Eigensolver {
  private readonly hessian: BetheHessian;
  private readonly size: number;
  /** Its squares sum to `size`. */
  private readonly x: Vector;
  private readonly direction: Vector;
  private gradient: Float64Array;
  private oldGradient: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly skeleton: Skeleton,
  ) {
    const size = (this.size = skeleton.junctionCount);
    this.hessian = new BetheHessian(skeleton);
    this.x = new Float64Array(2 * size);
    this.direction = new Float64Array(2 * size);
    this.gradient = new Float64Array(size);
    this.oldGradient = new Float64Array(size);
  }

  /** `guess` has a value for each junction, on any scale. It is overwritten. */
  *solve(guess?: Float64Array): Job<Eigenpair> {
    const { hessian, size, x, skeleton, workspace } = this;
    // A constant vector always has a root, which a guess may lack.
    yield* inPieces(size, (from, to) => {
      for (let at = from; at < to; at++) x[2 * at] = 1;
    });
    hessian.setGrowth(SMALLEST_GROWTH);
    hessian.raiseGrowth(yield* hessian.formOf(x));
    if (guess !== undefined) yield* this.startFrom(guess);

    for (let sweeps = 1, oldSquare = Infinity; ; sweeps++) {
      const form = yield* hessian.formOf(x);
      hessian.raiseGrowth(form);
      yield BISECTION_COST * skeleton.lengths.length;
      const quotient = hessian.evaluate(form) / form.square;
      const slopes = yield* this.findGradient(quotient);
      workspace.messageUpdates += 2 * (skeleton.edgeCount + skeleton.chainCount);

      // The part along x is only rounding in the quotient.
      const square = Math.max(0, slopes.gg - slopes.gx ** 2 / size);
      const isConverged = this.isSmall(square, slopes.largest);
      if (isConverged || sweeps >= workspace.settings.maxSweeps) {
        const vector = this.gradient;
        yield* inPieces(size, (from, to) => {
          for (let at = from; at < to; at++) vector[at] = Math.abs(x[2 * at]);
        });
        return { growth: hessian.growth, vector, residual: slopes.largest, isConverged };
      }
      // The rule of Polak and Ribière, which forgets the old direction by itself when r has moved much.
      yield* this.descend(Math.max(0, (square - slopes.gOld) / oldSquare), quotient, slopes);
      oldSquare = square;
    }
  }

  /** A few nodes that hold a larger eigenvalue would be lost in the mean, so the largest entry counts too. */
  private isSmall(square: number, largest: number): boolean {
    const { tolerance } = this.workspace.settings;
    const mean = Math.sqrt(square / this.size);
    return mean <= ROUNDING * this.hessian.scale || (mean <= MEAN_RESIDUAL * tolerance && largest <= tolerance);
  }

  private *startFrom(guess: Float64Array): Job {
    const { hessian, size, x } = this;
    const floor = WARM_FLOOR * Math.sqrt((yield* sumOfSquares(guess)) / size) || 1;
    yield* inPieces(size, (from, to) => {
      for (let at = from; at < to; at++) guess[at] = Math.max(guess[at], floor);
    });
    const scale = Math.sqrt(size / (yield* sumOfSquares(guess)));
    yield* inPieces(size, (from, to) => {
      for (let at = from; at < to; at++) x[2 * at] = scale * guess[at];
    });
    yield* hessian.complete(x);
  }

  /** Sets the gradient to Hx − quotient x. */
  private *findGradient(quotient: number): Job<Slopes> {
    [this.gradient, this.oldGradient] = [this.oldGradient, this.gradient];
    yield* this.hessian.multiply(this.x, quotient, this.gradient);
    const slopes = { gg: 0, gx: 0, gd: 0, gOld: 0, dx: 0, largest: 0 };
    yield* inPieces(this.size, (from, to) => this.addToSlopes(slopes, from, to));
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

  /** Takes a new direction at right angles to x, and turns x towards it by the angle that makes xᵀHx least. */
  private *descend(momentum: number, quotient: number, { gg, gx, gd, dx }: Slopes): Job {
    const { direction, hessian, size, x } = this;
    const alongX = (momentum * dx - gx) / size;
    yield* inPieces(size, (from, to) => this.steer(momentum, alongX, from, to));
    yield* hessian.complete(direction);
    const form = yield* hessian.formOf(direction);
    if (form.square === 0) return;
    const curvature = hessian.evaluate(form) / form.square - quotient;
    const slope = (momentum * gd - gg - alongX * gx) / Math.sqrt(form.square * size);
    const angle = Math.atan2(-2 * slope, curvature) / 2;
    const kept = Math.cos(angle);
    const added = Math.sin(angle) * Math.sqrt(size / form.square);
    yield* inPieces(2 * size, (from, to) => blend(x, kept, direction, added, from, to));
  }

  private steer(momentum: number, alongX: number, from: number, to: number): void {
    const { gradient, x, direction } = this;
    for (let at = from; at < to; at++) {
      direction[2 * at] = momentum * direction[2 * at] - gradient[at] - alongX * x[2 * at];
      direction[2 * at + 1] = 0;
    }
  }
}

function blend(target: Float64Array, kept: number, other: Float64Array, added: number, from: number, to: number): void {
  for (let at = from; at < to; at++) target[at] = kept * target[at] + added * other[at];
}
