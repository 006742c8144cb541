// Each tuned loop repeats its model's equations, and must give what they give.
import { expect, it } from 'vitest';
import { Propagator } from '../../src/engine/equations/propagator.js';
import { infer, ising, LiveGraph, pairwise, percolation } from '../../src/index.js';
import { IsingEquations } from '../../src/models/ising/equations.js';
import { distance } from '../support/compare.js';
import { graphWithHubs, range, seededRandom } from '../support/random.js';

const potential = [
  [2, 1, 0.5],
  [1, 3, 1],
  [0.2, 1, 1.5],
];

it.each([
  ['percolation', percolation({ p: 0.2 })],
  ['weighted percolation', percolation({ p: 0.3, weighted: true })],
  ['ising', ising({ beta: 0.15, field: -0.2 })],
  ['weighted ising', ising({ beta: 0.4, field: 0.1, weighted: true })],
  ['sum-product', pairwise({ states: 3, potential, prior: [1, 2, 3], weighted: true })],
  ['max-product', pairwise({ states: 3, potential, prior: [1, 2, 3], mode: 'max' })],
])('%s', (_name, model) => {
  const random = seededRandom(1);
  const graph = new LiveGraph(
    graphWithHubs(150, 2)
      .edges()
      .map(([source, target]) => [source, target, 0.2 + 2 * random()]),
  );
  // Short of a fixed point, where a wrong rule could hide behind messages that stand still.
  const live = infer(graph, model, { maxSweeps: 1, tolerance: 1e-12 });
  expect(live.settle().state).toBe('unconverged');
  const { kernel, workspace } = live.engine('test').solver;
  const { updater: tuned, messages, links } = kernel;
  const equations = model.name === 'ising' ? new IsingEquations(kernel.system, kernel.storage) : tuned.rule.equations;
  const plain = new Propagator(workspace, { ...tuned.rule, equations, shortcut: undefined });
  const untuned = new Propagator(workspace, { ...tuned.rule, shortcut: undefined });

  const sentBy = (updater, node) => [...updater.compute(node).rows.subarray(0, links.degree[node] * messages.width)];
  // Max-product reads no energy from a row: that is minus its log Z.
  const used = kernel.rowWidth - (model.params.mode === 'max' ? 2 : 0);
  const rowOf = (updater, node, row = new Float64Array(kernel.rowWidth)) => {
    updater.measure(node, row);
    return [...row.subarray(0, used)];
  };
  for (const node of range(links.nodeLimit)) {
    const sent = sentBy(plain, node);
    for (const updater of [tuned, untuned]) {
      expect(distance(sentBy(updater, node), sent)).toBeLessThan(1e-12);
      // Without a fixed point, the shares of the summary may be split differently between the ends of an edge.
      const [row, expected] = [updater, plain].map((each) => rowOf(each, node).slice(0, kernel.marginalWidth));
      expect(distance(row, expected)).toBeLessThan(1e-12);
    }
    if (tuned.sweeper?.sendAll === undefined) continue;
    tuned.sweeper.sendAll(node, node + 1, true, tuned);
    const written = sent.map((_, edge) => messages.values[links.reverse[links.start[node] + edge]]);
    expect(distance(written, sent)).toBeLessThan(1e-12);
  }

  for (let sweep = 0; sweep < 300; sweep++) for (const node of range(links.nodeLimit)) tuned.update(node);
  for (const node of range(links.nodeLimit)) {
    for (const updater of [tuned, untuned]) {
      expect(distance(rowOf(updater, node), rowOf(plain, node))).toBeLessThan(1e-9);
    }
  }
});
