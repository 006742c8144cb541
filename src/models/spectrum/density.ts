import type { SpectrumParams, SpectrumTypes } from './params.js';

/** Another magnification takes a new kernel, so the steps are wide. A power of two adds no rounding. */
const MAGNIFICATION_STEP = 2 ** 10;

/** −Im g / π, for the Green's function g = 1 / (real + i imaginary). */
export function densityOf(real: number, imaginary: number): number {
  return imaginary / (Math.PI * (real * real + imaginary * imaginary));
}

/**
 * A node's row of results, and the mean density that follows from the totals of all rows.
 *
 * The engine rounds each term of a total to about 1e-15, and no density exceeds 1 / πη. So with a large η, as for a
 * matrix with large entries, a row holds its densities twice: as they are, and then magnified for the totals.
 */
export class DensityRows {
  readonly width: number;
  private readonly magnification: number;

  constructor(
    private readonly count: number,
    eta: number,
  ) {
    this.magnification = magnificationFor(eta);
    this.width = this.magnification === 1 ? count : 2 * count;
  }

  suits({ x, eta }: SpectrumParams): boolean {
    return x.length === this.count && magnificationFor(eta) === this.magnification;
  }

  /** Completes a row that starts with the node's densities. */
  finish(row: Float64Array): void {
    for (let at = this.count; at < this.width; at++) row[at] = this.magnification * row[at - this.count];
  }

  summarize(totals: Float64Array, nodeCount: number): SpectrumTypes['summary'] {
    const divisor = this.magnification * Math.max(1, nodeCount);
    return { density: Array.from(totals.subarray(-this.count), (total) => Math.max(0, total) / divisor) };
  }
}

function magnificationFor(eta: number): number {
  let magnification = 1;
  while (magnification * MAGNIFICATION_STEP <= eta) magnification *= MAGNIFICATION_STEP;
  return magnification;
}
