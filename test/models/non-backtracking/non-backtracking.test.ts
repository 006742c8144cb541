import { Subscription } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { infer, ising, LiveGraph, nonBacktracking, percolation } from '../../../src/index.js';
import { readGraph } from '../../../src/io/index.js';
import { decodeSnapshot } from '../../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../../src/io/snapshot/encode.js';
import { copyOf, costOf, expectCloseMarginals, record, solved } from '../../support/compare.js';
import { dataFolder, dataPath, readReference } from '../../support/data.js';
import { applyRound, checkProperty, editRounds } from '../../support/edits.js';
import { randomGraph, range, seededRandom } from '../../support/random.js';
import { randomRegularGraph } from '../../support/regular.js';
import { clique, componentsOf, path, ring, star } from '../../support/shapes.js';
import { powerSolution } from './power.js';

const named = (prefix, count) => range(count).map((at) => `${prefix}${at}`);
const solvedEdges = (edges, options) => solved(new LiveGraph(edges), nonBacktracking(), options);
const eigenvalueOf = (edges) => solvedEdges(edges).summary.eigenvalue;
const addAll = (graph, edges) => edges.forEach((edge) => graph.addEdge(...edge));

/** Draws each edge out into a chain of `length` edges. */
function subdivided(edges, length) {
  return edges.flatMap(([one, other]) => path([one, ...named(`${one}-${other}-`, length - 1), other]));
}

function lattice(rows, columns) {
  return range(rows * columns).flatMap((at) => [
    ...(at % columns > 0 ? [[at - 1, at]] : []),
    ...(at >= columns ? [[at - columns, at]] : []),
  ]);
}

function expectFresh(live) {
  expect(live.settle().state).toBe('settled');
  const fresh = solved(copyOf(live.graph), nonBacktracking(), { tolerance: 1e-9 });
  expect(live.summary.eigenvalue).toBeCloseTo(fresh.summary.eigenvalue, 8);
  expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-5);
}

/** Adds or removes one edge, mostly within one of four groups of 300 ids, which keep a mean degree of about 3. */
function editAtRandom(graph, random) {
  const pick = (count) => Math.floor(random() * count);
  const group = 300 * pick(4);
  const node = group + pick(300);
  const neighbors = graph.hasNode(node) ? graph.neighbors(node) : [];
  const roll = random();
  if (roll < 0.01) addAll(graph, clique(named('k', 4 + pick(6))));
  else if (roll < 0.03) graph.removeNode(`k${pick(9)}`);
  else if (roll < 0.031) graph.addEdge(node, random() < 0.5 ? 'k0' : pick(1200));
  else if (roll < 0.06) graph.removeNode(node);
  else if (neighbors.length > 3) graph.removeEdge(node, neighbors[pick(neighbors.length)]);
  else graph.addEdge(node, group + pick(300));
}

