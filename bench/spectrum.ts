// Spectra beside dense eigenvalues, one edit beside a cold solve, and a graph too large for dense methods.
import { join } from 'node:path';
import { infer, spectrum, type LiveGraph } from 'cavityflow';
import { readGraph } from 'cavityflow/io';
import {
  bytesInUse,
  coldSolveTime,
  dataFolder,
  median,
  milliseconds,
  randomGraph,
  report,
  requireAgreement,
  seededRandom,
  skip,
  timeEdges,
} from './harness.js';
import { findScipy } from './peers/scipy.js';

const x = Array.from({ length: 101 }, (_, at) => -4 + (8 * at) / 100);
const eta = 0.05;
const model = spectrum({ x, eta });

function solve(
  graph: LiveGraph,
  loops: number,
  tolerance?: number,
): { time: number; density: readonly number[]; bytes: number } {
  const before = bytesInUse();
  const live = infer(graph, model, { loops, tolerance });
  const time = milliseconds(() => live.settle());
  if (live.status.state !== 'settled') throw new Error(`The spectrum at loops ${loops} is ${live.status.state}.`);
  const bytes = bytesInUse() - before;
  live.dispose();
  return { time, density: live.summary.density, bytes };
}

function summedError(density: readonly number[], exact: readonly number[]): number {
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value);
  return sum(exact.map((value, at) => Math.abs(density[at] - value))) / sum(exact);
}

function compareWithDense(name: string, graph: LiveGraph): void {
  const plain = { ...solve(graph, 2), time: coldSolveTime(graph, model) };
  report(`${name}, 101 points: cold solve`, plain.time, 'ms');
  const corrected = solve(graph, 3);
  report(`${name}, 101 points: cold solve at loops 3`, corrected.time, 'ms');
  const coarse = solve(graph, 3, 1e-3);

  const scipy = findScipy();
  if (scipy === undefined) return skip('dense eigenvalues', 'scipy is missing');
  const dense = scipy<{ density: number[]; time: number }>('dense_spectrum.py', graph, { x, eta });
  report(`${name}: dense eigenvalues`, dense.time, 'ms');
  // Both are approximations on a graph with long cycles, so they agree with the exact density only this far.
  for (const [label, { density, time }, bound, atLeast] of [
    ['plain', plain, 0.2, 30],
    ['loops 3', corrected, 0.1, 1],
    ['loops 3, tolerance 1e-3', coarse, 0.1, undefined],
  ] as const) {
    const error = summedError(density, dense.density);
    requireAgreement(`${name}, ${label}`, error, 0, bound);
    report(`${name}: dense over ${label} (summed error ${error.toFixed(3)})`, dense.time / time, '×', {
      atLeast,
    });
  }
}

function compareEditWithCold(): void {
  const live = infer(randomGraph(1e5), spectrum({ x: [0, 1, 2, 3, 4], eta }), { tolerance: 1e-4 });
  const name = '100,000 nodes, 5 points, tolerance 1e-4';
  const cold = milliseconds(() => live.settle());
  report(`${name}: cold solve`, cold, 'ms');
  report(`${name}: one edge`, median(timeEdges(live, 11, seededRandom(2)).times), 'ms');
  live.dispose();
}

export async function run(): Promise<void> {
  compareEditWithCold();
  const { time, bytes } = solve(randomGraph(3e5), 2);
  report('300,000 nodes, 101 points: cold solve', time, 'ms');
  report('300,000 nodes, 101 points: memory', bytes / 2 ** 30, 'GiB');
  if (dataFolder === undefined) return skip('PGP', 'CAVITYFLOW_DATA is not set');
  compareWithDense('PGP', (await readGraph(join(dataFolder, 'networks', 'PGPgiantcompo.graph'))).graph);
}
