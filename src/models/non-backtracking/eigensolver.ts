import type { Workspace } from '../../engine/workspace.js';
import { BetheHessian } from './bethe-hessian.js';
import { inPieces, sumInPieces, type Job } from './pieces.js';
import type { Skeleton } from './skeleton.js';

/** Below the growth of any graph with two cycles that fits in memory. */
const SMALLEST_GROWTH = 1e-12;
/** A warm start is lifted to this share of its typical entry, so that it overlaps a leader that has arisen far away. */
const WARM_FLOOR = 0.1;
/** The residual is held to this share of the tolerance, over √n: the least that the start can overlap the answer. */
const STRICTNESS = 0.1;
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
  private readonly x: Float64Array;
  private readonly direction: Float64Array;
  private gradient: Float64Array;
  private oldGradient: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly skeleton: Skeleton,
  ) {
    this.hessian = new BetheHessian(skeleton);
    this.size = skeleton.junctionCount;
    this.x = new Float64Array(this.size).fill(1);
    this.direction = new Float64Array(this.size);
    this.gradient = new Float64Array(this.size);
    this.oldGradient = new Float64Array(this.size);
  }

  /** `guess` gives an earlier value for each junction, on any scale. */
  *solve(guess?: (junction: number) => number): Job<Eigenpair> {
    const { hessian, size, x, skeleton, workspace } = this;
    const { tolerance, maxSweeps } = workspace.settings;
    // A constant vector always has a root, which a guess may lack.
    hessian.setGrowth(SMALLEST_GROWTH);
    hessian.raiseGrowth(yield* hessian.formOf(x, size));
    if (guess !== undefined) yield* this.startFrom(guess);

    for (let sweeps = 1, oldSquare = Infinity; ; sweeps++) {
      const form = yield* hessian.formOf(x, yield* this.dot(x, x));
      hessian.raiseGrowth(form);
      yield BISECTION_COST * skeleton.lengths.length;
      const quotient = hessian.evaluate(form) / form.square;
      const square = yield* this.findGradient(quotient);
      workspace.messageUpdates += 2 * skeleton.chainCount;

      const residual = Math.sqrt(square / size);
      const isConverged = residual <= Math.max((STRICTNESS * tolerance) / Math.sqrt(size), ROUNDING * hessian.scale);
      if (isConverged || sweeps >= maxSweeps) {
        yield* inPieces(size, (from, to) => {
          for (let at = from; at < to; at++) x[at] = Math.abs(x[at]);
        });
        return { growth: hessian.growth, vector: x, residual, isConverged };
      }
      // The rule of Polak and Ribière, which forgets the old direction by itself when r has moved much.
      const momentum = Math.max(0, (square - (yield* this.dot(this.gradient, this.oldGradient))) / oldSquare);
      oldSquare = square;
      yield* this.descend(momentum, quotient);
    }
  }

  private *startFrom(guess: (junction: number) => number): Job {
    const { x, size } = this;
    yield* inPieces(size, (from, to) => {
      for (let at = from; at < to; at++) x[at] = guess(at);
    });
    const floor = WARM_FLOOR * Math.sqrt((yield* this.dot(x, x)) / size) || 1;
    yield* inPieces(size, (from, to) => {
      for (let at = from; at < to; at++) x[at] = Math.max(x[at], floor);
    });
    yield* this.combine(x, Math.sqrt(size / (yield* this.dot(x, x))), x, 0);
  }

  /** Sets the gradient to Hx − quotient x, and returns its square. It is at right angles to x. */
  private *findGradient(quotient: number): Job<number> {
    [this.gradient, this.oldGradient] = [this.oldGradient, this.gradient];
    const { gradient, x } = this;
    yield* this.combine(gradient, 0, x, 1 - quotient);
    yield* this.hessian.addProduct(x, gradient);
    // Rounding in the quotient, a sum over all chains, would otherwise stay behind as a residual.
    yield* this.combine(gradient, 1, x, -(yield* this.dot(gradient, x)) / this.size);
    return yield* this.dot(gradient, gradient);
  }

  /** Turns x towards the new direction, by the angle that makes xᵀHx least. */
  private *descend(momentum: number, quotient: number): Job {
    const { direction, gradient, hessian, size, x } = this;
    yield* this.combine(direction, momentum, gradient, -1);
    yield* this.combine(direction, 1, x, -(yield* this.dot(direction, x)) / size);
    const square = yield* this.dot(direction, direction);
    if (square === 0) return;
    const curvature = hessian.evaluate(yield* hessian.formOf(direction, square)) / square - quotient;
    const slope = (yield* this.dot(gradient, direction)) / Math.sqrt(square * size);
    const angle = Math.atan2(-2 * slope, curvature) / 2;
    yield* this.combine(x, Math.cos(angle), direction, Math.sin(angle) * Math.sqrt(size / square));
  }

  private dot(one: Float64Array, other: Float64Array): Job<number> {
    return sumInPieces(this.size, (from, to) => {
      let sum = 0;
      for (let at = from; at < to; at++) sum += one[at] * other[at];
      return sum;
    });
  }

  /** Sets `target` to `kept` times itself plus `added` times `other`. */
  private combine(target: Float64Array, kept: number, other: Float64Array, added: number): Job {
    return inPieces(this.size, (from, to) => {
      for (let at = from; at < to; at++) target[at] = kept * target[at] + added * other[at];
    });
  }
}
