// Arithmetic on arrays of numbers. The jobs are for arrays as long as the graph, which must not hold up a slice.
import { inSteps, type Job } from '../../engine/job.js';

export function sum(values: Float64Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/**
 * Writes to each place of a range of `sums` the sum of the other places of `terms`.
 * Subtracting each term from the total would lose a small sum to rounding.
 */
export function sumOthers(terms: Float64Array, sums: Float64Array, first: number, end: number): void {
  for (let at = first, before = 0; at < end; before += terms[at++]) sums[at] = before;
  for (let at = end - 1, after = 0; at >= first; after += terms[at--]) sums[at] += after;
}

export function dotAtOnce(one: Float64Array, other: Float64Array, from = 0, to = one.length): number {
  let total = 0;
  for (let at = from; at < to; at++) total += one[at] * other[at];
  return total;
}

export function* dot(one: Float64Array, other: Float64Array): Job<number> {
  let total = 0;
  yield* inSteps(one.length, (from, to) => (total += dotAtOnce(one, other, from, to)));
  return total;
}

export function* tabulate(size: number, valueAt: (at: number) => number): Job<Float64Array> {
  const values = new Float64Array(size);
  yield* inSteps(size, (from, to) => {
    for (let at = from; at < to; at++) values[at] = valueAt(at);
  });
  return values;
}
