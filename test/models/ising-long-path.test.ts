import { expect, it } from 'vitest';
import { infer, ising, LiveGraph } from '../../src/index.js';
import { costOf } from '../support/compare.js';
import { range, seededRandom, shuffled } from '../support/random.js';
import { path } from '../support/shapes.js';

it.each([
  [0.5, 1],
  [5, -1],
  [50, 1],
])('carries a pin along a shuffled path of 100,000 nodes at beta %d, in linear work', (beta, spin) => {
  const count = 100_000;
  const live = infer(new LiveGraph(shuffled(path(range(count)), seededRandom(2))), ising({ beta }));
  for (const end of [0, count - 1]) {
    live.observe(count - 1 - end, undefined);
    expect(costOf(live, () => live.observe(end, spin))).toBeLessThan(2 * count * 80);
    expect(live.status.state).toBe('settled');
    for (const steps of [0, 1, 5, 3000, count - 1]) {
      expect(live.marginal(Math.abs(end - steps))).toBeCloseTo((1 + spin * Math.tanh(beta) ** steps) / 2, 4);
    }
    expect(live.summary.logPartition / ((count - 1) * (beta + Math.log1p(Math.exp(-2 * beta))))).toBeCloseTo(1, 6);
  }
});
