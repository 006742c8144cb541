import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { infer, ising, LiveGraph } from '../../src/index.js';
import { costOf, expectCloseMarginals, record, solved } from '../support/compare.js';
import { applyRound, checkProperty, editRounds, observeEvent, paramsEvent } from '../support/edits.js';
import { enumerateIsing, plainIsing } from '../support/plain-solvers.js';
import { randomGraph, range, seededRandom, shuffled } from '../support/random.js';
import { clique, path, ring, star } from '../support/shapes.js';

function expectPlain(live) {
  expect(live.settle().state).toBe('settled');
  const { marginals, logPartition, converged } = plainIsing(live.graph, live.params);
  if (!converged) return;
  expectCloseMarginals(live.marginals(), marginals, 1e-4);
  expect(Math.abs(live.summary.logPartition - logPartition)).toBeLessThanOrEqual(2e-6 * logPartition);
}

describe('live equals fresh', () => {
  it('for a ferromagnet under any edits', () => {
    const params = paramsEvent({
      beta: fc.constantFrom(0, 0.1, 0.3, 0.6, 1.1),
      field: fc.constantFrom(0, 0, 0.02, -0.02, 0.5, -3),
      weighted: fc.boolean(),
    });
    const rounds = editRounds({ nodeCount: 12, weight: fc.constantFrom(1, 1, 0, 0.5, 2), extras: [params] });
    checkProperty(rounds, 80, (edits) => {
      const live = infer(new LiveGraph(), ising({ beta: 0.8 }));
      for (const round of edits) {
        applyRound(live, round);
        expectPlain(live);
      }
    });
  });

  it('once all evidence and negative couplings are gone, whatever they did', () => {
    const evidence = observeEvent(14, fc.constantFrom(1, -1, -1, { field: -4 }));
    const rounds = editRounds({ nodeCount: 14, weight: fc.constantFrom(1, 1, 1, -2), extras: [evidence] });
    checkProperty(fc.tuple(rounds, fc.constantFrom(0, 0.01, -0.01)), 80, ([edits, field]) => {
      const live = infer(new LiveGraph(), ising({ beta: 0.9, field, weighted: true }), { maxSweeps: 50 });
      for (const round of edits) {
        applyRound(live, round);
        live.settle();
      }
      for (const [one, other, weight] of live.graph.edges()) if (weight < 0) live.graph.removeEdge(one, other);
      for (const id of range(14)) live.observe(id, undefined);
      expectPlain(live);
    });
  });

  it('as a graph grows from empty', () => {
    const live = solved(new LiveGraph(), ising({ beta: 0.45 }));
    shuffled(randomGraph(150, 5).edges(), seededRandom(1)).forEach((edge, count) => {
      live.graph.addEdge(...edge);
      live.settle();
      if (count % 50 === 0) expectPlain(live);
    });
    expect(live.summary.magnetization).toBeGreaterThan(0.8);
  });

  it('as beta goes down through the transition and back up, and the field changes sign', () => {
    const live = infer(randomGraph(200, 4), ising({ beta: 0.6 }));
    const signs = [0.6, 0.1, 0, 0.4, 2.5, 0.6].map((beta) => {
      live.setParams({ beta });
      expectPlain(live);
      return Math.round(live.summary.magnetization);
    });
    for (const field of [0.01, -0.01, 0, -1e-9]) {
      live.setParams({ field });
      expectPlain(live);
      signs.push(Math.round(live.summary.magnetization));
    }
    expect(signs.map((sign) => sign + 0)).toEqual([1, 0, 0, 1, 1, 1, 1, -1, 1, -1]);
  });

  it('when a component that a pin held down is cut loose', () => {
    const graph = new LiveGraph([...clique(range(6)), [0, 'pin']]);
    const live = solved(graph, ising({ beta: 1 }));
    live.observe('pin', -1);
    live.settle();
    expect(live.marginal(3)).toBeLessThan(0.01);
    graph.removeEdge(0, 'pin');
    live.settle();
    expect([live.marginal(3) > 0.99, live.marginal('pin')]).toEqual([true, 0]);
  });
});

