import fc from 'fast-check';
import { expect, it } from 'vitest';
import { infer, LiveGraph, pairwise } from '../../../src/index.js';
import { copyOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { applyRound, checkProperty, editRounds, observeEvent, paramsEvent } from '../../support/edits.js';
import { randomGraph, range } from '../../support/random.js';
import { clique, ring } from '../../support/shapes.js';
import {
  different,
  drawnFactors,
  expectCloseSummary,
  expectDistributions,
  modelEvents,
  same,
  statesOf,
} from './support.js';

/** Applies the rounds of edits, and after each hands `compare` the inference and a cold solve of the same problem. */
function compareThrough(live, loops, rounds, compare) {
  const evidence = new Map();
  for (const round of rounds) {
    applyRound(live, round, { evidence });
    live.settle();
    const fresh = infer(copyOf(live.graph), pairwise(live.params), { loops });
    for (const [id, value] of evidence) fresh.observe(id, value);
    fresh.settle();
    compare(live, fresh);
  }
}

function expectSameResults(live, fresh) {
  expect([live.status.state, live.status.fallbacks]).toEqual([fresh.status.state, fresh.status.fallbacks]);
  if (fresh.status.state === 'contradiction') return;
  expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-4);
  expectCloseSummary(live.summary, fresh.summary, 1e-4);
}

function expectSameZeros(live, fresh) {
  const zeros = (each) => new Map([...each.marginals()].map(([id, row]) => [id, row.map((p) => Number(p === 0))]));
  expect(live.status.state === 'contradiction').toBe(fresh.status.state === 'contradiction');
  expectDistributions(live);
  if (fresh.status.state !== 'contradiction') expectCloseMarginals(zeros(live), zeros(fresh), 0);
}

it.each([
  { loops: 2, nodeCount: 12, runs: 40, start: () => new LiveGraph() },
  ...[3, 4, 5].map((loops) => ({ loops, nodeCount: 11, runs: 15, start: () => randomGraph(11, 2) })),
])('live equals fresh where the tables are weak, at loops $loops', ({ loops, nodeCount, runs, start }) => {
  const extras = modelEvents(nodeCount, ['weak']).map((events) =>
    events.filter(({ params }) => params?.mode !== 'max'),
  );
  checkProperty(editRounds({ nodeCount, weight: fc.constantFrom(1, 2), extras }), runs, (edits) => {
    const live = infer(start(), pairwise({ states: statesOf, ...drawnFactors('weak', 1) }), { loops });
    compareThrough(live, loops, edits, expectSameResults);
  });
});

it('live equals fresh as nodes fall back and return', () => {
  checkProperty(editRounds({ nodeCount: 8, maxRounds: 12, extras: [observeEvent(8, fc.nat(11))] }), 4, (edits) => {
    const graph = new LiveGraph([...clique(range(5)), ...ring([4, 5, 6])]);
    const live = solved(graph, pairwise({ states: 12, potential: same(12, 0.7) }), { loops: 3 });
    expect(live.status.fallbacks).toBe(5);
    compareThrough(live, 3, edits, expectSameResults);
  });
});

it.each([2, 3])('has the same exact zeros and contradictions as a fresh solve, at loops %d', (loops) => {
  const potential = fc.constantFrom(same(3), different(3), [same(3)[1], same(3)[2], [1, 1, 0]], same(3, 0.8));
  const extras = [paramsEvent({ potential }), ...range(2).map(() => observeEvent(8, fc.constantFrom(0, 1, [1, 1, 0])))];
  checkProperty(editRounds({ nodeCount: 8, extras }), 30, (edits) => {
    // In max mode, with entries of 0 and 1, no odds run off to where they would underflow.
    const live = infer(new LiveGraph(), pairwise({ states: 3, potential: same(3), mode: 'max' }), { loops });
    compareThrough(live, loops, edits, expectSameZeros);
  });
});
