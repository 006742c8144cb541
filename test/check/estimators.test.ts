// Each estimator against enumeration or dense eigenvalues, and its error bars against what they claim.
import { describe, expect, it } from 'vitest';
import { sampleStates } from '../../src/check/discrete/gibbs.js';
import { check } from '../../src/check/index.js';
import { asDiscrete } from '../../src/check/ising/as-discrete.js';
import { sampleSpins } from '../../src/check/ising/sample.js';
import { branchesOf } from '../../src/check/ising/spins.js';
import { copyNetwork } from '../../src/check/network.js';
import { FactorGraph, factors, ising, LiveGraph, pairwise, percolation, spectrum } from '../../src/index.js';
import { Random } from '../../src/models/common/random.js';
import { enumerate, randomBatch } from '../models/factors/enumeration.js';
import { drawnFactors, enumerate as enumeratePairwise, statesOf } from '../models/pairwise/support.js';
import { denseSpectrum } from '../models/spectrum/dense.js';
import { directed } from '../support/arcs.js';
import { distance, solved } from '../support/compare.js';
import { enumerateIsing } from '../support/plain-solvers.js';
import { randomGraph, range, seededRandom } from '../support/random.js';
import { clique, componentsOf, ring } from '../support/shapes.js';
import { expectHonest, finish } from './support.js';

const SEEDS = range(200);
const KITE = [...clique([0, 1, 2, 3]), [3, 4, 2], [4, 5, 0.5], [5, 6, 1], [6, 4, 3], [7, 8, 1]];

function observing(live, evidence) {
  for (const [id, value] of evidence) live.observe(id, value);
  live.settle();
  return live;
}

function worstDistance(found, marginals) {
  return Math.max(...[...marginals].map(([id, marginal]) => distance(found.marginal(id).estimate, marginal)));
}

/** Calls `visit` with each subset of the edges, as a graph, and its probability. */
function forEachOccupation(graph, chanceOf, visit) {
  const edges = graph.edges();
  for (const bits of range(2 ** edges.length)) {
    const isKept = (at) => (bits >> at) & 1;
    const kept = new LiveGraph([...graph.nodes().map((id) => [id, id]), ...edges.filter((_, at) => isKept(at))], {
      directed: graph.directed,
    });
    visit(
      kept,
      edges.reduce((product, [, , w], at) => product * (isKept(at) ? chanceOf(w) : 1 - chanceOf(w)), 1),
    );
  }
}

function reachedFrom(graph, id) {
  const reached = new Set([id]);
  for (const each of reached) for (const other of graph.outNeighbors(each)) reached.add(other);
  return [...reached];
}

/** Each node's probability of being in the giant cluster, with ties shared out. */
function exactPercolation(graph, chanceOf) {
  const marginals = new Map(graph.nodes().map((id) => [id, 0]));
  forEachOccupation(graph, chanceOf, (kept, probability) => {
    const reaches = new Map(kept.nodes().map((id) => [id, reachedFrom(kept, id)]));
    const sizeOf = (id) => reaches.get(id).filter((other) => reaches.get(other).includes(id)).length;
    const largest = Math.max(...kept.nodes().map(sizeOf));
    const leaders = graph.directed && largest === 1 ? [] : kept.nodes().filter((id) => sizeOf(id) === largest);
    for (const id of leaders.flatMap((leader) => reaches.get(leader))) {
      marginals.set(id, marginals.get(id) + probability / leaders.length);
    }
  });
  return marginals;
}

const meanOf = (marginals) => [...marginals.values()].reduce((sum, value) => sum + value) / marginals.size;

describe.each([
  ['weighted edges', new LiveGraph(KITE)],
  ['arcs', directed([...ring([0, 1, 2]), [2, 1], [2, 3], ...ring([3, 4, 5]), [5, 6, 2], [7, 0], [4, 0, 0.5]])],
])('percolation on %s', (label, graph) => {
  const marginals = exactPercolation(graph, (weight) => 1 - 0.45 ** weight);
  const live = solved(graph, percolation({ p: 0.55, weighted: true }));

  it('matches enumeration at every node', async () => {
    expect(worstDistance(await check(live), marginals)).toBeLessThan(0.01);
  });

  it('has honest error bars', async () => {
    const found = await Promise.all(SEEDS.map((seed) => check(live, { seed, effort: 0.005 })));
    expectHonest(
      found.map(({ summary }) => ({ ...summary, truth: meanOf(marginals) })),
      `percolation ${label}`,
    );
    expectHonest(
      found.map((each) => ({ ...each.marginal(4), truth: marginals.get('4') })),
      `percolation node ${label}`,
    );
  });
});