describe('the eigenvalue', () => {
  it.each([
    ['no nodes', [], 0],
    ['a forest', [...star('hub', range(50)), ...path(named('p', 5000))], 0],
    ['a ring', ring(range(5000)), 1],
    ['a ring with trees', [...ring(range(4)), ...path([0, ...named('p', 100)]), ...star(1, named('s', 9))], 1],
  ])('of %s shows no transition', (_name, edges, eigenvalue) => {
    expect(solvedEdges(edges).summary).toEqual({ eigenvalue, percolationThreshold: 1, criticalBeta: Infinity });
  });

  it('is d − 1 on regular graphs, bipartite ones too', () => {
    expect(solved(randomRegularGraph(1000, 3), nonBacktracking()).summary).toEqual({
      eigenvalue: 2,
      percolationThreshold: 0.5,
      criticalBeta: Math.atanh(0.5),
    });
    expect(eigenvalueOf(named('a', 6).flatMap((id) => star(id, named('b', 6))))).toBe(5);
  });

  it('is right on periodic graphs and long chains', () => {
    expect(eigenvalueOf(named('a', 3).flatMap((id) => star(id, named('b', 9))))).toBeCloseTo(4, 10);
    const figureOfEight = [...ring(['x', ...named('a', 4999)]), ...ring(['x', ...named('b', 4999)])];
    expect(eigenvalueOf(figureOfEight) ** 5000).toBeCloseTo(3, 7);
    const edges = [...clique(range(5)), ...path([0, 'a', 'b', 1]), ...ring(['a', 'c', 'd'])];
    const { eigenvalue } = powerSolution(new LiveGraph(edges));
    for (const length of [3, 1000])
      expect(eigenvalueOf(subdivided(edges, length)) ** length).toBeCloseTo(eigenvalue, 7);
  });

  it('settles on lattices in about as many sweeps as they are long', () => {
    for (const edges of [lattice(60, 60), lattice(2, 400)]) {
      const { status, summary } = solvedEdges(edges, { maxSweeps: 1000 });
      expect(status.state).toBe('settled');
      expect(Math.ceil(summary.eigenvalue) - summary.eigenvalue).toBeLessThan(0.01);
    }
  });

  it('says when the budget ran out', () => {
    const { status, summary } = solvedEdges(lattice(60, 60), { maxSweeps: 3 });
    expect(status).toMatchObject({ state: 'unconverged', cause: 'budget' });
    expect(summary.eigenvalue).toBeCloseTo(2.95, 1);
  });

  it('marks where percolation and magnetisation set in', () => {
    const graph = randomGraph(5000, 5);
    const { percolationThreshold, criticalBeta } = solved(graph, nonBacktracking()).summary;
    const orderAt = (factor) => [
      solved(graph, percolation({ p: factor * percolationThreshold })).summary.giantFraction,
      solved(graph, ising({ beta: factor * criticalBeta })).summary.magnetization,
    ];
    expect(Math.max(...orderAt(0.97))).toBeLessThan(1e-4);
    expect(Math.min(...orderAt(1.03))).toBeGreaterThan(0.03);
  });

  it.skipIf(!dataFolder)('matches the reference values', async () => {
    for (const [name, expected] of Object.entries(readReference().nonBacktrackingEigenvalue)) {
      const [file, part] = name.split(', ');
      const { graph } = await readGraph(dataPath('networks', file));
      if (part) for (const id of componentsOf(graph).slice(1).flat()) graph.removeNode(id);
      expect(solved(graph, nonBacktracking()).summary.eigenvalue).toBeCloseTo(expected, 6);
    }
  });
});

