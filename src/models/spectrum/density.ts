import type { SpectrumTypes } from './params.js';

/** −Im g / π, for the Green's function g = 1 / (real + i imaginary). */
export function densityOf(real: number, imaginary: number): number {
  return imaginary / (Math.PI * (real * real + imaginary * imaginary));
}

export function meanDensity(totals: Float64Array, nodeCount: number): SpectrumTypes['summary'] {
  return { density: Array.from(totals, (total) => Math.max(0, total) / Math.max(1, nodeCount)) };
}
