import { expect, it } from 'vitest';
import { ising, LiveGraph, percolation } from '../../src/index.js';
import { costOf, expectCloseMarginals, record, solved } from '../support/compare.js';
import { randomGraph, range, seededRandom } from '../support/random.js';
import { clique, path, star } from '../support/shapes.js';

function meanEditCost(nodeCount, model) {
  const live = solved(randomGraph(nodeCount, 6), model, { tolerance: 1e-4 });
  const random = seededRandom(9);
  const pick = () => Math.floor(random() * nodeCount);
  const costs = range(100).map(() => costOf(live, () => live.graph.addEdge(pick(), pick())));
  return costs.reduce((sum, cost) => sum + cost) / costs.length;
}

it.each([
  ['Ising', ising({ beta: 0.3 })],
  ['percolation', percolation({ p: 0.3 })],
  ['percolation under its threshold', percolation({ p: 0.05 })],
])('repairs one edge of %s at a cost that does not grow with the graph', (_name, model) => {
  const [small, large] = [20_000, 200_000].map((nodeCount) => meanEditCost(nodeCount, model));
  expect(large).toBeLessThan(5000);
  expect(large).toBeLessThan(1.5 * small);
});

it.each([
  ['Ising', ising({ beta: 0.3, field: 0.01 })],
  ['percolation', percolation({ p: 0.3 })],
])('repairs %s rightly on a graph so large that nodes are taken in batches', (_name, model) => {
  const nodeCount = 33_000;
  const live = solved(randomGraph(nodeCount, 6), model);
  const random = seededRandom(4);
  const pick = () => Math.floor(random() * nodeCount);
  costOf(live, () => range(1500).forEach(() => live.graph.addEdge('hub', pick())));
  for (const step of range(30)) {
    costOf(live, () => [live.graph.addEdge(pick(), step % 3 ? pick() : `new ${step}`), live.graph.removeNode(pick())]);
  }
  expectCloseMarginals(live.marginals(), solved(live.graph, model).marginals(), 1e-5);
});

it('leaves another component, and its subscribers, alone', () => {
  const live = solved(new LiveGraph([...clique([...'abcd']), ...path(range(1000))]), ising({ beta: 0.3, field: 0.1 }));
  const [far, updates] = [record(live.marginal$(500)), record(live.updates$)];
  expect(costOf(live, () => live.graph.removeEdge('a', 'b'))).toBeLessThan(200);
  expect([far.length, [...updates[0].changed.keys()].sort()]).toEqual([1, [...'abcd']]);
});

it('adds up a thousand changes that are each under the tolerance', () => {
  const live = solved(new LiveGraph(path(range(4))), ising({ beta: 1 }), { tolerance: 1e-4 });
  for (const step of range(1000)) costOf(live, () => live.observe(0, { field: (step + 1) * 5e-5 }));
  expect(live.marginal(3)).toBeCloseTo((1 + Math.tanh(0.05) * Math.tanh(1) ** 3) / 2, 3);
});

it('adds up changes under the tolerance from the many neighbours of a hub', () => {
  const live = solved(new LiveGraph(star('hub', range(5000))), ising({ beta: 0.3, field: 1e-3 }), { tolerance: 1e-4 });
  costOf(live, () => range(5000).forEach((id) => live.observe(id, { field: 2e-4 })));
  const pull = Math.atanh(Math.tanh(0.3) * Math.tanh(0.3 * 1.2e-3));
  expect(live.marginal('hub')).toBeCloseTo((1 + Math.tanh(3e-4 + 5000 * pull)) / 2, 3);
});

it('keeps totals free of what a huge coupling once added', () => {
  const live = solved(new LiveGraph(path(range(4))), ising({ beta: 0.7, weighted: true }));
  costOf(live, () => live.graph.addEdge('x', 'y', 1e30));
  costOf(live, () => ['x', 'y'].forEach((id) => live.graph.removeNode(id)));
  expect(live.summary.logPartition).toBeCloseTo(Math.LN2 + 3 * Math.log(2 * Math.cosh(0.7)), 6);
});
