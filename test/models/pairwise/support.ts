import fc from 'fast-check';
import { expect } from 'vitest';
import { hashKey } from '../../../src/graph/hash.js';
import { expectCloseMarginals } from '../../support/compare.js';
import { applyRound } from '../../support/edits.js';
import { range, seededRandom } from '../../support/random.js';

/** The logs of all factors, for numeric ids. It shares no code with the library. */
export function factorsOf(graph, params, evidence = new Map()) {
  const of = (value, ...args) => (typeof value === 'function' ? value(...args) : value);
  const ids = graph.nodes();
  const states = ids.map((id) => of(params.states, id));
  const own = ids.map((id, at) =>
    range(states[at]).map((state) => {
      const seen = evidence.get(id);
      const likelihood = typeof seen === 'number' ? Number(seen === state) : (seen?.[state] ?? 1);
      return Math.log(of(params.prior, id)?.[state] ?? 1) + Math.log(likelihood);
    }),
  );
  const edges = graph.edges().map(([one, other, given]) => {
    const [source, target] = graph.directed || Number(one) < Number(other) ? [one, other] : [other, one];
    const weight = params.weighted ? given : 1;
    const listed = params.edges?.find((edge) => `${edge.source}` === source && `${edge.target}` === target)?.potential;
    const power = typeof (listed ?? params.potential) === 'function' ? 1 : weight;
    const logs = of(listed ?? params.potential, source, target, weight).map((row) =>
      row.map((entry) => (power === 0 ? 0 : power * Math.log(entry))),
    );
    return { source: ids.indexOf(source), target: ids.indexOf(target), logs };
  });
  return { ids, states, own, edges };
}

/** The exact answer, by a sum over all assignments. Undefined if none is possible. */
export function enumerate(graph, params, evidence) {
  const { ids, states, own, edges } = factorsOf(graph, params, evidence);
  const assignment = ids.map(() => 0);
  const forEachAssignment = (visit) => {
    for (let at = 0; at >= 0;) {
      let log = 0;
      for (let node = 0; node < ids.length; node++) log += own[node][assignment[node]];
      for (const { source, target, logs } of edges) log += logs[assignment[source]][assignment[target]];
      if (log > -Infinity) visit(log);
      for (at = ids.length - 1; at >= 0 && ++assignment[at] === states[at]; at--) assignment[at] = 0;
    }
  };
  let best = -Infinity;
  forEachAssignment((log) => (best = Math.max(best, log)));
  if (best === -Infinity) return undefined;

  const combine = params.mode === 'max' ? Math.max : (one, other) => one + other;
  const sums = states.map((count) => new Array(count).fill(0));
  let [total, meanLog] = [0, 0];
  forEachAssignment((log) => {
    const weight = Math.exp(log - best);
    total = combine(total, weight);
    meanLog += weight * log;
    assignment.forEach((state, node) => (sums[node][state] = combine(sums[node][state], weight)));
  });
  const logPartition = best + Math.log(total);
  const energy = params.mode === 'max' ? -best : -meanLog / total;
  return {
    summary: { logPartition, energy, entropy: logPartition + energy },
    marginals: new Map(ids.map((id, at) => [id, sums[at].map((sum) => sum / sums[at].reduce((a, b) => a + b))])),
  };
}

export function expectCloseSummary(actual, expected, bound) {
  const size = 1 + Math.abs(expected.energy) / 100;
  for (const name of ['logPartition', 'energy', 'entropy']) {
    expect(Math.abs(actual[name] - expected[name]), name).toBeLessThan(bound * size);
  }
}

export function expectExact(live, evidence = new Map()) {
  const { state } = live.settle();
  const exact = enumerate(live.graph, live.params, evidence);
  expect(state).toBe(exact === undefined ? 'contradiction' : 'settled');
  if (exact === undefined) return expectDistributions(live);
  expectCloseMarginals(live.marginals(), exact.marginals, 1e-8);
  expectCloseSummary(live.summary, exact.summary, 1e-8);
}

/** Applies the rounds of edits, and compares with enumeration after each. */
export function expectExactThrough(live, rounds, options = {}) {
  const evidence = new Map();
  for (const round of rounds) {
    applyRound(live, round, { evidence, ...options });
    expectExact(live, evidence);
  }
}

export function expectDistributions(live) {
  for (const marginal of live.marginals().values()) expect(marginal.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  expect(Object.values(live.summary).some(Number.isNaN)).toBe(false);
}

const ENTRIES = {
  weak: (random) => 1 + 0.4 * random(),
  mild: (random) => 0.1 + 3 * random(),
  tied: (random) => 1 + Math.floor(2 * random()),
  zeros: (random) => (random() < 0.3 ? 0 : 0.1 + random()),
  extreme: (random) => (random() < 0.1 ? 0 : 10 ** (600 * random() - 300)),
};

/** Node 0 has one state, and the others two or three. */
export const statesOf = (id) => (id === '0' ? 1 : 2 + (Number(id) % 2));

/** A prior for each node and an asymmetric table for each edge and weight, fixed by the seed and the ids. */
export function drawnFactors(kind, seed) {
  const draw = (count, random) => range(count).map(() => ENTRIES[kind](random));
  const randomFor = (...parts) => seededRandom(hashKey([seed, ...parts].join()) >>> 12);
  return {
    prior: (id) => draw(statesOf(id), randomFor(id)),
    potential: (source, target, weight) => {
      const random = randomFor(source, target, weight);
      return range(statesOf(source)).map(() => draw(statesOf(target), random));
    },
  };
}

/** Events for `editRounds` that swap the factors, the mode and the evidence of a model with `statesOf`. */
export function modelEvents(nodeCount, kinds, likelihoods = [0, 1, 0.3, 2]) {
  const factors = fc.tuple(fc.constantFrom(...kinds), fc.nat(1000)).map(([kind, seed]) => drawnFactors(kind, seed));
  const switches = fc.record({ mode: fc.constantFrom('sum', 'max'), weighted: fc.boolean() }, { requiredKeys: [] });
  const observe = fc.noBias(fc.nat(nodeCount - 1)).chain((id) => {
    const states = statesOf(String(id));
    const soft = fc.array(fc.constantFrom(...likelihoods), { minLength: states, maxLength: states });
    const evidence = fc.oneof(fc.constant(null), fc.nat(states - 1), soft);
    return fc.record({ type: fc.constant('observe'), id: fc.constant(id), evidence });
  });
  return [fc.record({ type: fc.constant('setParams'), params: fc.oneof(factors, switches) }), observe, observe];
}

export function same(states, off = 0) {
  return range(states).map((row) => range(states).map((column) => (row === column ? 1 : off)));
}

export function different(states) {
  return same(states).map((row) => row.map((entry) => 1 - entry));
}
