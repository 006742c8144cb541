import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_LOOP_DEGREE } from '../../src/graph/neighborhoods/cycle-search.js';
import { Neighborhoods } from '../../src/graph/neighborhoods/neighborhoods.js';
import { LiveGraph } from '../../src/index.js';
import { copyOf } from '../support/compare.js';
import { applyRound, checkProperty, editRounds } from '../support/edits.js';
import { edgeName, listNeighborhoods } from '../support/neighborhoods.js';
import { range } from '../support/random.js';
import { clique, path, ring, star } from '../support/shapes.js';

/** Neighbourhoods that follow a graph, read by id. */
function follow(graph, loops, rules = {}) {
  const { ids } = graph.store;
  const all = new Neighborhoods(graph.store, loops, { weighted: true, ...rules }, () => undefined);
  graph.store.listen(all);
  const of = (id) => all.of(ids.find(Number.isNaN(Number(id)) ? id : Number(id)));
  const edgesOf = (id) => {
    const { nodes, from, to } = of(id);
    return from.map((local, edge) => edgeName(ids.idOf(nodes[local]), ids.idOf(nodes[to[edge]])));
  };
  /** Finishes the work, and returns the ids marked as changed. */
  const catchUp = () => {
    all.advance(Infinity);
    const changed = [...all.changed.members.subarray(0, all.changed.size)].filter((node) => ids.isAlive(node));
    all.changed.clear();
    return changed.map((node) => ids.idOf(node)).sort();
  };
  /** All that a kernel may derive from the branches with cycles, in their order. */
  const shapeOf = (id) => {
    const { nodes, weights, edgeStart, loopBranches } = of(id);
    const loopEdges = edgeStart[loopBranches];
    const edges = edgesOf(id).map((name, edge) => `${name} ${weights?.[edge] ?? 1}`);
    const cavities = nodes.slice(1).map((member, at) => {
      const shared = [...all.sharedEdges(nodes[0], at + 1)].map((edge) => edges[edge]);
      return [ids.idOf(member), shared.sort()];
    });
    return [edges.slice(0, loopEdges), edges.slice(loopEdges).sort(), cavities.sort()];
  };
  return { all, of, edgesOf, catchUp, shapeOf };
}

function expectListed(graph, { all, of, edgesOf }, expected) {
  const { ids } = graph.store;
  expect(all.fallbacks).toBe(expected.fallbacks);
  for (const id of graph.nodes()) {
    const edges = edgesOf(id);
    expect([...edges].sort()).toEqual([...expected.edges.get(id)].sort());
    const { nodes, from, to, nodeStart, edgeStart } = of(id);
    const slots = all.slotsOf(nodes[0]);
    expect(all.links.degree[nodes[0]]).toBe(nodes.length - 1);
    for (let local = 1; local < nodes.length; local++) {
      expect(all.links.neighbor[slots[local]]).toBe(nodes[local]);
      const theirs = expected.edges.get(ids.idOf(nodes[local]));
      const shared = [...all.sharedEdges(nodes[0], local)].map((edge) => edges[edge]);
      expect(shared.sort()).toEqual(edges.filter((name) => theirs.has(name)).sort());
    }
    const branchOf = (starts, index) => starts.findLastIndex((start) => start <= index);
    const strays = to.filter((end, edge) =>
      [from[edge] || end, end].some((local) => branchOf(nodeStart, local) !== branchOf(edgeStart, edge)),
    );
    expect(strays).toEqual([]);
  }
}