describe('the Ising model', () => {
  const signed = new LiveGraph(KITE.map(([one, other, weight], at) => [one, other, at % 4 === 1 ? -weight : weight]));
  const evidence = new Map<string, unknown>([
    ['0', -1],
    ['5', { field: 0.7 }],
  ]);
  const params = { beta: 0.4, field: 0.2, weighted: true };

  function spinsOf(graph, field, pins = new Map()) {
    const network = copyNetwork(graph, true);
    const fieldAt = (id) => (pins.get(id) === -1 ? -Infinity : params.beta * (field + (pins.get(id)?.field ?? 0)));
    const couplings = network.weights.map((weight) => params.beta * weight);
    return { network, couplings, fields: Float64Array.from(graph.nodes(), fieldAt) };
  }

  const sample = (spins, seed, budget) =>
    finish(sampleSpins(spins, finish(branchesOf(spins)), budget, new Random(seed)));

  it('is summed exactly where that is cheap', async () => {
    const found = await check(observing(solved(signed, ising(params)), evidence));
    expect(found.method).toBe('elimination');
    expect(worstDistance(found, enumerateIsing(signed, params, evidence).marginals)).toBeLessThan(1e-12);
  });

  it.each([
    ['a ferromagnet', new LiveGraph(KITE), new Map()],
    ['signed couplings with evidence', signed, evidence],
  ])('is sampled rightly for %s, with honest error bars', (label, graph, pins) => {
    const { marginals } = enumerateIsing(graph, params, pins);
    const spins = spinsOf(graph, params.field, pins);
    expect(distance([...sample(spins, 0, 2e7).nodes.means], [...marginals.values()])).toBeLessThan(0.01);
    const truth = 2 * meanOf(marginals) - 1;
    expectHonest(
      SEEDS.map((seed) => ({ ...sample(spins, seed, 2e5).figures[0], truth })),
      `ising ${label}`,
    );
  });

  it('takes the up branch of a magnet with no field as its largest random cluster', () => {
    const graph = new LiveGraph(KITE.slice(0, -1));
    let [sum, total] = [0, 0];
    forEachOccupation(
      graph,
      (weight) => 1 - Math.exp(-2 * params.beta * weight),
      (kept, probability) => {
        const clusters = componentsOf(kept);
        total += probability * 2 ** clusters.length;
        if (clusters[0].length > 1) sum += (probability * 2 ** clusters.length * clusters[0].length) / graph.nodeCount;
      },
    );
    const spins = spinsOf(graph, 0);
    expectHonest(
      SEEDS.map((seed) => ({ ...sample(spins, seed, 2e5).figures[0], truth: sum / total })),
      'ising branch',
    );
  });

  it("is sampled rightly by Gibbs's chains, with honest error bars", () => {
    const model = asDiscrete(spinsOf(signed, params.field, evidence));
    const ups = [...enumerateIsing(signed, params, evidence).marginals.values()];
    const run = (seed, budget) => finish(sampleStates(model, budget, new Random(seed)));
    expect(
      distance(
        [...run(0, 5e6).means],
        ups.flatMap((up) => [1 - up, up]),
      ),
    ).toBeLessThan(0.01);
    const trials = SEEDS.map((seed) => run(seed, 1e5));
    expectHonest(
      trials.map(({ means, errors }) => ({ estimate: means[7], standardError: errors[7], truth: ups[3] })),
      'gibbs',
    );
  });
});

describe('spectra', () => {
  const weighted = (graph) => new LiveGraph(graph.edges().map(([one, other], at) => [one, other, (at % 5) - 1.5]));

  it.each(['adjacency', 'laplacian'])('match dense eigenvalues at every node of a small %s matrix', async (matrix) => {
    const graph = weighted(randomGraph(30, 4));
    const params = { x: [-2, -0.5, 0, 1, 40], eta: 0.05, matrix, weighted: true };
    const diagonals = new Map([['3', 2.5]]);
    const found = await check(observing(solved(graph, spectrum(params)), diagonals));
    const { density, marginals } = denseSpectrum(graph, params, diagonals);
    expect(
      distance(
        found.points.map(({ estimate }) => estimate),
        density,
      ),
    ).toBeLessThan(1e-3);
    for (const [id, truth] of marginals) {
      const { estimate, standardError } = found.marginal(id);
      truth.forEach((value, at) => expect(Math.abs(estimate[at] - value)).toBeLessThan(standardError[at] + 1e-9));
    }
  });

  it('have honest error bars from random vectors', async () => {
    const graph = randomGraph(120, 4);
    const params = { x: [-1, 0.4], eta: 0.1 };
    const { density } = denseSpectrum(graph, params);
    const live = solved(graph, spectrum(params));
    const trialsAt = async (effort) =>
      (await Promise.all(SEEDS.map((seed) => check(live, { seed, effort })))).flatMap(({ points }) =>
        points.map((point, at) => ({ ...point, truth: density[at] })),
      );
    expectHonest(await trialsAt(0.012), 'lanczos');
    // With the work for only one block of vectors, the error is an upper bound.
    const rough = await trialsAt(0.002);
    const misses = rough.filter(({ estimate, standardError, truth }) => Math.abs(estimate - truth) > 2 * standardError);
    expect(misses.length / rough.length).toBeLessThan(0.05);
  });
});

