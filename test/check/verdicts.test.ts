import { describe, expect, it } from 'vitest';
import { check } from '../../src/check/index.js';
import {
  FactorGraph,
  factors,
  gaussian,
  infer,
  ising,
  kCore,
  LiveGraph,
  pairwise,
  percolation,
  spectrum,
  sweep,
} from '../../src/index.js';
import { directed, randomArcs } from '../support/arcs.js';
import { copyOf, record, solved } from '../support/compare.js';
import { randomGraph, range } from '../support/random.js';
import { clique, path, ring, star } from '../support/shapes.js';
import { stateOf } from '../support/state.js';
import { lattice } from './support.js';

const ALIKE = [
  [0.7, 0.3],
  [0.3, 0.7],
];
const verdictOn = async (graph, model, options) => (await check(solved(graph, model), options)).verdict;

describe('verdicts', () => {
  const grid = lattice(70);
  const sparse = randomGraph(20_000, 4);

  it.each([
    percolation({ p: 0.42 }),
    ising({ beta: 0.38, field: 0.01 }),
    ising({ beta: 0.38 }),
    spectrum({ x: [0], eta: 0.1 }),
  ])('$name differs on a lattice', async (model) => {
    const { verdict, summary, reason } = await check(solved(grid, model));
    expect(verdict).toBe('differs');
    expect(summary.difference).toBe(summary.value - summary.estimate);
    expect(reason).toMatch(/is 0\.\d+, and .* gives 0\.\d+/);
  });

  it.each([
    ...[0.1, 0.5].map((p) => percolation({ p })),
    ...[{ beta: 0.1 }, { beta: 0.5 }, { beta: 0.5, field: -0.01 }].map((params) => ising(params)),
    spectrum({ x: [-2, -1, 0, 0.5, 3, 6], eta: 0.05 }),
  ])('$name agrees on a sparse random graph, at $params', async (model) => {
    expect(await verdictOn(sparse, model)).toBe('agrees');
  });

  it('follows arcs', async () => {
    expect(await verdictOn(directed(randomArcs(10_000, 40_000)), percolation({ p: 0.5 }))).toBe('agrees');
  });

  it('never blames message passing for the size of a random graph, even at its threshold', async () => {
    for (const nodes of [120, 500, 2000]) {
      const graph = randomGraph(nodes, 4, nodes);
      for (const p of [0.15, 0.22, 0.25, 0.28, 0.32, 0.4]) {
        for (const model of [percolation({ p }), ising({ beta: Math.atanh(p) })]) {
          expect([nodes, p, await verdictOn(graph, model, { effort: 0.2 })]).not.toContain('differs');
        }
      }
    }
  });

  it('does not excuse two large halves as an effect of size', async () => {
    const half = randomGraph(2000, 6).edges();
    const graph = new LiveGraph([
      ...half,
      ...half.map(([one, other]) => [`b${one}`, `b${other}`]),
      [half[0][0], `b${half[0][0]}`],
    ]);
    expect(await verdictOn(graph, percolation({ p: 0.5 }))).toBe('differs');
  });

  it('sees nodes that are off in opposite ways, though the magnetization is right', async () => {
    const live = infer(lattice(30), ising({ beta: 0.4 }), { tolerance: 1e-3 });
    for (const row of range(30))
      live.apply([-1, 1].map((spin) => ({ type: 'observe', id: 30 * row + (spin > 0 ? 29 : 0), evidence: spin })));
    const { verdict, nodes } = await check(live, { effort: 2 });
    expect(verdict).toBe('differs');
    expect(nodes.meanDifference).toBeGreaterThan(0.04);
    expect(nodes.furthest).toHaveLength(10);
    expect(nodes.furthest[0].value).toBe(live.marginal(nodes.furthest[0].id));
  });

  it('is inconclusive on a graph that is too small, and with too little work', async () => {
    for (const model of [percolation({ p: 0.95 }), ising({ beta: 1 })]) {
      expect(await verdictOn(new LiveGraph(clique(range(12))), model)).toBe('inconclusive');
    }
    const models = [
      percolation({ p: 0.5 }),
      ising({ beta: 0.5 }),
      spectrum({ x: [1], eta: 0.05 }),
      pairwise({ states: 2, potential: ALIKE }),
    ];
    for (const model of models) expect(await verdictOn(sparse, model, { effort: 0.005 })).toBe('inconclusive');
    expect(await verdictOn(sparse, models[2], { effort: 0.1 })).toBe('inconclusive');
  });

  it('is inconclusive when chains do not mix, however right the result may be', async () => {
    const live = solved(randomGraph(300, 12), pairwise({ states: 2, potential: ALIKE, prior: [0.49, 0.51] }));
    expect(await check(live)).toMatchObject({
      method: 'sampling',
      verdict: 'inconclusive',
      reason: expect.stringContaining('chains'),
    });
  });

  it('agrees by sampling where a model is too wide to sum', async () => {
    const live = solved(
      randomGraph(300, 8),
      pairwise({
        states: 2,
        potential: [
          [1.1, 1],
          [1, 1.1],
        ],
        prior: [0.4, 0.6],
      }),
    );
    expect(await check(live)).toMatchObject({ method: 'sampling', verdict: 'agrees' });
  });

  it('spends nothing on a result that is exact by construction', async () => {
    const forest = new LiveGraph([
      ...ring(range(5)),
      ...star(
        'hub',
        range(3).map((leaf) => `leaf ${leaf}`),
      ),
      [4, 'gone'],
    ]);
    forest.removeEdge(0, 1);
    forest.removeNode('gone');
    const net = new FactorGraph();
    net.addVariable('a', 2);
    const models = [
      percolation({ p: 0.5 }),
      ising({ beta: 1 }),
      spectrum({ x: [0], eta: 0.1 }),
      pairwise({ states: 2, potential: ALIKE }),
    ];
    const exact = [
      ...models.map((model) => solved(forest, model)),
      solved(grid, kCore({ k: 2 })),
      solved(net, factors()),
    ];
    for (const live of [...exact, solved(new LiveGraph(), models[1])]) {
      expect(await check(live, { effort: 1e-9 })).toMatchObject({ method: 'exact', verdict: 'agrees' });
    }
    // Fewer edges than nodes, and yet a cycle.
    expect((await check(solved(new LiveGraph([...ring([0, 1, 2]), ...path([3, 4])]), models[2]))).method).toBe(
      'lanczos',
    );
  });

  it('has nothing to say of a contradiction', async () => {
    const live = infer(
      new LiveGraph(ring([0, 1, 2])),
      pairwise({
        states: 2,
        potential: [
          [1, 0],
          [0, 1],
        ],
      }),
    );
    live.apply([0, 1].map((id) => ({ type: 'observe', id, evidence: id })));
    expect(await check(live)).toMatchObject({ method: 'none', verdict: 'inconclusive' });
  });
});

