import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { infer, ising, LiveGraph, pairwise } from '../../../src/index.js';
import { costOf, expectCloseMarginals, record, solved } from '../../support/compare.js';
import { checkProperty, editRounds, observeEvent, paramsEvent } from '../../support/edits.js';
import { randomGraph, range, seededRandom, shuffled } from '../../support/random.js';
import { clique, path, ring, star } from '../../support/shapes.js';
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

describe('on forests', () => {
  it.each([
    [['mild', 'tied'], {}],
    [['zeros'], {}],
    [['extreme'], {}],
    [['mild', 'zeros', 'extreme'], {}],
    [['mild', 'zeros', 'extreme'], { damping: 0.5 }],
  ])('equals enumeration in both modes through edits and retractions, with %j tables and %j', (kinds, options) => {
    const extras = modelEvents(8, kinds, [0, 1, 0.3, 2, 1e-250]);
    checkProperty(editRounds({ nodeCount: 8, weight: fc.constantFrom(1, 2, -3), extras }), 30, (edits) => {
      const model = pairwise({ states: statesOf, ...drawnFactors(kinds[0], 1) });
      const live = infer(new LiveGraph(), model, { tolerance: 1e-11, ...options });
      expectExactThrough(live, edits, { forest: true });
    });
  });

  it('raises a shared asymmetric table to the weight', () => {
    const potential = fc.constantFrom(
      [
        [3, 1],
        [0.2, 2],
      ],
      [
        [1e-30, 1],
        [5, 1e40],
      ],
    );
    const extras = [
      paramsEvent({ potential, weighted: fc.boolean(), prior: fc.constantFrom([1, 3], [2, 0], null) }),
      observeEvent(8, fc.constantFrom(1, [0.2, 0.7])),
    ];
    checkProperty(editRounds({ nodeCount: 8, weight: fc.constantFrom(1, 0, 0.5, -2, 30), extras }), 30, (edits) => {
      const model = pairwise({ states: 2, potential: same(2, 0.4), weighted: true });
      const live = infer(new LiveGraph(), model, { tolerance: 1e-11 });
      expectExactThrough(live, edits, { forest: true });
    });
  });

  it.each([0.5, 0])('weighs 50,000 leaves against 50,001 at a hub, in linear work (off-diagonal %d)', (off) => {
    const leaves = 100_001;
    const prior = (id) => (id === 'hub' ? undefined : Number(id) < 50_000 ? [0.9, 0.1] : [0.1, 0.9]);
    const live = solved(
      new LiveGraph(star('hub', range(leaves))),
      pairwise({ states: 2, potential: same(2, off), prior }),
    );
    const [likely, unlikely] = [0.9 + 0.1 * off, 0.1 + 0.9 * off];
    expect(live.marginal('hub')[1]).toBeCloseTo(likely / (likely + unlikely), 8);
    expect(live.summary.logPartition).toBeCloseTo(50_000 * Math.log(likely * unlikely) + Math.log(1 + off), 3);
    expect(live.status.messageUpdates).toBeLessThan(2 * leaves * 6);
  });

  it('carries odds of 1e-3000 along a chain, where they meet their match', () => {
    const prior = (id) => (Number(id) < 10 ? [1, 1e-300] : [1e-300, 1]);
    const live = solved(new LiveGraph(path(range(20))), pairwise({ states: 2, potential: same(2), prior }));
    for (const id of range(20)) expect(live.marginal(id)[0]).toBeCloseTo(0.5, 9);
    expect(live.summary.logPartition).toBeCloseTo(Math.LN2 - 3000 * Math.LN10, 6);
  });

  it('carries a pin along a shuffled path of 20,000 nodes and takes it back, in linear work', () => {
    const count = 20_000;
    const edges = shuffled(path(range(count)), seededRandom(2));
    const live = solved(new LiveGraph(edges), pairwise({ states: 2, potential: different(2) }));
    expect(costOf(live, () => live.observe(0, 1))).toBeLessThan(10 * count);
    expect(live.marginal(count - 1)).toEqual([1, 0]);
    expect(costOf(live, () => live.observe(0, undefined))).toBeLessThan(20 * count);
    expect(live.marginal(count - 1)).toEqual([0.5, 0.5]);
  });

  it('gives as a message the marginal of the sender without the receiver', () => {
    const model = pairwise({ states: statesOf, ...drawnFactors('zeros', 3) });
    const live = solved(new LiveGraph(path([2, 1, 3])), model);
    const without = solved(new LiveGraph([[2, 1]]), model);
    expectCloseMarginals(new Map([['1', record(live.message$(1, 3))[0]]]), new Map([['1', without.marginal(1)]]), 1e-9);
  });
});

