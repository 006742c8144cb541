import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { giantComponent, infer, LiveGraph, percolation } from '../../src/index.js';
import { copyOf, costOf, expectCloseMarginals, record, solved } from '../support/compare.js';
import { applyRound, checkProperty, editRounds, paramsEvent } from '../support/edits.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { randomGraph, range, seededRandom, shuffled } from '../support/random.js';
import { clique, componentsOf, path, ring, star } from '../support/shapes.js';

function expectPlain(live, bound = 1e-4) {
  expect(live.settle().state).toBe('settled');
  const { marginals, converged } = plainPercolation(live.graph, live.params);
  if (!converged) return;
  if (live.params.components === 'largest') {
    // Which of several equal components counts is the library's choice; that it is a largest one is tested below.
    const largest = solved(copyOf(live.graph), giantComponent());
    for (const id of marginals.keys()) if (!largest.marginal(id)) marginals.set(id, 0);
  }
  expectCloseMarginals(live.marginals(), marginals, bound);
  const total = [...marginals.values()].reduce((sum, value) => sum + value, 0);
  expect(Math.abs(live.summary.giantFraction - total / Math.max(1, marginals.size))).toBeLessThan(bound);
}

describe('percolation', () => {
  it('equals a cold plain solve after any edits', () => {
    const params = paramsEvent({
      p: fc.constantFrom(0, 0.15, 0.35, 0.6, 0.85, 1),
      weighted: fc.boolean(),
      components: fc.constantFrom('largest', 'all'),
    });
    const rounds = editRounds({ nodeCount: 12, weight: fc.constantFrom(1, 1, 0, 0.5, 2), extras: [params] });
    checkProperty(rounds, 100, (edits) => {
      const live = infer(new LiveGraph(), percolation({ p: 0.7 }));
      for (const round of edits) {
        applyRound(live, round);
        expectPlain(live);
      }
    });
  });

  it('leaves the trivial fixed point as a graph grows from empty', () => {
    const live = solved(new LiveGraph(), percolation({ p: 0.5 }));
    shuffled(randomGraph(200, 5).edges(), seededRandom(1)).forEach((edge, count) => {
      live.graph.addEdge(...edge);
      live.settle();
      if (count % 50 === 0) expectPlain(live);
    });
    expect(live.summary.giantFraction).toBeGreaterThan(0.8);
  });

  it('follows p down through the transition and back up', () => {
    const live = infer(randomGraph(300, 4), percolation({ p: 0.6 }));
    for (const p of [0.6, 0.35, 0.1, 0.005, 0, 0.2, 0.35, 0.6]) {
      live.setParams({ p });
      expectPlain(live);
      expect(live.summary.giantFraction > 0.1).toBe(p > 0.25);
    }
  });

  it('starts warm when p moves a little', () => {
    const live = solved(randomGraph(3000, 6), percolation({ p: 0.3 }));
    const cold = live.status.messageUpdates;
    expect(costOf(live, () => live.setParams({ p: 0.3001 }))).toBeLessThan(0.6 * cold);
  });

  it('moves the giant cluster when another component overtakes it, and joins them when they merge', () => {
    const live = solved(new LiveGraph([...clique([...'abcde']), ...clique([...'wxyz'])]), percolation({ p: 0.8 }));
    const inGiant = () => ['a', 'w'].map((id) => live.marginal(id) > 0.9);
    expect(inGiant()).toEqual([true, false]);
    live.graph.apply(path([...'zuv']).map(([source, target]) => ({ type: 'addEdge', source, target })));
    expectPlain(live);
    expect(inGiant()).toEqual([false, true]);
    live.graph.addEdge('a', 'v');
    expectPlain(live);
    expect(inGiant()).toEqual([true, true]);
  });

  it('takes the longer path over a K4, unless all components count', () => {
    const graph = new LiveGraph([...path(range(10)), ...clique([...'abcd'])]);
    expect(solved(graph, percolation({ p: 0.9 })).summary.giantFraction).toBe(0);
    expect(solved(graph, percolation({ p: 1, components: 'all' })).summary.giantFraction).toBe(4 / 14);
  });

  it('publishes the messages of the paper', () => {
    const graph = new LiveGraph([...clique(range(5)), [4, 'leaf']]);
    const live = solved(graph, percolation({ p: 0.6 }));
    const plain = plainPercolation(graph, live.params);
    for (const pair of [
      ['0', '1'],
      ['4', 'leaf'],
      ['leaf', '4'],
    ]) {
      expect(record(live.message$(...pair))[0]).toBeCloseTo(plain.message(...pair), 5);
    }
  });

  it('is exact at p = 0 and p = 1, also for a ring that is closed later', () => {
    const live = solved(new LiveGraph(path(range(500))), percolation({ p: 1 }));
    expect(live.summary.giantFraction).toBe(0);
    live.graph.addEdge(0, 499);
    live.settle();
    expect(live.summary.giantFraction).toBe(1);
    live.setParams({ p: 0 });
    live.settle();
    expect(live.summary.giantFraction).toBe(0);
  });

  it('takes linear work on a star of 100,000 leaves', () => {
    const graph = new LiveGraph(star('hub', range(100_000)));
    const live = solved(graph, percolation({ p: 0.5 }));
    expect(live.summary.giantFraction).toBe(0);
    for (const edge of clique(['hub', ...'abcdefgh'])) graph.addEdge(...edge);
    expect(live.settle().messageUpdates).toBeLessThan(200_000 * 40);
    const core = plainPercolation(new LiveGraph(clique(range(9))), { p: 0.5 }).marginals.get('0');
    expect(live.marginal(77)).toBeCloseTo(0.5 * core, 5);
  });

  it('refuses a negative weight, before the graph changes', () => {
    const graph = new LiveGraph(ring(range(3)));
    const live = infer(graph, percolation({ p: 0.5, weighted: true }));
    expect(() => graph.addEdge(0, 7, -1)).toThrow(/^addEdge: weight is -1; weighted percolation/);
    expect(graph.nodeCount).toBe(3);
    live.setParams({ weighted: false });
    graph.addEdge(0, 7, -1);
    expect(() => live.setParams({ weighted: true })).toThrow(/^setParams: weight is -1/);
    expect(() => infer(graph, percolation({ p: 0.5, weighted: true }))).toThrow(/^infer: weight is -1/);
  });
});

describe('giantComponent', () => {
  it('marks a largest component, and with all components those that have a cycle', () => {
    checkProperty(editRounds({ nodeCount: 30, maxRounds: 40 }), 40, (edits) => {
      const graph = new LiveGraph();
      const largest = infer(graph, giantComponent());
      const all = infer(graph, giantComponent({ components: 'all' }));
      for (const round of edits) {
        applyRound(largest, round);
        expect([largest.settle().state, all.settle().state]).toEqual(['settled', 'settled']);
        const components = componentsOf(graph);
        const marked = graph.nodes().filter((id) => largest.marginal(id));
        const size = components[0]?.length ?? 0;
        expect(marked.length).toBe(size);
        if (size > 0) expect(components.map((ids) => ids.sort())).toContainEqual(marked.sort());
        expect(largest.summary).toEqual({
          giantFraction: size / (graph.nodeCount || 1),
          components: components.length,
        });
        for (const ids of components) {
          const hasCycle = ids.reduce((ends, id) => ends + graph.degree(id), 0) >= 2 * ids.length;
          expect(ids.filter((id) => all.marginal(id) !== hasCycle)).toEqual([]);
        }
      }
    });
  });
});
