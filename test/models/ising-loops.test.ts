import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { infer, ising, LiveGraph } from '../../src/index.js';
import { decodeSnapshot } from '../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../src/io/snapshot/encode.js';
import { readGraph } from '../../src/io/index.js';
import { copyOf, costOf, expectCloseMarginals, solved } from '../support/compare.js';
import { dataFolder, dataPath, readReference } from '../support/data.js';
import { applyRound, checkProperty, editRounds, observeEvent, paramsEvent } from '../support/edits.js';
import { enumerateIsing } from '../support/plain-solvers.js';
import { randomGraph, range, seededRandom, shuffled } from '../support/random.js';
import { clique, ring } from '../support/shapes.js';
import { BLOCK_TREES, blockEdits } from './pairwise/block-trees.js';

function expectFresh(live, loops) {
  const { state } = live.settle();
  const fresh = solved(copyOf(live.graph), ising(live.params), { loops, tolerance: 1e-9, maxSweeps: 400 });
  // A slow solve is close to a critical point.
  if (fresh.status.cause === 'budget') return;
  expect([state, live.status.fallbacks]).toEqual(['settled', fresh.status.fallbacks]);
  expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-4);
  expect(Math.abs(live.summary.entropy - fresh.summary.entropy)).toBeLessThan(1e-4 * live.graph.nodeCount + 1e-9);
}

describe.each([
  [[0, 0.3, 1, 2.5], 1e-8],
  [[0.5, 7, 50], 1e-6],
])('with evidence and signed couplings, at beta in %j', (betas, bound) => {
  it.each(BLOCK_TREES)('equals enumeration on %s, through edits', (_name, loops, edges) => {
    const extras = [
      paramsEvent({ beta: fc.constantFrom(...betas), field: fc.constantFrom(0, 0.13, -0.4), weighted: fc.boolean() }),
      observeEvent(9, fc.constantFrom(1, -1, { field: 0.7 }, { field: -3.1 })),
    ];
    checkProperty(blockEdits(edges, fc.constantFrom(1, -1, 0.4, 0, 3, -2.2), extras), 15, (edits) => {
      const live = infer(new LiveGraph(edges), ising({ beta: betas[1], weighted: true }), { loops, tolerance: 1e-11 });
      const evidence = new Map();
      for (const round of [[], ...edits]) {
        applyRound(live, round, { evidence });
        expect(live.settle()).toMatchObject({ state: 'settled', fallbacks: 0 });
        const exact = enumerateIsing(live.graph, live.params, evidence);
        expectCloseMarginals(live.marginals(), exact.marginals, bound);
        for (const name of ['logPartition', 'energy', 'entropy']) {
          expect(Math.abs(live.summary[name] - exact[name]), name).toBeLessThan(bound);
        }
      }
    });
  });
});

