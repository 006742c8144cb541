import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { infer, LiveGraph, percolation } from '../../src/index.js';
import { decodeSnapshot } from '../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../src/io/snapshot/encode.js';
import { drawOccupied } from '../../src/models/percolation/loops/draws.js';
import { copyOf, costOf, expectCloseMarginals, record, solved } from '../support/compare.js';
import { applyRound, checkProperty, editRounds, paramsEvent } from '../support/edits.js';
import { enumerateReach, loopPercolation } from '../support/loop-percolation.js';
import { listNeighborhoods } from '../support/neighborhoods.js';
import { range, seededRandom, shuffled } from '../support/random.js';
import { clique, path, ring, star } from '../support/shapes.js';

const TIGHT = 1e-12;

/** Cliques of `size` nodes drawn at random, which overlap. */
function overlappingCliques(nodeCount, cliqueCount, size, seed = 1) {
  const random = seededRandom(seed);
  return new LiveGraph(
    range(cliqueCount).flatMap(() => clique(range(size).map(() => Math.floor(random() * nodeCount)))),
  );
}

/** A ring of 24 with random chords, as many as leave every neighbourhood small enough to be summed exactly. */
function smallNeighborhoods(loops) {
  const graph = new LiveGraph(ring(range(24)));
  const random = seededRandom(loops);
  for (const at of range(48)) {
    const chord = [at % 24, (at + 2 + Math.floor(random() ** 3 * 12)) % 24];
    if (graph.hasEdge(...chord)) continue;
    graph.addEdge(...chord);
    if ([...listNeighborhoods(graph, loops).edges.values()].some(({ size }) => size > 10)) graph.removeEdge(...chord);
  }
  return graph;
}

/** A long ring that is always occupied puts node 0 in the giant cluster, so a marginal is the chance of reaching 0. */
function rootedAtZero(edges, p, options) {
  const sure = ring([0, ...'abcdefg']).map((ends) => [...ends, 1e6]);
  return solved(new LiveGraph([...edges, ...sure]), percolation({ p, weighted: true }), {
    tolerance: TIGHT,
    ...options,
  });
}

function expectFresh(live, options, bound = 1e-4) {
  expect(live.settle().state).toBe('settled');
  const fresh = solved(copyOf(live.graph), percolation(live.params), options);
  expectCloseMarginals(live.marginals(), fresh.marginals(), bound);
  expect(live.status.fallbacks).toBe(fresh.status.fallbacks);
}

