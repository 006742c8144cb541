import type { SpectrumTypes } from './params.js';

/** Taking a term out of a sum leaves too much rounding error when less than this share remains. */
export const SMALLEST_REMAINDER = 1e-3;

/** −Im g / π, for the Green's function g = 1 / (real + i imaginary). */
export function densityOf(real: number, imaginary: number): number {
  return imaginary / (Math.PI * (real * real + imaginary * imaginary));
}

export function meanDensity(totals: Float64Array, nodeCount: number): SpectrumTypes['summary'] {
  return { density: Array.from(totals, (total) => Math.max(0, total) / Math.max(1, nodeCount)) };
}