describe('a live inference', () => {
  const MODELS = [
    percolation({ p: 0.5 }),
    ising({ beta: 0.4 }),
    spectrum({ x: [0, 1], eta: 0.2 }),
    pairwise({ states: 2, potential: ALIKE }),
  ];
  const plain = (found) => JSON.parse(JSON.stringify(found));
  const effort = 0.1;

  it.each(MODELS)('of $name is left as it was, and is free to change meanwhile', async (model) => {
    const live = solved(lattice(14), model);
    live.graph.removeNode(5);
    live.settle();
    // Reading a marginal makes its object.
    live.marginals();
    const [before, updates] = [stateOf(live.engine('test')), record(live.updates$)];
    const calm = await check(live, { effort });
    expect([stateOf(live.engine('test')), updates]).toEqual([before, []]);

    const running = check(live, { effort, timeSlice: 0.01 });
    for (const id of range(100)) live.graph.removeNode(id);
    live.graph.addEdge('new', 150);
    live.settle();
    live.dispose();
    expect(plain(await running)).toEqual(plain(calm));
  });

  it('is checked once it has settled, and differently for each seed', async () => {
    const live = infer(lattice(14), MODELS[0]);
    live.setParams({ p: 0.45 });
    const [one, other] = await Promise.all([1, 2].map((seed) => check(live, { seed, effort })));
    expect(one.summary.value).toBe(solved(copyOf(live.graph), percolation({ p: 0.45 })).summary.giantFraction);
    expect(one.summary.estimate).not.toBe(other.summary.estimate);
  });

  it('lets the event loop turn, and stops when told to', async () => {
    const stopper = new AbortController();
    const endless = check(solved(lattice(14), MODELS[1]), { effort: 1e6, signal: stopper.signal });
    for (let turn = 0; turn < 5; turn++) await new Promise((resume) => setImmediate(resume));
    stopper.abort(new Error('enough'));
    await expect(endless).rejects.toThrow('enough');
  });

  it('may be replaced by a plain result, such as a point of a sweep', async () => {
    const graph = lattice(14);
    const [point] = await sweep(graph, percolation({ p: 0 }), 'p', [0.5]);
    const found = await check({ graph, model: percolation({ p: 0 }), ...point }, { effort });
    expect(found.summary.estimate).toBe((await check(solved(graph, MODELS[0]), { effort })).summary.estimate);
    expect(found.nodes).toBeUndefined();
  });

  it('refuses bad input by name', async () => {
    const live = solved(lattice(3), MODELS[0]);
    const { graph, model, status, summary } = live;
    await expect(check(undefined)).rejects.toThrow('check: the result is undefined');
    await expect(check(live, { efort: 2 })).rejects.toThrow('unknown key "efort"');
    await expect(check(live, { effort: 0 })).rejects.toThrow('check: effort is 0');
    await expect(check({ graph, model, status })).rejects.toThrow('check: summary is undefined');
    await expect(check({ graph, model: MODELS[1], status, summary })).rejects.toThrow('check: summary.magnetization');
    await expect(check(solved(graph, gaussian({ coupling: 1 })))).rejects.toThrow('there is no check for gaussian');
    live.dispose();
    await expect(check(live)).rejects.toThrow('disposed');
  });
});

it('does not name an observed node as the one that is furthest off', async () => {
  const live = solved(randomGraph(400, 5), pairwise({ states: 2, potential: [[1.1, 1], [1, 1.1]] })); // prettier-ignore
  live.observe(0, 1);
  live.settle();
  const { method, verdict, reason, nodes } = await check(live);
  expect([method, verdict]).toEqual(['sampling', 'agrees']);
  expect(nodes.furthest.map(({ id }) => id)).not.toContain('0');
  expect(reason).toMatch(/furthest off, of "[1-9]/);
});