describe('on loopy graphs', () => {
  it.each([
    ['a ring', ring(range(6))],
    ['K5', clique(range(5))],
  ])('reports a contradiction on %s, and recovers in full', (_name, edges) => {
    const live = solved(new LiveGraph([...edges, ['x', 'y']]), pairwise({ states: 2, potential: same(2) }));
    live.observe(0, 0);
    live.observe(3, 1);
    live.observe('x', [1, 3]);
    expect(live.settle().state).toBe('contradiction');
    expect(live.summary).toEqual({ logPartition: -Infinity, energy: Infinity, entropy: 0 });
    expect(live.marginal('y')[1]).toBeCloseTo(0.75, 12);
    live.observe(0, undefined);
    expect([live.settle().state, live.marginal(1)]).toEqual(['settled', [0, 1]]);
    live.observe(3, undefined);
    expect([live.settle().state, live.marginal(1)]).toEqual(['settled', [0.5, 0.5]]);
  });

  it('settles where odds lengthen for ever, and makes no false zero of them', () => {
    const live = solved(new LiveGraph(clique(range(6))), pairwise({ states: 2, potential: same(2), prior: [2, 1] }));
    for (const turn of range(400)) costOf(live, () => live.observe(turn % 6, [1 + turn, 1]));
    expect([live.status.state, live.marginal(0)]).toEqual(['settled', [1, 0]]);
    live.observe(0, 1);
    expect([live.settle().state, live.marginal(4)]).toEqual(['settled', [0, 1]]);
  });

  it('agrees with the Ising model', () => {
    const [graph, beta, field] = [randomGraph(300, 4), 0.5, 0.2];
    const potential = [1, -1].map((one) => [1, -1].map((other) => Math.exp(beta * one * other)));
    const prior = [1, -1].map((spin) => Math.exp(beta * field * spin));
    const live = solved(graph, pairwise({ states: 2, potential, prior }), { tolerance: 1e-10 });
    const spins = solved(graph, ising({ beta, field }), { tolerance: 1e-10 });
    expectCloseMarginals(new Map([...live.marginals()].map(([id, [up]]) => [id, up])), spins.marginals(), 1e-8);
    expectCloseSummary(live.summary, { ...spins.summary, energy: beta * spins.summary.energy }, 1e-7);
  });

  it.each([
    ['soft tables', same(5, 0.8)],
    ['a colouring', different(5)],
  ])('keeps an edit and a retraction local under %s', (_name, potential) => {
    const live = infer(randomGraph(20_000, 3), pairwise({ states: 5, potential }), { tolerance: 1e-4 });
    for (let id = 0; id < 20_000; id += 10) live.observe(id, [1, 1, 1, 1, 0]);
    const cold = live.settle().messageUpdates;
    expect(costOf(live, () => live.graph.addEdge(10, 77))).toBeLessThan(cold / 100);
    expect(costOf(live, () => live.observe(10, undefined))).toBeLessThan(cold / 100);
    expect(live.status.state).toBe('settled');
  });

  it('keeps its tables through many changes of weight, in bounded memory', () => {
    const model = pairwise({ states: statesOf, ...drawnFactors('mild', 2), weighted: true });
    const live = solved(new LiveGraph(path(range(6))), model, { tolerance: 1e-11 });
    for (const turn of range(3000)) costOf(live, () => live.graph.addEdge(turn % 3, (turn % 3) + 1, turn));
    expectExact(live);
    expect(live.engine('test').solver.kernel.factors.tables.pool.length).toBeLessThan(20_000);
  });
});
