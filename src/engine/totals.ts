/** Adding and then subtracting one of these rounds to a multiple of 2^-20, or of 2^-50. */
const COARSE_ROUNDER = 1.5 * 2 ** 32;
const FINE_ROUNDER = 1.5 * 2 ** 2;
const LARGEST_EXACT = 2 ** 31;
const LARGEST_SAFE_FALL = 1024;

/**
 * Running sums that do not drift. Each term is split over two fixed grids, on which addition is exact, so a total is
 * the same whatever was added and taken away before, and in whatever order.
 */
export class Totals {
  private readonly coarse: Float64Array;
  private readonly fine: Float64Array;
  private readonly peak: Float64Array;

  constructor(width: number) {
    this.coarse = new Float64Array(width);
    this.fine = new Float64Array(width);
    this.peak = new Float64Array(width);
  }

  /** True once a sum has outgrown the grids and fallen back, so that its rounding would show. */
  get needsRecount(): boolean {
    return this.peak.some((peak, at) => peak > LARGEST_EXACT && peak > LARGEST_SAFE_FALL * Math.abs(this.coarse[at]));
  }

  replace(at: number, old: number, fresh: number): void {
    const oldCoarse = old + COARSE_ROUNDER - COARSE_ROUNDER;
    const freshCoarse = fresh + COARSE_ROUNDER - COARSE_ROUNDER;
    const oldFine = old - oldCoarse + FINE_ROUNDER - FINE_ROUNDER;
    const freshFine = fresh - freshCoarse + FINE_ROUNDER - FINE_ROUNDER;
    const size = Math.abs((this.coarse[at] += freshCoarse - oldCoarse));
    this.fine[at] += freshFine - oldFine;
    if (size > this.peak[at]) this.peak[at] = size;
  }

  read(): Float64Array {
    return this.coarse.map((coarse, at) => coarse + this.fine[at]);
  }
}