describe('exact sums', () => {
  it.each(['mild', 'zeros', 'extreme'])('match enumeration of pairwise models with %s tables', async (kind) => {
    let compared = 0;
    for (const seed of range(kind === 'zeros' ? 200 : 30)) {
      const edges = [...randomGraph(7, 2, seed).edges(), ...ring([1, 2, 3])].map(([one, other], at) => [
        one,
        other,
        1 + (at % 2),
      ]);
      const graph = new LiveGraph(edges, { directed: seed % 3 === 0 });
      const params = { states: statesOf, ...drawnFactors(kind, seed), mode: seed % 2 ? 'sum' : 'max', weighted: true };
      const evidence = new Map<string, unknown>([
        ['2', 1],
        ['3', [1, 0.2, 3]],
      ]);
      const live = observing(solved(graph, pairwise(params), { maxSweeps: 50 }), evidence);
      const [found, exact] = [await check(live), enumeratePairwise(graph, params, evidence)];
      if (live.status.state === 'contradiction') continue;
      if (exact === undefined) {
        expect(found).toMatchObject({ verdict: 'differs', reason: expect.stringContaining('no assignment') });
        continue;
      }
      compared++;
      expect(worstDistance(found, exact.marginals)).toBeLessThan(1e-9);
      expect(found.summary.estimate).toBeCloseTo(exact.summary.logPartition, 8);
    }
    expect(compared).toBeGreaterThan(3);
  });

  it('raise a shared table to each weight, and turn a listed one as it is given', async () => {
    const graph = new LiveGraph(KITE);
    const params = {
      states: 2,
      potential: [
        [3, 1],
        [2, 4],
      ],
      weighted: true,
    };
    const listed = [
      {
        source: 6,
        target: 4,
        potential: [
          [1, 5],
          [2, 1],
        ],
      },
    ];
    const turned = [
      {
        source: 4,
        target: 6,
        potential: [
          [1, 2],
          [5, 1],
        ],
      },
    ];
    const found = await check(solved(graph, pairwise({ ...params, edges: listed })));
    expect(worstDistance(found, enumeratePairwise(graph, { ...params, edges: turned }).marginals)).toBeLessThan(1e-12);
  });

  it.each(['sum', 'max'])('match enumeration of factor graphs in mode %s', async (mode) => {
    const random = seededRandom(3);
    let [net, evidence, compared] = [new FactorGraph(), new Map(), 0];
    for (let round = 0; round < 250; round++) {
      ({ after: net, seen: evidence } = randomBatch(net, evidence, random, { zeros: 0.02, most: 8 }));
      const live = observing(solved(net, factors({ exact: false, mode }), { maxSweeps: 20 }), evidence);
      const found = await check(live);
      live.dispose();
      if (found.nodes === undefined) continue;
      compared++;
      const exact = enumerate(net, evidence, { mode });
      expect(worstDistance(found, exact.marginals)).toBeLessThan(1e-9);
      expect(found.summary.estimate).toBeCloseTo(exact.logPartition, 8);
    }
    expect(compared).toBeGreaterThan(30);
  });

  it('take a long noisy OR and a long parity as chains', async () => {
    const net = new FactorGraph();
    const ids = range(14);
    for (const id of ids) {
      net.addVariable(id, 2);
      net.addFactor(`own ${id}`, [id], [1, 0.1 + id / 20]);
    }
    net.addFactor('or', ids, {
      noisyOr: ids.slice(1).map((id) => id / 30),
      leak: 0.1,
      on: ids.map((id) => Number(id % 3 > 0)),
    });
    net.addFactor('odd', ids.slice(0, 13), { parity: 'odd' });
    const found = await check(solved(net, factors({ exact: false })));
    expect(worstDistance(found, enumerate(net).marginals)).toBeLessThan(1e-12);
  });
});