describe('under edits', () => {
  it('equals powers of the matrix', () => {
    checkProperty(editRounds({ nodeCount: 14, maxRounds: 16 }), 60, (rounds) => {
      const live = solvedEdges([], { tolerance: 1e-9 });
      for (const round of rounds) {
        applyRound(live, round);
        expect(live.settle().state).toBe('settled');
        const expected = powerSolution(live.graph);
        expect(live.summary.eigenvalue).toBeCloseTo(expected.eigenvalue, 9);
        expectCloseMarginals(live.marginals(), expected.marginals, 1e-7);
      }
    });
  });

  it('equals a fresh solve while large components vie for the lead', () => {
    const random = seededRandom(1);
    const live = solvedEdges([]);
    for (let round = 0; round < 160; round++) {
      for (let edits = random() ** 4 * 100; edits > 0; edits--) editAtRandom(live.graph, random);
      expectFresh(live);
    }
  });

  it('publishes under a feed that never pauses, and is right when it ends', () => {
    const random = seededRandom(2);
    let [time, task] = [0, () => {}];
    const scheduler = { now: () => time++, schedule: (next) => ((task = next), new Subscription()) };
    const live = infer(new LiveGraph(), nonBacktracking(), { scheduler, timeSlice: 6, maxLatency: 40 });
    const summaries = record(live.summary$);
    for (let burst = 0; burst < 30; burst++) {
      for (let slice = 0; slice < 100; slice++) {
        editAtRandom(live.graph, random);
        task();
      }
      expectFresh(live);
    }
    expect(summaries.length).toBeGreaterThan(60);
  });

  it('follows the lead as a component is overtaken and deleted', () => {
    const live = solvedEdges([...clique(named('a', 5)), ...clique(named('b', 4)), ...ring(named('c', 3))]);
    const after = (edit) => {
      costOf(live, () => edit(live.graph));
      return [live.summary.eigenvalue, ...['a0', 'b0', 'c0'].map((id) => +((live.marginal(id) ?? 0) ** 2).toFixed(9))];
    };
    expect(after((graph) => addAll(graph, clique(named('b', 5))))).toEqual([3, 0.1, 0.1, 0]);
    expect(after((graph) => addAll(graph, clique(named('b', 8))))).toEqual([6, 0, 0.125, 0]);
    expect(after((graph) => named('b', 8).forEach((id) => graph.removeNode(id)))).toEqual([3, 0.2, 0, 0]);
    expect(after((graph) => named('a', 5).forEach((id) => graph.removeNode(id)))).toEqual([1, 0, 0, 0.333333333]);
  });

  it('finds a new leader far away in the same component', () => {
    const ladder = lattice(2, 200);
    const live = solvedEdges([...ladder, ...clique([0, ...named('a', 8)]), ...clique([399, ...named('b', 7)])]);
    for (const id of named('a', 2)) live.graph.removeNode(id);
    expectFresh(live);
    expect(live.marginal('b0')).toBeGreaterThan(0.3);
  });

  it('is local in a component that cannot lead, however large', () => {
    const graph = randomGraph(20_000, 4);
    addAll(graph, [...clique(named('k', 9)), ...path(named('p', 10_000))]);
    const live = solved(graph, nonBacktracking());
    const updates = record(live.updates$);
    for (const id of range(50)) {
      expect(costOf(live, () => graph.addEdge(id, id + 100))).toBeLessThan(500);
      expect(costOf(live, () => graph.removeNode(id + 200))).toBeLessThan(500);
    }
    expect(costOf(live, () => graph.addEdge('p0', 'p9999'))).toBeLessThan(10);
    expect(updates.flatMap(({ changed }) => [...changed.keys()])).toEqual([]);
    addAll(graph, clique(range(12)));
    expectFresh(live);
    expect(live.summary.eigenvalue).toBeGreaterThan(10);
  });

  it('starts warm in the leading component', () => {
    const live = solved(randomGraph(10_000, 6), nonBacktracking());
    const cold = live.status.messageUpdates;
    expect(costOf(live, () => live.graph.addEdge(1, 2))).toBeLessThan(0.9 * cold);
    expectFresh(live);
  });
});

it('gives as a message the sender’s centrality without the receiver’s part', () => {
  const live = solvedEdges([...clique(range(4)), ...path([0, 'a', 'b', 1]), ...path(['a', 'c', 'd'])]);
  for (const { from, to, value } of powerSolution(live.graph).messages) {
    expect(record(live.message$(from, to))[0]).toBeCloseTo(value, 6);
  }
});

it('comes back from a snapshot, and from a snapshot of that, without solving', async () => {
  const live = solved(randomGraph(300, 4), nonBacktracking());
  costOf(live, () => live.graph.removeNode(0));
  const restored = async (original) => (await decodeSnapshot(await encodeSnapshot(original))).inference;
  const inference = await restored(await restored(live));
  const messages = (each) => live.graph.edges().map(([from, to]) => record(each.message$(from, to))[0]);
  expect([inference.status.messageUpdates, messages(inference)]).toEqual([0, messages(live)]);
  expect(inference.marginals()).toEqual(live.marginals());
  expect(inference.summary.eigenvalue).toBeCloseTo(live.summary.eigenvalue, 10);
  inference.graph.removeNode(1);
  expectFresh(inference);
});

it('finishes a round that was open in a snapshot', async () => {
  const live = solved(randomGraph(300, 4), nonBacktracking());
  addAll(live.graph, clique(range(8)));
  expectFresh((await decodeSnapshot(await encodeSnapshot(live))).inference);
});

it('refuses parameters, evidence and loops', () => {
  expect(() => nonBacktracking({ p: 1 })).toThrow('unknown key "p"');
  expect(() => solvedEdges([]).observe(1, 1)).toThrow('nonBacktracking takes none');
  expect(() => solvedEdges([], { loops: 3 })).toThrow('no loop correction');
});
