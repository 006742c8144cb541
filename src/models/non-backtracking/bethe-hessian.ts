import { inPieces, type Job } from './pieces.js';
import type { Skeleton } from './skeleton.js';

/** The parts of xᵀHx that do not depend on the growth. Those of chains are summed by kind. */
export interface QuadraticForm {
  /** Σ x². */
  readonly square: number;
  /** Σ (x(u) − x(v))² and Σ (x(u)² + x(v)²), over chains from u to v. */
  readonly differences: Float64Array;
  readonly ends: Float64Array;
}

/**
 * The Bethe Hessian H of a skeleton: a symmetric matrix on the junctions, which depends on a growth s = log r.
 *
 * A chain of L edges passes on the share τ = r^−L of a message, and adds to xᵀHx = Σ x² + … the term
 * τ / (1 − τ²) (x(u) − x(v))² − τ / (1 + τ) (x(u)² + x(v)²). H is positive definite just when r exceeds the leading
 * non-backtracking eigenvalue, and at that eigenvalue its null vector is the centrality.
 */
export class BetheHessian {
  growth = 0;
  /** By kind of chain: the two factors above. */
  private readonly stiffness: Float64Array;
  private readonly pull: Float64Array;

  constructor(private readonly skeleton: Skeleton) {
    this.stiffness = new Float64Array(skeleton.lengths.length);
    this.pull = new Float64Array(skeleton.lengths.length);
  }

  /** About the size of the largest entry that a chain adds, which sets the rounding error. */
  get scale(): number {
    return 1 + Math.max(...this.stiffness);
  }

  setGrowth(growth: number): void {
    this.growth = growth;
    this.skeleton.lengths.forEach((length, kind) => {
      const share = Math.exp(-growth * length);
      this.stiffness[kind] = -share / Math.expm1(-2 * growth * length);
      this.pull[kind] = share / (1 + share);
    });
  }

  /** `square` is Σ x². */
  *formOf(x: Float64Array, square: number): Job<QuadraticForm> {
    const kinds = this.skeleton.lengths.length;
    const form = { square, differences: new Float64Array(kinds), ends: new Float64Array(kinds) };
    yield* inPieces(this.skeleton.chainCount, (from, to) => this.addToForm(x, form, from, to));
    return form;
  }

  /** xᵀHx. */
  evaluate({ square, differences, ends }: QuadraticForm): number {
    let value = square;
    for (let kind = 0; kind < ends.length; kind++) {
      value += this.stiffness[kind] * differences[kind] - this.pull[kind] * ends[kind];
    }
    return value;
  }

  /** If xᵀHx is negative, the eigenvalue is larger than r: raises the growth to where it is zero, by bisection. */
  raiseGrowth(form: QuadraticForm): void {
    const isBelowRoot = (growth: number): boolean => {
      this.setGrowth(growth);
      return this.evaluate(form) < 0;
    };
    let low = this.growth;
    if (!isBelowRoot(low)) return;
    let high = 2 * low;
    for (; isBelowRoot(high); high *= 2) low = high;
    for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
      if (isBelowRoot(middle)) low = middle;
      else high = middle;
    }
    this.setGrowth(low);
  }

  /** Adds (H − 1)x to `product`. */
  *addProduct(x: Float64Array, product: Float64Array): Job {
    yield* inPieces(this.skeleton.chainCount, (from, to) => this.addToProduct(x, product, from, to));
  }

  private addToForm(x: Float64Array, { differences, ends }: QuadraticForm, from: number, to: number): void {
    const { chainEnds, chainKinds } = this.skeleton;
    for (let chain = from; chain < to; chain++) {
      const one = x[chainEnds[2 * chain]];
      const other = x[chainEnds[2 * chain + 1]];
      const kind = chainKinds[chain];
      differences[kind] += (one - other) * (one - other);
      ends[kind] += one * one + other * other;
    }
  }

  private addToProduct(x: Float64Array, product: Float64Array, from: number, to: number): void {
    const { chainEnds, chainKinds } = this.skeleton;
    const { stiffness, pull } = this;
    for (let chain = from; chain < to; chain++) {
      const u = chainEnds[2 * chain];
      const v = chainEnds[2 * chain + 1];
      const one = x[u];
      const other = x[v];
      const kind = chainKinds[chain];
      const tension = stiffness[kind] * (one - other);
      const inwards = pull[kind];
      product[u] += tension - inwards * one;
      product[v] -= tension + inwards * other;
    }
  }
}