describe('Neighborhoods', () => {
  const history = fc.record({
    loops: fc.constantFrom(3, 4, 5),
    maxEdges: fc.constantFrom(5, 9, Infinity),
    rounds: editRounds({ nodeCount: 10, weight: fc.constantFrom(1, 1, 2), maxRounds: 40 }),
    // After some rounds the work is cut short, so that edits arrive at every stage of it.
    steps: fc.array(fc.option(fc.nat(12), { freq: 2 }), { minLength: 40, maxLength: 40 }),
  });

  it('equals a listing of all cycles and a fresh build after any edits, and marks every change', () => {
    checkProperty(history, 60, ({ loops, maxEdges, rounds, steps }) => {
      const graph = new LiveGraph();
      const live = follow(graph, loops, { maxEdges });
      let shapes = new Map();
      rounds.forEach((round, at) => {
        applyRound({ graph, apply: (events) => graph.apply(events) }, round);
        if (steps[at] !== null) return range(steps[at]).forEach(() => live.all.advance(1));
        const changed = live.catchUp();
        expectListed(graph, live, listNeighborhoods(graph, loops, maxEdges));
        const fresh = follow(copyOf(graph), loops, { maxEdges });
        fresh.catchUp();
        for (const id of graph.nodes()) {
          expect(live.shapeOf(id)).toEqual(fresh.shapeOf(id));
          if (!changed.includes(id)) expect(live.shapeOf(id)).toEqual(shapes.get(id));
        }
        shapes = new Map(graph.nodes().map((id) => [id, live.shapeOf(id)]));
      });
    });
  });

  it('splits a neighbourhood into branches, those with cycles first', () => {
    const live = follow(new LiveGraph([['o', 'a'], ...ring([...'oxyz']), ...ring([...'obc'])]), 4);
    live.catchUp();
    expect(live.of('o')).toMatchObject({ nodeStart: [1, 3, 6, 7], edgeStart: [0, 3, 7, 8], loopBranches: 2 });
  });

  it('marks only the nodes on the cycles that an edit closes', () => {
    const graph = new LiveGraph([...path(range(20)), ...star(5, [...'abc']), ...ring([6, 'x', 'y'])]);
    const live = follow(graph, 4);
    live.catchUp();
    const untouched = live.of('x');
    graph.addEdge(4, 7);
    expect(live.catchUp()).toEqual(['4', '5', '6', '7']);
    expect(live.of('x')).toBe(untouched);
  });

  it('falls back where the model refuses a neighbourhood, and drops those cycles for all their nodes', () => {
    const graph = new LiveGraph([...ring([...'oab']), ...ring([...'ocde']), ...ring([...'ofg'])]);
    const live = follow(graph, 4, { affords: ({ loopBranches }) => loopBranches <= 2 });
    live.catchUp();
    expect([live.all.fallbacks, live.of('o').loopBranches, live.of('d').loopBranches]).toEqual([1, 2, 0]);
    graph.removeEdge('f', 'g');
    live.catchUp();
    expect([live.all.fallbacks, live.of('o').loopBranches, live.of('d').loopBranches]).toEqual([0, 2, 1]);
  });

  it('follows a node that becomes a hub and ceases to be one', () => {
    const graph = new LiveGraph([...ring([...'oabcd']), ...star('o', range(MAX_LOOP_DEGREE - 2))]);
    const live = follow(graph, 5);
    const state = () => (live.catchUp(), [live.all.fallbacks, live.edgesOf('b').length]);
    expect(state()).toEqual([0, 5]);
    graph.addEdge('o', 'one more');
    expect(state()).toEqual([1, 2]);
    graph.removeNode(7);
    expect(state()).toEqual([0, 5]);
  });

  it.each([
    ['50,000 triangles on one node', () => range(50_000).flatMap((at) => clique(['hub', 2 * at, 2 * at + 1]))],
    ['50,000 nodes between two hubs', () => [...star('a', range(50_000)), ...star('b', range(50_000))]],
  ])('takes linear work on %s, in small steps', (_, edges) => {
    const graph = new LiveGraph();
    const { all } = follow(graph, 5);
    for (const edge of edges()) graph.addEdge(...edge);
    let steps = 0;
    for (; !all.isCurrent; steps++) all.advance(10_000);
    expect(steps).toBeGreaterThan(100);
    expect(steps * 10_000).toBeLessThan(1000 * graph.edgeCount);
    expect(all.links.edgeCount).toBe(graph.edgeCount);
  });
});