describe('loop-corrected percolation', () => {
  it.each([
    ['triangles', 3, [...ring([0, 1, 2]), ...ring([1, 3, 4]), ...ring([1, 5, 6]), [6, 7], ...ring([7, 8, 9])]],
    ['K4s', 3, [...clique([0, 1, 2, 3]), ...clique([3, 4, 5, 6], 2), [2, 7, 0.5]]],
    ['squares', 4, [...ring([0, 1, 2, 3]), ...ring([2, 4, 5, 6]), ...ring([4, 7, 8, 9])]],
    ['pentagons', 5, [...ring([0, 1, 2, 3, 4]), [1, 3], ...ring([2, 5, 6, 7, 8])]],
  ])('is exact on a tree of %s', (_, loops, edges) => {
    const terms = enumerateReach(
      0,
      edges.map(([one, other, weight = 1]) => [one, other, 1 - 0.6 ** weight]),
    );
    const errorAt = (live) =>
      Math.max(
        ...range(7).map((at) => {
          const exact = terms.reduce((sum, [set, chance]) => sum + chance * Number(set.includes(at + 1)), 0);
          return Math.abs(live.marginal(at + 1) - exact);
        }),
      );
    expect(errorAt(rootedAtZero(edges, 0.4, { loops }))).toBeLessThan(1e-10);
    expect(errorAt(rootedAtZero(edges, 0.4, { loops: loops - 1 }))).toBeGreaterThan(1e-3);
  });

  it.each([3, 4, 5])('solves the equations of the paper at loops %i, where neighbourhoods overlap', (loops) => {
    const graph = smallNeighborhoods(loops);
    const live = solved(graph, percolation({ p: 0.85, components: 'all' }), { loops, tolerance: TIGHT });
    const expected = loopPercolation(live.graph, live.params, loops);
    expect([expected.converged, live.summary.giantFraction > 0.3, live.status.fallbacks]).toEqual([true, true, 0]);
    expectCloseMarginals(live.marginals(), expected.marginals, 1e-9);
    for (const [from, to] of live.graph.edges()) {
      expect(record(live.message$(from, to))[0]).toBeCloseTo(expected.message(from, to), 9);
    }
  });

  it('cuts a cavity in several branches where it must', () => {
    // The squares at i and j share the edge x–y, though no cycle as short joins it to the square that holds both.
    const squares = [...ring([...'iajb']), ...ring([...'jxyz']), ...ring([...'iyxw'])];
    const sure = ring(['z', ...range(7)]).map((ends) => [...ends, 1e6]);
    const params = { p: 0.6, weighted: true };
    const live = solved(new LiveGraph([...squares, ...sure]), percolation(params), { loops: 4, tolerance: TIGHT });
    const expected = loopPercolation(live.graph, params, 4);
    expectCloseMarginals(live.marginals(), expected.marginals, 1e-9);
    expect(record(live.message$('j', 'i'))[0]).toBeCloseTo(expected.message('j', 'i'), 9);
  });

  it('is the plain model at loops 2, and on a graph with no short cycles', () => {
    const lattice = new LiveGraph(range(60).flatMap((at) => [1, 8].map((step) => [at, (at + step) % 60])));
    const marginals = (options) =>
      solved(lattice, percolation({ p: 0.5 }), { tolerance: TIGHT, ...options }).marginals();
    expect(marginals({ loops: 2 })).toEqual(marginals({}));
    expectCloseMarginals(marginals({ loops: 3 }), marginals({}), 1e-10);
    expect(marginals({ loops: 4 }).get('0')).toBeLessThan(marginals({}).get('0') - 0.01);
  });

  it('samples a large branch without bias, by the seed', () => {
    // In a clique, the cluster of one node has k nodes if those hang together and have no edge to the others.
    const [size, p] = [20, 0.08];
    const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
    const connected = [0];
    const clusterOf = (k, n) => choose(n - 1, k - 1) * connected[k] * (1 - p) ** (k * (n - k));
    for (let n = 1; n <= size; n++) connected[n] = 1 - range(n - 1).reduce((sum, k) => sum + clusterOf(k + 1, n), 0);
    const exact = range(size).reduce((sum, k) => sum + (clusterOf(k + 1, size) * k) / (size - 1), 0);

    const estimates = (seed) => {
      const live = rootedAtZero(clique(range(size)), p, { loops: 3, seed });
      return range(size - 1).map((at) => live.marginal(at + 1));
    };
    const errors = range(20).flatMap((seed) => estimates(seed).map((estimate) => estimate - exact));
    expect(Math.abs(errors.reduce((sum, error) => sum + error) / errors.length)).toBeLessThan(0.004);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.1);
    expect(estimates(1)).toEqual(estimates(1));
    expect(estimates(1)).not.toEqual(estimates(2));
  });

  it('occupies an edge in the expected number of samples, and only adds samples as p rises', () => {
    const random = seededRandom(1);
    const ones = (bits) => (bits >>> 0).toString(2).replaceAll('0', '').length;
    const draws = range(4000).map(() => (random() * 2 ** 32) | 0);
    for (const p of [0, 0.001, 0.3, 0.999, 1]) {
      const counts = draws.map((bits) => ones(drawOccupied(bits, p)));
      expect(Math.max(...counts.map((count) => Math.abs(count - 32 * p)))).toBeLessThan(1);
      expect(counts.reduce((sum, count) => sum + count) / draws.length).toBeCloseTo(32 * p, 1);
      expect(draws.filter((bits) => drawOccupied(bits, p / 2) & ~drawOccupied(bits, p))).toEqual([]);
    }
  });

  it.each([
    ['small', () => new LiveGraph(), 14, 40],
    ['sampled', () => overlappingCliques(45, 12, 5), 45, 8],
  ])('equals a cold solve after any edits, with %s neighbourhoods', (_, makeGraph, nodeCount, runs) => {
    const params = paramsEvent({
      p: fc.constantFrom(0, 0.15, 0.35, 0.6, 0.85, 1),
      weighted: fc.boolean(),
      components: fc.constantFrom('largest', 'all'),
    });
    const rounds = editRounds({ nodeCount, weight: fc.constantFrom(1, 1, 0, 0.5, 2), extras: [params] });
    checkProperty(fc.tuple(fc.constantFrom(3, 4, 5), rounds), runs, ([loops, edits]) => {
      const options = { loops, tolerance: 1e-8, seed: 7 };
      const live = infer(makeGraph(), percolation({ p: 0.7 }), options);
      for (const round of edits) {
        applyRound(live, round);
        expectFresh(live, options, 1e-5);
      }
    });
  });

  it('takes edits between any two pieces of work', () => {
    const graph = overlappingCliques(150, 35, 6);
    const settings = { tolerance: 1e-8, loops: 4, damping: 0, seed: 0, maxSweeps: 10_000 };
    const model = percolation({ p: 0.2 });
    const engine = new Engine(graph.store, model, model.params, settings);
    const random = seededRandom(1);
    const anyId = () => Math.floor(random() * 150);
    for (const turn of range(60)) {
      for (let pieces = random() * 40; pieces > 0; pieces--) engine.advance();
      if (turn % 10 === 3) engine.setParams({ ...model.params, p: 0.2 + random() / 5 });
      else if (turn % 10 === 7) graph.removeNode(anyId());
      else graph.addEdge(anyId(), anyId());
    }
    while (!engine.advance());
    const fresh = solved(copyOf(graph), percolation(engine.params), settings);
    expect(engine.publish().summary.giantFraction).toBeCloseTo(fresh.summary.giantFraction, 6);
  });

  it('leaves the trivial fixed point as a graph grows from empty, and as p comes back up', () => {
    const live = solved(new LiveGraph(), percolation({ p: 0.4 }), { loops: 3 });
    shuffled(overlappingCliques(200, 110, 4).edges(), seededRandom(1)).forEach((edge, count) => {
      live.graph.addEdge(...edge);
      live.settle();
      if (count % 50 === 0) expectFresh(live, { loops: 3 });
    });
    for (const p of [0.4, 0.05, 0, 0.1, 0.25, 0.6]) {
      live.setParams({ p });
      expectFresh(live, { loops: 3 });
      expect(live.summary.giantFraction > 0.1).toBe(p > 0.2);
    }
  });

  // Each word is an edge: two ends and a weight. Those after the bar are edits, a round each.
  it.each([
    [0.8, '231 215 240 251 310 355 345 051 015 | 211 230 245'],
    [0.9, '151 131 141 500 521 305 341 041 025 | 300 345 301'],
  ])('sees messages grow one way round a loop while those the other way are larger, at p = %f', (p, history) => {
    const [edges, edits] = history.split(' | ').map((words) => words.split(' ').map((word) => [...word].map(Number)));
    const live = solved(new LiveGraph(edges), percolation({ p, weighted: true }), { loops: 3 });
    for (const edit of edits) costOf(live, () => live.graph.addEdge(...edit));
    expectFresh(live, { loops: 3 }, 1e-3);
    expect(live.summary.giantFraction).toBeGreaterThan(0.3);
  });

  it('gives 0 outside the largest component, unless all count', () => {
    const graph = new LiveGraph([...path(range(20).map((at) => `path ${at}`)), ...ring(range(8)), [0, 2]]);
    const share = (components) => solved(graph, percolation({ p: 1, components }), { loops: 3 }).summary.giantFraction;
    expect([share('largest'), share('all')]).toEqual([0, 8 / 28]);
  });

  it('keeps the work of an edit local', () => {
    const live = solved(overlappingCliques(6000, 4000, 4), percolation({ p: 0.4 }), { loops: 3, tolerance: 1e-4 });
    const cold = live.status.messageUpdates;
    const edges = live.graph.edges();
    const costs = range(21).map((at) => costOf(live, () => live.graph.removeEdge(...edges[at * 1000].slice(0, 2))));
    expect(costs.sort((a, b) => a - b)[10]).toBeLessThan(cold / 200);
  });

  it('treats the cycles of a hub as the plain model does, and says so', () => {
    const edges = [...star('hub', range(100_000)), ...range(50).map((at) => [2 * at, 2 * at + 1])];
    const [plain, live] = [2, 4].map((loops) => solved(new LiveGraph(edges), percolation({ p: 0.5 }), { loops }));
    expect([live.status.fallbacks, plain.status.fallbacks]).toEqual([1, undefined]);
    expect(live.status.messageUpdates).toBeLessThan(200_000 * 40);
    expectCloseMarginals(live.marginals(), plain.marginals(), 1e-5);
  });

  it('comes back from a snapshot with no need to solve again', async () => {
    const live = solved(overlappingCliques(200, 80, 5), percolation({ p: 0.2 }), { loops: 4, seed: 3 });
    costOf(live, () => live.graph.removeNode(5));
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    expectCloseMarginals(inference.marginals(), live.marginals(), 1e-12);
    expect(inference.settle().messageUpdates).toBeLessThan(0.01 * live.status.messageUpdates);
    inference.graph.addEdge(1, 2);
    expectFresh(inference, { loops: 4, seed: 3 });
  });
});
