import { inSteps, type Job } from '../../engine/job.js';
import type { SpectrumEvidence, SpectrumParams } from '../../models/spectrum/params.js';
import type { Question, Stakes } from '../estimate.js';
import { maskOf, neighborsOf, perEdge, type Network } from '../network.js';
import type { SparseMatrix } from './lanczos.js';

/** A difference matters once it is this share of the density. */
const SHARE_THAT_MATTERS = 0.1;

export interface ScaledMatrix extends SparseMatrix {
  /** The differences that count at a density of this size. */
  stakesAt(density: number): Stakes;
}

export function* matrixOf(
  network: Network,
  { params, evidence }: Question<SpectrumParams, SpectrumEvidence>,
): Job<ScaledMatrix> {
  const { ids } = network;
  const isLaplacian = params.matrix === 'laplacian';
  const byEdge = yield* perEdge(network, (weight) => (isLaplacian ? -weight : weight));
  const { first, neighbors: columns, values: entries } = yield* neighborsOf(network, byEdge);
  const diagonal = new Float64Array(ids.length);
  const mask = maskOf(entries);
  const sums = { offDiagonalSquares: 0, diagonalSquares: 0, trace: 0 };
  const fillRows = (from: number, to: number): void => {
    for (let node = from; node < to; node++) {
      const own = evidence.get(ids[node]) ?? 0;
      diagonal[node] = typeof own === 'number' ? own : own.diagonal;
      for (let at = first[node]; at < first[node + 1]; at++) {
        sums.offDiagonalSquares += entries[at & mask] ** 2;
        if (isLaplacian) diagonal[node] -= entries[at & mask];
      }
      sums.trace += diagonal[node];
      sums.diagonalSquares += diagonal[node] ** 2;
    }
  };
  yield* inSteps(ids.length, fillRows, ids.length + columns.length / 4);

  // A density is per unit of eigenvalue, so these sizes follow the unit of the weights.
  const unit = 1 / (Math.sqrt(sums.offDiagonalSquares / columns.length) || params.eta);
  const variance = (sums.offDiagonalSquares + sums.diagonalSquares) / ids.length - (sums.trace / ids.length) ** 2;
  // A tenth of a density that is all but 0 does not matter.
  const floor = Math.min(0.1 * unit, 1 / (Math.sqrt(Math.max(0, variance)) + params.eta));
  const stakesAt = (density: number): Stakes => {
    const matters = SHARE_THAT_MATTERS * Math.max(density, floor);
    // `agrees` promises a small absolute error too, unless the peak is too high for that to be reached.
    return { matters, least: matters / 2, most: Math.min(2.5 * matters, Math.max(0.05 * unit, matters / 5)) };
  };
  return { first, columns, entries, diagonal, stakesAt };
}
