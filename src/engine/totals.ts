import type { Column } from '../graph/column.js';
import type { Undo } from '../graph/journal.js';

/** Adding and then subtracting one of these rounds to a multiple of 2^-20, or of 2^-50. */
const COARSE_ROUNDER = 1.5 * 2 ** 32;
const FINE_ROUNDER = 1.5 * 2 ** 2;
/** A larger sum leaves the coarse grid, and is rounded. */
const LARGEST_EXACT = 2 ** 31;
/** That rounding shows once the sum has fallen from its peak by this factor. */
const LARGEST_SAFE_FALL = 1024;

function coarsePart(term: number): number {
  return term + COARSE_ROUNDER - COARSE_ROUNDER;
}

function finePart(term: number): number {
  return term - coarsePart(term) + FINE_ROUNDER - FINE_ROUNDER;
}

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

  /** The sums over all rows of a column. */
  static of({ values, width }: Column): Totals {
    const totals = new Totals(width);
    values.forEach((term, at) => totals.add(at % width, term));
    totals.peak.set(totals.coarse.map(Math.abs));
    return totals;
  }

  /** True once a sum has overflowed, or has outgrown the grids and fallen back so that its rounding would show. */
  get needsRecount(): boolean {
    return this.peak.some((peak, at) => {
      const size = Math.abs(this.coarse[at]);
      return !Number.isFinite(size) || (peak > LARGEST_EXACT && peak > LARGEST_SAFE_FALL * size);
    });
  }

  add(at: number, term: number): void {
    this.coarse[at] += coarsePart(term);
    this.fine[at] += finePart(term);
  }

  /** Writes the first `count` rows of `fresh` over the rows of these nodes, and moves the sums along. */
  replaceRows({ values, width }: Column, nodes: Int32Array, fresh: Float64Array, count: number): void {
    for (let offset = 0; offset < width; offset++) {
      let coarse = this.coarse[offset];
      let fine = this.fine[offset];
      let peak = this.peak[offset];
      for (let at = 0; at < count; at++) {
        const place = nodes[at] * width + offset;
        const old = values[place];
        const term = (values[place] = fresh[at * width + offset]);
        coarse += coarsePart(term) - coarsePart(old);
        fine += finePart(term) - finePart(old);
        if (Math.abs(coarse) > peak) peak = Math.abs(coarse);
      }
      this.coarse[offset] = coarse;
      this.fine[offset] = fine;
      this.peak[offset] = peak;
    }
  }

  checkpoint(): Undo {
    const sums = [this.coarse, this.fine, this.peak];
    const copies = sums.map((values) => values.slice());
    return () => sums.forEach((values, at) => values.set(copies[at]));
  }

  read(): Float64Array {
    return this.coarse.map((coarse, at) => coarse + this.fine[at]);
  }
}
