import { inPieces, type Job } from './pieces.js';
import type { Skeleton } from './skeleton.js';

/**
 * For each junction, side by side: a value, and the product of all values by the Laplacian of the single edges.
 * A linear blend of two vectors is a vector.
 */
export type Vector = Float64Array;

/** The parts of xᵀHx that do not depend on the growth. Those of chains are summed by kind. */
export interface QuadraticForm {
  /** Σ x². */
  square: number;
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

  /** Fills in the Laplacian of a vector, from zeros. This is the one pass over all edges, and it holds for any growth. */
  *complete(vector: Vector): Job {
    yield* inPieces(this.skeleton.edgeCount, (from, to) => this.addLaplacian(vector, from, to));
  }

  *formOf(vector: Vector): Job<QuadraticForm> {
    const { lengths, junctionCount, chainCount } = this.skeleton;
    const form = { square: 0, differences: new Float64Array(lengths.length), ends: new Float64Array(lengths.length) };
    yield* inPieces(junctionCount, (from, to) => this.addJunctionsToForm(vector, form, from, to));
    yield* inPieces(chainCount, (from, to) => this.addChainsToForm(vector, form, from, to));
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

  /** Writes (H − shift)x to `product`. */
  *multiply(vector: Vector, shift: number, product: Float64Array): Job {
    const { junctionCount, chainCount } = this.skeleton;
    yield* inPieces(junctionCount, (from, to) => this.startProduct(vector, shift, product, from, to));
    yield* inPieces(chainCount, (from, to) => this.addChainsToProduct(vector, product, from, to));
  }

  private addLaplacian(vector: Vector, from: number, to: number): void {
    const { edgeEnds } = this.skeleton;
    for (let edge = from; edge < to; edge++) {
      const one = 2 * edgeEnds[2 * edge];
      const other = 2 * edgeEnds[2 * edge + 1];
      const difference = vector[one] - vector[other];
      vector[one + 1] += difference;
      vector[other + 1] -= difference;
    }
  }

  private addJunctionsToForm(vector: Vector, form: QuadraticForm, from: number, to: number): void {
    const { edgeDegrees } = this.skeleton;
    let square = 0;
    let differences = 0;
    let ends = 0;
    for (let junction = from; junction < to; junction++) {
      const value = vector[2 * junction];
      square += value * value;
      differences += value * vector[2 * junction + 1];
      ends += value * value * edgeDegrees[junction];
    }
    form.square += square;
    form.differences[0] += differences;
    form.ends[0] += ends;
  }

  private startProduct(vector: Vector, shift: number, product: Float64Array, from: number, to: number): void {
    const { edgeDegrees } = this.skeleton;
    const stiffness = this.stiffness[0];
    const pull = this.pull[0];
    const diagonal = 1 - shift;
    for (let junction = from; junction < to; junction++) {
      product[junction] =
        (diagonal - pull * edgeDegrees[junction]) * vector[2 * junction] + stiffness * vector[2 * junction + 1];
    }
  }

  private addChainsToForm(x: Vector, { differences, ends }: QuadraticForm, from: number, to: number): void {
    const { chainEnds, chainKinds } = this.skeleton;
    for (let chain = from; chain < to; chain++) {
      const one = x[2 * chainEnds[2 * chain]];
      const other = x[2 * chainEnds[2 * chain + 1]];
      const kind = chainKinds[chain];
      differences[kind] += (one - other) * (one - other);
      ends[kind] += one * one + other * other;
    }
  }

  private addChainsToProduct(x: Vector, product: Float64Array, from: number, to: number): void {
    const { chainEnds, chainKinds } = this.skeleton;
    const { stiffness, pull } = this;
    for (let chain = from; chain < to; chain++) {
      const u = chainEnds[2 * chain];
      const v = chainEnds[2 * chain + 1];
      const one = x[2 * u];
      const other = x[2 * v];
      const kind = chainKinds[chain];
      const tension = stiffness[kind] * (one - other);
      const inwards = pull[kind];
      product[u] += tension - inwards * one;
      product[v] -= tension + inwards * other;
    }
  }
}
