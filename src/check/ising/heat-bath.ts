import { inSteps, type Job } from '../../engine/job.js';
import type { Random } from '../../models/common/random.js';
import { maskOf, neighborsOf } from '../network.js';
import type { Spins } from './spins.js';

/** Gives a sweep that draws each spin given its neighbours. It frees what clusters freeze when pulled two ways. */
export function* heatBath({ network, couplings, fields }: Spins, state: Int8Array, random: Random): Job<() => Job> {
  const { first, neighbors, values } = yield* neighborsOf(network, couplings);
  const mask = maskOf(values);

  function draw(from: number, to: number): void {
    for (let node = from; node < to; node++) {
      let field = fields[node];
      for (let at = first[node]; at < first[node + 1]; at++) field += values[at & mask] * state[neighbors[at]];
      state[node] = 2 * Number(random.next() * (1 + Math.exp(-2 * field)) < 1) - 1;
    }
  }

  return () => inSteps(fields.length, draw, 2 * fields.length + neighbors.length / 4);
}