describe('on forests', () => {
  it.each([
    [[0, 0.3, 1, 2.5], 1e-8],
    [[0.5, 7, 50], 1e-6],
  ])('equals enumeration with evidence and signed couplings, at beta in %j', (betas, bound) => {
    const extras = [
      paramsEvent({ beta: fc.constantFrom(...betas), field: fc.constantFrom(0, 0.13, -0.4), weighted: fc.boolean() }),
      observeEvent(8, fc.constantFrom(1, -1, { field: 0.7 }, { field: -3.1 })),
    ];
    const rounds = editRounds({ nodeCount: 8, weight: fc.constantFrom(1, -1, 0.4, 0, 3, -2.2), extras });
    checkProperty(rounds, 60, (edits) => {
      const live = infer(new LiveGraph(), ising({ beta: betas[1], weighted: true }), { tolerance: 1e-11 });
      const evidence = new Map();
      for (const round of edits) {
        applyRound(live, round, { evidence, forest: true });
        expect(live.settle().state).toBe('settled');
        const exact = enumerateIsing(live.graph, live.params, evidence);
        expectCloseMarginals(live.marginals(), exact.marginals, bound);
        for (const name of ['logPartition', 'energy', 'entropy']) {
          expect(Math.abs(live.summary[name] - exact[name]), name).toBeLessThan(bound);
        }
      }
    });
  });

  it('gives the closed form on a star of 100,000 leaves, in linear work', () => {
    const [leaves, beta, field] = [100_000, 0.3, 1e-5];
    const live = solved(new LiveGraph(star('hub', range(leaves))), ising({ beta, field }));
    const [up, down] = [1, -1].map((s) => s * beta * field + leaves * Math.log(2 * Math.cosh(beta * (s + field))));
    expect(live.marginal('hub')).toBeCloseTo(1 / (1 + Math.exp(down - up)), 6);
    expect(live.summary.logPartition / (up + Math.log1p(Math.exp(down - up)))).toBeCloseTo(1, 8);
    expect(live.status.messageUpdates).toBeLessThan(2 * leaves * 10);
  });
});

describe('extremes', () => {
  it('has free spins at beta 0', () => {
    const { summary } = solved(new LiveGraph(clique(range(5))), ising({ beta: 0, field: 2 }));
    expect(summary).toMatchObject({ magnetization: 0, energy: 0, freeEnergy: -Infinity });
    expect(summary.entropy).toBeCloseTo(5 * Math.LN2, 12);
  });

  it.each([
    ['K5', clique(range(5))],
    ['a ring', ring(range(7))],
  ])('freezes %s at beta 50, built at once or edge by edge', (_name, edges) => {
    const grown = infer(new LiveGraph(), ising({ beta: 50 }));
    for (const edge of edges) costOf(grown, () => grown.graph.addEdge(...edge));
    for (const { status, summary } of [grown, solved(new LiveGraph(edges), ising({ beta: 50 }))]) {
      expect([status.state, summary.magnetization]).toEqual(['settled', 1]);
      expect(summary.energy).toBeCloseTo(-edges.length, 9);
      expect(summary.freeEnergy).toBeCloseTo(-edges.length, 9);
    }
  });

  it('gives zeros for an empty graph', () => {
    const live = solved(new LiveGraph(), ising({ beta: 0 }));
    expect(live.summary).toEqual({ magnetization: 0, logPartition: 0, freeEnergy: 0, energy: 0, entropy: 0 });
    expect([live.status.state, live.marginals().size]).toEqual(['settled', 0]);
  });

  it('settles a frustrated K4 at a true fixed point', () => {
    const live = solved(new LiveGraph(clique(range(4), -1)), ising({ beta: 1, field: 0.1, weighted: true }));
    expect(live.status.state).toBe('settled');
    const cavity = (from, to) => 2 * record(live.message$(from, to))[0] - 1;
    for (const [one, other] of clique(range(4))) {
      const rest = range(4).filter((id) => id !== one && id !== other);
      const field = rest.reduce((sum, id) => sum + Math.atanh(Math.tanh(-1) * cavity(id, one)), 0.1);
      expect(cavity(one, other)).toBeCloseTo(Math.tanh(field), 4);
    }
  });

  it('says unconverged for a spin glass, solves the rest, and recovers when the frustration goes', () => {
    const random = seededRandom(5);
    const glass = randomGraph(60, 8).edges();
    const graph = new LiveGraph([...glass.map(([a, b]) => [a, b, random() < 0.5 ? 1 : -1]), ...path([...'xyz'])]);
    const live = solved(graph, ising({ beta: 1.5, field: 0.1, weighted: true }));
    expect(live.status).toMatchObject({ state: 'unconverged', cause: 'oscillation', damping: 0.9 });
    expect(Object.values(live.summary).every(Number.isFinite)).toBe(true);
    const exact = enumerateIsing(new LiveGraph(path([...'xyz'])), live.params);
    expect(live.marginal('y')).toBeCloseTo(exact.marginals.get('y'), 5);
    for (const [one, other] of glass) graph.addEdge(one, other, 1);
    expectPlain(live);
  });
});
