import { expect, it } from 'vitest';
import { infer, ising, pairwise } from '../../../src/index.js';
import { decodeSnapshot } from '../../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../../src/io/snapshot/encode.js';
import { costOf, expectCloseMarginals } from '../../support/compare.js';
import { randomGraph } from '../../support/random.js';
import { different } from './support.js';

const colouring = pairwise({
  states: 5,
  potential: different(5),
  nodes: [{ id: '__proto__', prior: [0, 1, 2, 1, 1] }],
});

it.each([
  ['pairwise', 2, colouring],
  ['pairwise', 4, colouring],
  ['ising', 4, ising({ beta: 0.6, field: -0.1 })],
])('restores %s at loops %d without solving again, and follows a retraction', async (_name, loops, model) => {
  const live = infer(randomGraph(200, 3), model, { loops });
  live.observe(1, 1);
  live.settle();
  live.graph.removeNode(7);
  live.graph.addEdge('__proto__', 1);
  live.settle();
  const { inference } = await decodeSnapshot(await encodeSnapshot(live));
  expect([inference.marginals(), inference.summary]).toEqual([live.marginals(), live.summary]);
  expect(inference.settle().messageUpdates).toBe(0);
  for (const each of [live, inference]) costOf(each, () => each.observe(1, undefined));
  expectCloseMarginals(inference.marginals(), live.marginals(), 1e-4);
});
