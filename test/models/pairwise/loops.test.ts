import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { infer, LiveGraph, pairwise } from '../../../src/index.js';
import { costOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { checkProperty } from '../../support/edits.js';
import { randomGraph, range } from '../../support/random.js';
import { path, ring } from '../../support/shapes.js';
import { BLOCK_TREES, blockEdits } from './block-trees.js';
import { solveByNeighborhoods } from './neighborhood-solver.js';
import {
  different,
  drawnFactors,
  expectCloseSummary,
  expectExact,
  expectExactThrough,
  modelEvents,
  same,
  statesOf,
} from './support.js';

describe('where no primitive cycle is longer than loops', () => {
  describe.each([
    ['mild', 'tied'],
    ['zeros', 'extreme', 'mild'],
  ])('with %s and %s tables', (...kinds) => {
    it.each(BLOCK_TREES)('equals enumeration on %s in both modes, through edits', (_name, loops, edges) => {
      checkProperty(blockEdits(edges, fc.constantFrom(1, 2), modelEvents(9, kinds)), 12, (edits) => {
        const model = pairwise({ states: statesOf, ...drawnFactors(kinds[0], edits.length) });
        const live = infer(new LiveGraph(edges), model, { loops, tolerance: 1e-11 });
        expectExactThrough(live, [[], ...edits]);
      });
    });
  });

  it.each(['sum', 'max'])('is exact on K4s at loops 3, in %s mode', (mode) => {
    const model = pairwise({ states: statesOf, ...drawnFactors('tied', 4), mode });
    expectExact(infer(new LiveGraph(BLOCK_TREES[2][2]), model, { loops: 3, tolerance: 1e-11 }));
  });

  it('finds that a triangle has no two-colouring, which plain messages miss, and recovers', () => {
    const graph = new LiveGraph(ring(range(3)));
    const model = pairwise({ states: 2, potential: different(2) });
    const live = solved(graph, model, { loops: 3 });
    expect([solved(graph, model).status.state, live.status.state]).toEqual(['settled', 'contradiction']);
    graph.removeEdge(0, 1);
    expectExact(live);
  });

  it('counts the colourings of 1,000 triangles and 2,000 leaves at one hub, in linear work', () => {
    const edges = [
      ...range(1000).flatMap((at) => ring(['hub', `a${at}`, `b${at}`])),
      ...range(2000).map((at) => ['hub', at]),
    ];
    const live = solved(new LiveGraph(edges), pairwise({ states: 3, potential: different(3) }), { loops: 3 });
    expect(live.status).toMatchObject({ state: 'settled', fallbacks: 0 });
    expect(live.summary.entropy).toBeCloseTo(Math.log(3) + 3000 * Math.LN2, 6);
    expect(live.status.messageUpdates).toBeLessThan(10_000 * 4);
  });
});

describe('on any graph', () => {
  it.each([
    [3, 14, 4],
    [4, 14, 3.2],
    [5, 16, 2.75],
  ])('solves the equations as enumeration of each neighbourhood does, at loops %d', (loops, nodes, degree) => {
    for (const seed of range(4)) {
      const graph = randomGraph(nodes, degree, seed);
      const potential = (source, target) => [
        [1 + Number(source) / 10, 0.7],
        [1, 1 + Number(target) / 10],
      ];
      const live = solved(graph, pairwise({ states: 2, potential, prior: [2, 1] }), { loops, tolerance: 1e-11 });
      const { marginals, summary } = solveByNeighborhoods(graph, live.params, loops);
      expect(live.status).toMatchObject({ state: 'settled', fallbacks: 0 });
      expectCloseMarginals(live.marginals(), marginals, 1e-8);
      expectCloseSummary(live.summary, summary, 1e-8);
    }
  });

  it('keeps an edit local', () => {
    const strip = [...path(range(1500)), ...range(1498).map((at) => [at, at + 2])];
    const live = solved(new LiveGraph(strip), pairwise({ states: 2, potential: same(2, 0.7), prior: [2, 1] }), {
      loops: 4,
    });
    expect(costOf(live, () => live.graph.removeEdge(700, 701))).toBeLessThan(live.status.messageUpdates / 50);
  });
});