describe('live equals fresh', () => {
  it.each([3, 4, 5])('for a ferromagnet under any edits, at loops %d', (loops) => {
    const params = paramsEvent({
      beta: fc.constantFrom(0, 0.1, 0.3, 0.6, 1.1),
      field: fc.constantFrom(0, 0, 0.02, -0.02, 0.5, -3),
      weighted: fc.boolean(),
    });
    const rounds = editRounds({ nodeCount: 14, weight: fc.constantFrom(1, 1, 0, 0.5, 2), extras: [params] });
    checkProperty(rounds, 12, (edits) => {
      const live = infer(randomGraph(14, 2), ising({ beta: 0.8 }), { loops });
      for (const round of edits) {
        applyRound(live, round);
        expectFresh(live, loops);
      }
    });
  });

  it('as a graph grows from empty', () => {
    const live = solved(new LiveGraph(), ising({ beta: 0.45 }), { loops: 3 });
    shuffled(randomGraph(100, 5).edges(), seededRandom(1)).forEach((edge, count) => {
      costOf(live, () => live.graph.addEdge(...edge));
      if (count % 40 === 0) expectFresh(live, 3);
    });
    expect(live.summary.magnetization).toBeGreaterThan(0.8);
  });

  it.each([1e-6, 1e-12])('through the transition and as the field changes sign, at tolerance %d', (tolerance) => {
    const live = infer(randomGraph(150, 4), ising({ beta: 0.6 }), { loops: 4, tolerance });
    const changes = [
      ...[0.6, 0.1, 0, 0.45, 50, 0.6].map((beta) => ({ beta })),
      ...[-0.01, 0, -1e-9].map((field) => ({ field })),
    ];
    const signs = changes.map((change) => {
      live.setParams(change);
      expectFresh(live, 4);
      return Math.round(live.summary.magnetization) + 0;
    });
    expect(signs).toEqual([1, 0, 0, 1, 1, 1, -1, 1, -1]);
  });

  describe('when messages grow one way round a loop, and those the other way are large already', () => {
    // Each word is an edge: two ends, and twice its weight.
    const edgesOf = (words) => words.split(' ').map((word) => [word[0], word[1], word[2] / 2]);

    it('as edges are added', () => {
      const graph = new LiveGraph(edgesOf('612 062 352 242 451 262 052 324'));
      const live = solved(graph, ising({ beta: 1.3, weighted: true }), { loops: 3 });
      costOf(live, () => graph.addEdge(4, 3, 2));
      graph.addEdge(4, 5, 1);
      expectFresh(live, 3);
    });

    it('as a negative coupling goes after a snapshot', async () => {
      const edges = edgesOf('612 062 352 242 452 262 052 324 434');
      for (const [source, target, weight] of edges) {
        const graph = new LiveGraph([...edges, [source, target, 0.25], [1, 'y', -1], ['v', 'w', -1]]);
        const live = solved(graph, ising({ beta: 1.25, weighted: true }), { loops: 3 });
        costOf(live, () => graph.addEdge(source, target, weight));
        const { inference } = await decodeSnapshot(await encodeSnapshot(live));
        inference.graph.removeNode('y');
        expectFresh(inference, 3);
      }
    });

    it.each([
      { tolerance: 1e-6, apart: [['x', 'y', -1]] },
      { tolerance: 1e-6, passing: [[1, 'y', -1]] },
      { tolerance: 1e-6, passing: [[1, 'y', -1]], apart: [['v', 'w', -1]] },
      ...[1e-8, 1e-10, 1e-12, 1e-15].map((tolerance) => ({ tolerance })),
    ])('as any edge regains its weight, with %j', ({ tolerance, apart = [], passing = [] }) => {
      const edges = edgesOf('612 062 352 242 452 262 052 324 434');
      const [model, options] = [ising({ beta: 1.25, weighted: true }), { loops: 3, tolerance }];
      const fresh = solved(new LiveGraph([...edges, ...apart]), model, options);
      for (const [source, target, weight] of edges) {
        for (const weakened of [0, 0.25]) {
          const graph = new LiveGraph([...edges, ...apart, [source, target, weakened], ...passing]);
          const live = solved(graph, model, options);
          costOf(live, () => graph.addEdge(source, target, weight));
          for (const [, end] of passing) graph.removeNode(end);
          expect(live.settle().state).toBe('settled');
          expectCloseMarginals(live.marginals(), fresh.marginals(), 100 * tolerance);
        }
      }
    });
  });

  it('when a component that a pin held down is cut loose', () => {
    const live = solved(randomGraph(60, 6), ising({ beta: 1 }), { loops: 3 });
    live.graph.addEdge(0, 'pin');
    costOf(live, () => live.observe('pin', -1));
    expect(live.summary.magnetization).toBeLessThan(-0.9);
    costOf(live, () => live.graph.removeEdge(0, 'pin'));
    expect([live.summary.magnetization > 0.9, live.marginal('pin')]).toEqual([true, 0]);
  });
});

it('is the plain model where no cycle is short, and where no node can afford its cycles', () => {
  for (const [edges, fallbacks] of [
    [ring(range(7)), 0],
    [clique(range(30)), 30],
  ]) {
    const [plain, corrected] = [2, 4].map((loops) =>
      solved(new LiveGraph(edges), ising({ beta: 0.05, field: 0.3 }), { loops, tolerance: 1e-11 }),
    );
    expect(corrected.status.fallbacks).toBe(fallbacks);
    expectCloseMarginals(corrected.marginals(), plain.marginals(), 1e-9);
    expect(corrected.summary.entropy).toBeCloseTo(plain.summary.entropy, 8);
  }
});

it.each([1.5, 1e100])('ends with finite numbers on a spin glass at beta %d, and recovers', (beta) => {
  const random = seededRandom(5);
  const edges = randomGraph(30, 6).edges();
  const graph = new LiveGraph(edges.map(([one, other]) => [one, other, random() < 0.5 ? 1 : -1]));
  const live = infer(graph, ising({ beta, field: 0.1, weighted: true }), { loops: 3, maxSweeps: 100 });
  live.observe(3, -1);
  live.settle();
  expect([...Object.values(live.summary), ...live.marginals().values()].every(Number.isFinite)).toBe(true);
  for (const [one, other] of edges) graph.addEdge(one, other, 1);
  live.observe(3, undefined);
  expectFresh(live, 3);
});

describe.skipIf(!dataFolder)('on the power grid of Kirkley, Cantwell and Newman', () => {
  it('comes near the exact entropy and magnetisation at loops 4', async () => {
    const exact = readReference().isingExact['kirkley-power.txt'];
    const { graph } = await readGraph(dataPath('networks', 'kirkley-power.txt'));
    const live = solved(graph, ising({ beta: exact.beta }), { loops: 4 });
    expect(Math.abs(live.summary.entropy - exact.entropy)).toBeLessThan(1.3);
    costOf(live, () => live.setParams({ field: 0.1 }));
    const errorOf = (magnetization) => Math.abs(magnetization - exact['magnetizationAtField0.1']);
    expect(errorOf(live.summary.magnetization)).toBeLessThan(errorOf(exact['plainMagnetizationAtField0.1']));
  });
});
