import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { defineModel, infer, LiveGraph } from '../../src/index.js';
import { costOf, expectCloseMarginals, solved } from '../support/compare.js';
import { applyRound, checkProperty, editRounds, paramsEvent } from '../support/edits.js';
import { enumerateIsing, plainPercolation } from '../support/plain-solvers.js';
import { randomGraph, range } from '../support/random.js';
import { sitePercolation, siteRule } from '../support/rules.js';
import { clique, path, star } from '../support/shapes.js';

/** On the plain equations, a site is in the giant cluster with p times the probability that bonds give. */
function expectSites(live) {
  expect(live.settle().state).toBe('settled');
  const { marginals, converged } = plainPercolation(live.graph, live.params);
  const expected = new Map([...marginals].map(([id, bond]) => [id, live.params.p * bond]));
  if (converged) expectCloseMarginals(live.marginals(), expected, 1e-4);
}

describe('site percolation', () => {
  it('equals a cold plain solve after any edits', () => {
    const extras = [paramsEvent({ p: fc.constantFrom(0, 0.2, 0.45, 0.8) })];
    checkProperty(editRounds({ nodeCount: 12, extras }), 50, (edits) => {
      const live = infer(new LiveGraph(), sitePercolation({ p: 0.7 }));
      for (const round of edits) {
        applyRound(live, round);
        expectSites(live);
      }
    });
  });

  it.each([1e-4, 1e-12])('leaves the trivial fixed point unasked, at tolerance %d', (tolerance) => {
    const live = solved(new LiveGraph(), sitePercolation({ p: 0.6 }), { tolerance });
    for (const edge of randomGraph(60, 4).edges()) costOf(live, () => live.graph.addEdge(...edge));
    const cold = solved(live.graph, live.model, { tolerance }).summary.giantFraction;
    expect(cold).toBeGreaterThan(0.3);
    expect(Math.abs(live.summary.giantFraction - cold)).toBeLessThan(100 * tolerance);
  });

  it('calls the rule a linear number of times at a hub', () => {
    let calls = 0;
    const combine = (one, other) => (calls++, siteRule.combine(one, other));
    solved(new LiveGraph(star('hub', range(5000))), defineModel({ ...siteRule, combine })());
    expect(calls).toBeLessThan(5000 * 50);
  });
});

it('takes vector messages, weights and evidence', () => {
  const spins = defineModel({
    name: 'spins',
    defaults: { beta: 0.7 },
    initial: [0.5, 0.5],
    identity: [1, 1],
    receive: ([up, down], { weight, params }) => {
      const bond = Math.exp(params.beta * weight);
      return [up * bond + down / bond, up / bond + down * bond];
    },
    combine: (one, other) => [one[0] * other[0], one[1] * other[1]],
    send: ([up, down], { evidence }) => (evidence === 1 ? [1, 0] : [up / (up + down), down / (up + down)]),
    marginal: ([up, down], { evidence }) => (evidence === 1 ? 1 : up / (up + down)),
  });
  const graph = new LiveGraph([...path(range(4)), [1, 'x', -2]]);
  const live = solved(graph, spins({ weighted: true }));
  costOf(live, () => live.observe(3, 1));
  expectCloseMarginals(live.marginals(), enumerateIsing(graph, live.params, new Map([['3', 1]])).marginals, 1e-6);
});

describe('faults', () => {
  it.each([
    [() => NaN, /failed at node "0": send gave NaN; give a finite number/],
    [() => [1, 2], /send gave \[1, 2\]/],
    [() => JSON.parse('{'), /failed at node "0": .*JSON/],
  ])('in a rule become a status, and heal: case %#', (fault, message) => {
    const send = (reach, node) => (node.evidence ? fault() : siteRule.send(reach, node));
    const live = solved(new LiveGraph(clique(range(5))), defineModel({ ...siteRule, send })());
    costOf(live, () => live.observe(0, 'break'));
    expect(live.status).toMatchObject({ state: 'unconverged', cause: 'error', error: expect.stringMatching(message) });
    expect(Number.isFinite(live.summary.giantFraction)).toBe(true);
    live.observe(0, undefined);
    expectSites(live);
  });

  it('in a definition or its parameters are named', () => {
    expect(() => defineModel({ ...siteRule, send: undefined })).toThrow(
      /^defineModel: send is undefined; give a function/,
    );
    expect(() => sitePercolation({ p: NaN })).toThrow(/^sitePercolation: p is NaN/);
    expect(() => sitePercolation({ q: 1 })).toThrow(/unknown key "q"/);
    const checkParams = ({ p }) => {
      if (p > 1) throw new Error('p must be at most 1');
    };
    const live = solved(new LiveGraph(), defineModel({ ...siteRule, checkParams })());
    expect(() => live.setParams({ p: 2 })).toThrow('setParams: {"p":2} is refused: p must be at most 1');
  });

  const distance = { name: 'hops', defaults: {}, initial: 1e9, identity: 1e9, combine: Math.min, send: (x) => x + 1 };
  const LARGE = 'give a finite number. To mean "out of reach", use a large number such as 1e9.';
  const LONE = 'hops: the rule failed on a node with no neighbours and no evidence:';
  it.each([
    [{ initial: Infinity }, `hops: initial gave Infinity; ${LARGE}`],
    [{ identity: Infinity }, `${LONE} send gave Infinity; ${LARGE}`],
    [{ send: (_, { evidence }) => evidence.hops }, `${LONE} Cannot read properties of undefined`],
    [{ initial: [0, 0], send: () => new Array(2).fill(0, 1) }, '[undefined, 0]; give an array of 2 finite numbers.'],
  ])('in the definition say what is wrong and what to do: case %#', (change, message) => {
    expect(() => defineModel({ ...distance, ...change })()).toThrow(message);
  });

  it('are not made up for a rule whose methods use `this`', () => {
    const rule = {
      ...distance,
      send(least) {
        return this.combine(least, 5);
      },
    };
    expect(solved(new LiveGraph([['a', 'b']]), defineModel(rule)()).marginal('a')).toBe(5);
  });
});

it.each([[[1]], [Float64Array.of(1)], [Buffer.of(1)], [Object.assign(Object.create(null), { 0: 1 })]])(
  'sees evidence that was changed in place and given again: case %#',
  (reading) => {
    const send = (_, { evidence }) => evidence?.[0] ?? 0;
    const echo = defineModel({ name: 'echo', defaults: {}, initial: 0, identity: 0, combine: Math.max, send });
    const live = infer(new LiveGraph([['a', 'b']]), echo());
    for (const value of [2, 3]) {
      reading[0] = value;
      live.observe('a', reading);
      live.settle();
      expect([live.marginal('a'), live.evidence('a')[0]]).toEqual([value, value]);
    }
  },
);
