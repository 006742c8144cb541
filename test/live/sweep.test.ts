import { expect, it } from 'vitest';
import { ising, LiveGraph, percolation, sweep } from '../../src/index.js';
import { solved } from '../support/compare.js';
import { randomGraph, range } from '../support/random.js';
import { clique } from '../support/shapes.js';

it('follows the closed form of K4 through its transition, in the order given', async () => {
  const values = [0, 0.3, 0.6, 1, 0.9, 0.2];
  const heard = [];
  const onPoint = (point) => heard.push(point);
  const points = await sweep(new LiveGraph(clique(range(4))), percolation({ p: 0 }), 'p', values, { onPoint });
  const exact = (p) => (p > 0.5 ? 1 - ((1 - p) / p) ** 3 : 0);
  expect(points.map(({ params }) => params.p)).toEqual(values);
  expect(points.map(({ summary }) => summary.giantFraction)).toEqual(values.map((p) => expect.closeTo(exact(p), 4)));
  expect(heard).toEqual(points);
});

it('costs less than solving each point from cold', async () => {
  const graph = randomGraph(1000, 6);
  const fields = range(10).map((step) => 0.1 + step / 1000);
  const points = await sweep(graph, ising({ beta: 0.2 }), 'field', fields);
  const cold = solved(graph, ising({ beta: 0.2, field: 0.1 })).status.messageUpdates;
  expect(points.at(-1).status.messageUpdates).toBeLessThan(0.8 * fields.length * cold);
});

it('refuses a bad value before any work, stops on abort, and lets go of the graph', async () => {
  const graph = randomGraph(100, 4);
  const model = percolation({ p: 0 });
  await expect(sweep(graph, model, 'p', [0.5, 2])).rejects.toThrow(/^sweep: values\[1\]: p is 2/);
  await expect(sweep(graph, model, 'beta', [1])).rejects.toThrow(/unknown key "beta"/);
  const controller = new AbortController();
  const running = sweep(graph, model, 'p', [0.5, 0.6], { signal: controller.signal });
  controller.abort(new Error('enough'));
  await expect(running).rejects.toThrow('enough');
  expect(graph.followers.size).toBe(0);
});

it.each([
  [{ signal: {} }, /^sweep: signal is/],
  [{ onPoint: 1 }, /^sweep: onPoint is 1/],
  [{ tolerance: -1 }, /^sweep: tolerance is -1/],
  [{ evidense: [] }, /^sweep: .*unknown key "evidense"; use evidence/],
  [{ evidence: { a: 1 } }, /^sweep: evidence is/],
  [{ evidence: [['a', 7]] }, /^sweep: evidence\[0\]/],
])('refuses the options %j in its own name, and leaves nothing on the graph', async (options, message) => {
  const graph = new LiveGraph([['a', 'b']]);
  await expect(sweep(graph, ising({ beta: 0 }), 'beta', [1], options)).rejects.toThrow(message);
  expect(graph.followers.size).toBe(0);
});

it('keeps evidence through the curve', async () => {
  const points = await sweep(new LiveGraph([['a', 'b']]), ising({ beta: 0 }), 'beta', [0.5, 1], {
    evidence: [['a', -1]],
  });
  const expected = [0.5, 1].map((beta) => expect.closeTo(-(1 + Math.tanh(beta)) / 2, 6));
  expect(points.map(({ summary }) => summary.magnetization)).toEqual(expected);
});
