import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { infer, LiveGraph, spectrum } from '../../../src/index.js';
import { readGraph } from '../../../src/io/index.js';
import { decodeSnapshot } from '../../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../../src/io/snapshot/encode.js';
import { copyOf, costOf, distance, expectCloseMarginals, record, solved } from '../../support/compare.js';
import { dataFolder, dataPath, readReference } from '../../support/data.js';
import { edgeName, listNeighborhoods } from '../../support/neighborhoods.js';
import { randomGraph, range, seededRandom } from '../../support/random.js';
import { clique, path, ring, star } from '../../support/shapes.js';
import { denseSpectrum, grid } from './dense.js';
import { checkLiveEqualsFresh, x } from './rounds.js';

/** Copies of a shape, each joined to the earlier ones at one node, with a few single edges and weights of both signs. */
function treeOf(shape, size, seed) {
  const random = seededRandom(seed);
  const graph = new LiveGraph([[0, 0]]);
  while (graph.nodeCount < 30) {
    const fresh = range(random() < 0.2 ? 1 : size - 1).map((at) => graph.nodeCount + at);
    const ids = [Math.floor(random() * graph.nodeCount), ...fresh];
    for (const [one, other] of shape(ids)) graph.addEdge(one, other, 3 * random() - 1);
  }
  return graph;
}

/** The last diagonal entry of a complex matrix after Gaussian elimination, which is 1 over that of its inverse. */
function lastPivot(rows) {
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  while (rows.length > 1) {
    const [[[a, b], ...top], ...rest] = rows;
    const inverse = [a, -b].map((part) => part / (a * a + b * b));
    rows = rest.map(([first, ...row]) =>
      row.map((entry, at) => times(times(first, inverse), top[at]).map((part, k) => entry[k] - part)),
    );
  }
  return rows[0][0];
}

/** The neighbourhood equations written out with dense matrices, at one point. */
function naiveDensities(graph, loops, z, sweeps = 15) {
  const { edges } = listNeighborhoods(graph, loops);
  const membersOf = (id) =>
    [...new Set([...edges.get(id)].flatMap((name) => JSON.parse(name)))].filter((k) => k !== id);
  const messages = new Map();
  const denominator = (id, without) => {
    const ids = [...membersOf(id), id];
    const holds = (name) => edges.get(id).has(name) && !edges.get(without)?.has(name);
    const entry = (k, l) => (k === l ? (messages.get(`${id}<${k}`) ?? z) : [-holds(edgeName(k, l)), 0]);
    return lastPivot(ids.map((k) => ids.map((l) => entry(k, l))));
  };
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const id of graph.nodes()) for (const to of membersOf(id)) messages.set(`${to}<${id}`, denominator(id, to));
  }
  const densityOf = ([real, imaginary]) => imaginary / Math.PI / (real ** 2 + imaginary ** 2);
  return new Map(graph.nodes().map((id) => [id, [densityOf(denominator(id))]]));
}

