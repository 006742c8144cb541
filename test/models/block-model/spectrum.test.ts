import { expect, it } from 'vitest';
import { Blocks } from '../../../src/models/block-model/blocks.js';
import { embed } from '../../../src/models/block-model/search/embedding.js';
import { Random } from '../../../src/models/common/random.js';
import { isAboveThreshold } from '../../../src/models/block-model/threshold.js';
import { Adjacency } from '../../../src/graph/adjacency.js';
import { range } from '../../support/random.js';
import { twoValued } from './planted.js';

function finish(job) {
  for (;;) {
    const { done, value } = job.next();
    if (done) return value;
  }
}

it('finds the eigenvalues of a cube by size, with their repeats, and no more than it has nodes', () => {
  const links = new Adjacency();
  links.reserveNodes(16);
  for (const node of range(16)) for (const bit of [1, 2, 4, 8]) if (node & bit) links.link(node, node ^ bit);
  const { strengths } = finish(embed({ links, random: new Random(0) }, 18, 18));
  // In four dimensions the adjacency matrix has ±4 once, ±2 four times and 0; r² = 3 and W = 6.
  const expected = [4, 4, ...Array(8).fill(2), ...Array(8).fill(0)].map((size) => (size * Math.sqrt(3)) / 6);
  strengths.forEach((strength, at) => expect(strength).toBeCloseTo(expected[at], 2));
  expect(strengths.length).toBe(18);
});

it.each([
  [2, 5, 1],
  [2, 1, 5],
  [5, 20, 3],
  [3, 0, 6],
])('puts the threshold of %i like groups with (%i, %i) where Kesten and Stigum do', (groups, inside, outside) => {
  const sizes = new Float64Array(groups).fill(100);
  const blocks = new Blocks(Float64Array.from(twoValued(groups, inside, outside).flat()), sizes);
  const beliefs = { groups, blocks, field: { totals: sizes }, isDegreeCorrected: true };
  const critical = ((inside + (groups - 1) * outside) / (inside - outside)) ** 2;
  expect([0.999, 1.001].map((factor) => isAboveThreshold(beliefs, factor * critical))).toEqual([false, true]);
});