describe('the loop-corrected spectrum', () => {
  it.each([
    ['triangles', ring, 3, 3],
    ['K4s', clique, 4, 3],
    ['K4s', clique, 4, 4],
    ['K9s', clique, 9, 3],
    ['squares', ring, 4, 4],
    ['pentagons', ring, 5, 5],
  ])('equals dense eigenvalues on a tree of %s', (_name, shape, size, loops) => {
    for (const [seed, matrix] of ['adjacency', 'laplacian'].entries()) {
      const graph = treeOf(shape, size, seed);
      const params = { x, eta: 0.05, matrix, weighted: true };
      const live = solved(graph, spectrum(params), { loops, tolerance: 1e-12 });
      costOf(live, () => live.observe(1, 0.7));
      expect(live.status).toMatchObject({ state: 'settled', fallbacks: 0 });
      expectCloseMarginals(live.marginals(), denseSpectrum(graph, params, new Map([['1', 0.7]])).marginals, 1e-10);
    }
  });

  it.each([3, 4, 5])('solves the equations where cycles overlap, at loops %s', (loops) => {
    const graph = randomGraph(16, loops === 5 ? 3 : 4, loops);
    const live = solved(graph, spectrum({ x: [0.7], eta: 1 }), { loops, tolerance: 1e-12 });
    expectCloseMarginals(live.marginals(), naiveDensities(graph, loops, [0.7, 1]), 1e-8);
  });

  it('solves the equations at a hub whose cavities share their elimination', () => {
    const graph = randomGraph(34, 9);
    for (const id of graph.nodes()) graph.addEdge('hub', id);
    const live = solved(graph, spectrum({ x: [0.7], eta: 6 }), { loops: 3, tolerance: 1e-12 });
    expectCloseMarginals(live.marginals(), naiveDensities(graph, 3, [0.7, 6], 4), 1e-8);
  });

  it.each([
    [3, 0],
    [3, 0.5],
    [4, 0],
    [5, 0],
  ])('equals a fresh solve after random edits, at loops %s with damping %s', (loops, damping) => {
    checkLiveEqualsFresh(12, { loops, damping });
  });

  it('keeps the weight of zero modes at a tiny eta', () => {
    const graph = new LiveGraph([...ring(range(4)), ...star(0, ['a', 'b']), ...path([1, 'c', 'd'])]);
    const params = { x: [0], eta: 1e-7 };
    const live = solved(graph, spectrum(params), { loops: 4 });
    expectCloseMarginals(live.marginals(), denseSpectrum(graph, params).marginals, 1e-6 / params.eta);
  });

  it('falls back at a hub whose neighbourhood costs too much', () => {
    const wheel = new LiveGraph([...star('hub', range(600)), ...ring(range(600))]);
    const model = spectrum({ x: [1], eta: 0.5 });
    const live = solved(wheel, model, { loops: 3 });
    expect(live.status).toMatchObject({ state: 'settled', fallbacks: 1 });
    expectCloseMarginals(live.marginals(), solved(wheel, model).marginals(), 1e-5);
  });

  it('follows edits among nodes too costly for a sweep, also through a snapshot in mid-round', async () => {
    const live = solved(randomGraph(50, 30), spectrum({ x: [-1, 2], eta: 0.5 }), { loops: 3 });
    live.graph.removeNode(1);
    const engine = live.engine('test');
    for (const cold = live.status.messageUpdates; engine.solver.workspace.messageUpdates < cold + 1000;)
      engine.advance();
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    costOf(live, () => live.graph.removeNode(2));
    for (const each of [live, inference]) {
      expect(each.settle().state).toBe('settled');
      expectCloseMarginals(each.marginals(), solved(copyOf(each.graph), live.model, { loops: 3 }).marginals(), 1e-5);
    }
  });

  it('settles on a grid so fine that one node is a whole piece of work', () => {
    const graph = new LiveGraph(ring(range(3)));
    const params = { x: grid(-3, 3, 101), eta: 0.1 };
    expectCloseMarginals(
      solved(graph, spectrum(params), { loops: 3 }).marginals(),
      denseSpectrum(graph, params).marginals,
      1e-9,
    );
  });

  it('gives a repeated point its density each time, in marginals and in messages', () => {
    const graph = new LiveGraph([...ring(range(3)), ...path([0, 'a', 'b'])]);
    const params = { x: [1, -1, 1], eta: 0.3 };
    const live = solved(graph, spectrum(params), { loops: 3, tolerance: 1e-12 });
    expectCloseMarginals(live.marginals(), denseSpectrum(graph, params).marginals, 1e-10);
    const withoutReceiver = denseSpectrum(new LiveGraph(ring(range(3))), params).marginals.get('0');
    expect(distance(record(live.message$(0, 'a'))[0], withoutReceiver)).toBeLessThan(1e-10);
  });

  it('reports neighbourhoods that link too many pairs to fit in memory, and recovers when they shrink', () => {
    // Every two pages of a book lie on a square.
    const pages = range(300);
    const graph = new LiveGraph(pages.flatMap((page) => ['front', 'back'].map((cover) => [page, cover + (page % 2)])));
    const params = { x: grid(-1, 1, 10_000), eta: 1 };
    const live = solved(graph, spectrum(params), { loops: 4 });
    expect(live.status).toMatchObject({ state: 'unconverged', cause: 'error' });
    expect(live.status.error).toMatch(/10000 points on 304 nodes and \d+ linked pairs .* split x into parts/);
    costOf(live, () => pages.slice(4).forEach((page) => graph.removeNode(page)));
    expect(live.status.state).toBe('settled');
    expectCloseMarginals(live.marginals(), denseSpectrum(graph, params).marginals, 1e-6);
  });

  it('keeps an edit local', () => {
    const graph = randomGraph(40_000, 3);
    const live = solved(graph, spectrum({ x: [0.5], eta: 0.5 }), { loops: 3, tolerance: 1e-4 });
    const cold = live.status.messageUpdates;
    const [one, other] = graph.neighbors(graph.nodes().find((id) => graph.neighbors(id).length > 1));
    expect(costOf(live, () => graph.addEdge(one, other))).toBeLessThan(cold / 100);
  });

  it.skipIf(!dataFolder)('is close to the exact spectrum of PGP', async () => {
    const { graph } = await readGraph(dataPath('networks', 'PGPgiantcompo.graph'));
    const rows = readReference().spectrum['PGPgiantcompo.graph'];
    const live = solved(graph, spectrum({ x: rows.map((row) => row.x), eta: 0.05 }), { loops: 3, tolerance: 1e-2 });
    const sum = (term) => rows.reduce((total, row, at) => total + term(row, live.summary.density[at]), 0);
    expect(sum(({ exact }, density) => Math.abs(density - exact)) / sum(({ exact }) => exact)).toBeLessThan(0.06);
    expect(live.status.fallbacks).toBe(0);
  });

  it.skipIf(!dataFolder)('matches the results of Cantwell and Newman', async () => {
    const { graph, diagonal } = await readGraph(dataPath('networks', 'cantwell-laplacian.txt'), { weighted: true });
    const lines = readFileSync(dataPath('networks', 'cantwell-laplacian.out2.txt'), 'utf8').trim().split('\n');
    const rows = lines.filter((_, at) => at % 10 === 0).map((line) => line.split(' ').map(Number));
    const live = infer(graph, spectrum({ x: rows.map(([point]) => point), eta: 0.05, weighted: true }), { loops: 4 });
    for (const [id, value] of diagonal) live.observe(id, value);
    live.settle();
    const expected = rows.map(([, density]) => density);
    expect(distance(live.summary.density, expected)).toBeLessThan(1e-3);
  });
});

it.each([2, 3])('comes back from a snapshot with no work, at loops %s', async (loops) => {
  const live = solved(randomGraph(100, 5), spectrum({ x, eta: 0.2 }), { loops });
  costOf(live, () => [live.graph.removeNode(3), live.observe(4, 1)]);
  const { inference } = await decodeSnapshot(await encodeSnapshot(live));
  expect([inference.summary, inference.settle().messageUpdates]).toEqual([live.summary, 0]);
  for (const each of [live, inference]) costOf(each, () => each.graph.addEdge(1, 2));
  expectCloseMarginals(inference.marginals(), live.marginals(), 1e-5);
});
