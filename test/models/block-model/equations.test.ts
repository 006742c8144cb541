import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { blockModel, LiveGraph } from '../../../src/index.js';
import { copyOf, distance, expectCloseMarginals, record, solved } from '../../support/compare.js';
import { applyRound, checkProperty, editRounds, observeEvent, paramsEvent } from '../../support/edits.js';
import { randomGraph, range } from '../../support/random.js';
import { clique, path, ring, star } from '../../support/shapes.js';
import { labelOf, planted, plantedPair, twoValued } from './planted.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const normalized = (values) => values.map((value) => value / sum(values));
const scaled = (matrix, factor) => matrix.map((row) => row.map((value) => value * factor));

/** The paper's equations with sparse graphs' exponential for its product over all nodes, written out naively. */
function plainBlockModel(graph, { omega, priors, degreeCorrected }, evidence) {
  const ids = graph.nodes();
  const groups = range(priors.length);
  const degrees = new Map(ids.map((id) => [id, graph.neighbors(id).length]));
  const theta = (id) => (degreeCorrected ? degrees.get(id) : 1);
  const marginals = new Map(ids.map((id) => [id, priors]));
  const messages = new Map(ids.map((id) => [id, new Map(graph.neighbors(id).map((to) => [to, priors]))]));
  const times = (vector) => omega.map((row) => sum(row.map((rate, s) => rate * vector[s])));
  for (let sweep = 0; sweep < 150; sweep++) {
    for (const id of ids) {
      const masses = groups.map((r) => sum(ids.map((other) => theta(other) * marginals.get(other)[r])));
      const pull = times(masses);
      const scale = degreeCorrected ? (2 * graph.edgeCount) / sum(pull.map((value, r) => value * masses[r])) : 1;
      const cavity = (without) => {
        const others = graph.neighbors(id).filter((other) => other !== without);
        const factors = others.map((other) => times(messages.get(other).get(id)));
        const own = (r) => priors[r] * (evidence.get(id)?.[r] ?? 1) * Math.exp(-theta(id) * scale * pull[r]);
        return normalized(groups.map((r) => factors.reduce((product, factor) => product * factor[r], own(r))));
      };
      // Undamped, a hub would flee its own field.
      marginals.set(
        id,
        cavity().map((value, r) => 0.75 * marginals.get(id)[r] + 0.25 * value),
      );
      for (const to of graph.neighbors(id)) messages.get(id).set(to, cavity(to));
    }
  }
  return { marginals, messages };
}

const TWO = { omega: scaled([[3, 2], [2, 4]], 0.03), priors: [0.4, 0.6] }; // prettier-ignore
const THREE = { omega: scaled([[3, 2, 2.5], [2, 4, 3], [2.5, 3, 2]], 0.03), priors: [0.2, 0.5, 0.3] }; // prettier-ignore

describe('the block model with given parameters', () => {
  it.each([TWO, THREE].flatMap((params) => [false, true].map((degreeCorrected) => ({ ...params, degreeCorrected }))))(
    'solves the equations for priors $priors, degreeCorrected $degreeCorrected',
    (params) => {
      const graph = randomGraph(30, 3);
      for (const [hub, leaf] of star(0, range(25))) graph.addEdge(hub, leaf);
      const evidence = new Map([
        ['3', params.priors.map((_, r) => Number(r === 1))],
        ['7', params.priors.map((_, r) => 5 - 2 * r)],
      ]);
      const live = solved(graph, blockModel(params), { tolerance: 1e-10 });
      live.observe(3, 1);
      live.observe(7, evidence.get('7'));
      expect(live.settle().state).toBe('settled');
      const { marginals, messages } = plainBlockModel(graph, params, evidence);
      expectCloseMarginals(live.marginals(), marginals, 1e-7);
      expect(distance(record(live.message$(5, 0))[0], messages.get('5').get('0'))).toBeLessThan(1e-7);
    },
  );

  it('equals enumeration on a tree, when edges are so rare that absent ones say nothing', () => {
    const edges = [...star(0, [1, 2, 3]), ...path([3, 4, 5])];
    const { priors } = THREE;
    const omega = scaled([[9, 1, 0], [1, 4, 3], [0, 3, 1]], 1e-12); // prettier-ignore
    const states = range(3 ** 6).map((code) => range(6).map((id) => Math.floor(code / 3 ** id) % 3));
    const weightOf = (state) =>
      edges.reduce((weight, [one, other]) => weight * omega[state[one]][state[other]], Number(state[5] === 2)) *
      state.reduce((weight, group) => weight * priors[group], 1);
    const marginalOf = (id) => normalized(range(3).map((r) => sum(states.filter((s) => s[id] === r).map(weightOf))));

    const live = solved(new LiveGraph(edges), blockModel({ omega, priors, degreeCorrected: false }));
    live.observe(5, 2);
    live.settle();
    expectCloseMarginals(live.marginals(), new Map(range(6).map((id) => [String(id), marginalOf(id)])), 1e-5);
    expect(live.summary.freeEnergy).toBeCloseTo(-Math.log(sum(states.map(weightOf))), 5);
  });

  it('takes typed arrays as it takes plain ones', () => {
    const graph = randomGraph(30, 3);
    const [plain, typed] = [(numbers) => numbers, (numbers) => Float64Array.from(numbers)].map((list) => {
      const live = solved(graph, blockModel({ omega: [list([0.2, 0.02]), list([0.02, 0.2])], priors: list([1, 2]) }));
      live.observe(0, list([0.9, 0.1]));
      live.settle();
      return live.marginals();
    });
    expect(typed).toEqual(plain);
  });

  it.each([false, true])('gives one group the free energy of a random graph, degreeCorrected %s', (degreeCorrected) => {
    const graph = randomGraph(200, 4);
    const { summary } = solved(graph, blockModel({ groups: 1, degreeCorrected }));
    const m = graph.edgeCount;
    const degree = (id) => graph.neighbors(id).length;
    const rates = graph
      .edges()
      .map(([one, other]) => (degreeCorrected ? (degree(one) * degree(other)) / (2 * m) : (2 * m) / 200 ** 2));
    expect(summary.freeEnergy).toBeCloseTo(m - sum(rates.map(Math.log)), 6);
    expect(summary.omega[0][0]).toBeCloseTo((2 * m) / 200 ** 2, 10);
  });

  it('agrees with a cold solve after any edits, where there is one fixed point', () => {
    const extras = [
      observeEvent(12, fc.oneof(fc.nat(2), fc.constant([1, 0, 3]))),
      paramsEvent({
        omega: fc.constantFrom(THREE.omega, twoValued(3, 0.1, 0.08), twoValued(3, 0.05, 0.06)),
        priors: fc.constantFrom(THREE.priors, [1, 1, 1]),
        degreeCorrected: fc.boolean(),
      }),
    ];
    checkProperty(editRounds({ nodeCount: 12, extras, maxRounds: 15 }), 30, (rounds) => {
      const live = solved(new LiveGraph(), blockModel(THREE));
      const evidence = new Map();
      for (const round of rounds) {
        applyRound(live, round, { evidence });
        expect(live.settle().state).toBe('settled');
        const fresh = solved(copyOf(live.graph), blockModel(live.params));
        for (const [id, known] of evidence) fresh.observe(id, known);
        fresh.restart();
        fresh.settle();
        expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-4);
        expect(live.summary.freeEnergy).toBeCloseTo(fresh.summary.freeEnergy, 3);
      }
    });
  });

  it.each([false, true])('agrees with a cold solve after local edits, degreeCorrected %s', (degreeCorrected) => {
    const { graph, omega, edges } = planted([1000, 2000], [[14, 1], [1, 7]]); // prettier-ignore
    const model = blockModel({ omega, priors: [1, 2], degreeCorrected });
    const live = solved(graph(), model);
    for (const id of range(15)) {
      live.graph.removeEdge(edges[id][0], edges[id][1]);
      live.graph.addEdge(id, 2000 + id);
      live.settle();
    }
    expectCloseMarginals(live.marginals(), solved(copyOf(live.graph), model, { tolerance: 1e-9 }).marginals(), 1e-4);
  });

  it('takes omega on any scale when it corrects for degree', () => {
    const { graph, omega } = plantedPair(600, 9, 1);
    const [asProbabilities, asDegrees] = [omega, twoValued(2, 9, 1)].map((omega) =>
      solved(graph(), blockModel({ omega })),
    );
    expectCloseMarginals(asDegrees.marginals(), asProbabilities.marginals(), 1e-4);
  });
});

describe('awkward graphs', () => {
  const shapes = {
    empty: [],
    edgeless: range(5).map((id) => [id, id]),
    'one edge': [[0, 1]],
    path: path(range(30)),
    ring: ring(range(31)),
    clique: clique(range(8)),
    star: star('hub', range(1100)),
    'two joined hubs': [...star('one', range(50)), ['one', 'other'], ...star('other', range(100).slice(50))],
    disconnected: [...clique(range(5)), ...ring(['a', 'b', 'c']), ['x', 'y'], ['z', 'z']],
  };
  const models = [
    {},
    { groups: 1 },
    { groups: 3 },
    { omega: twoValued(2, 0.002, 0.001) },
    { omega: twoValued(2, 0, 0) },
  ];

  it.each(Object.keys(shapes))('%s settles on probabilities, and can be emptied', (shape) => {
    for (const params of models.flatMap((params) => [params, { ...params, degreeCorrected: false }])) {
      const live = solved(new LiveGraph(shapes[shape]), blockModel(params));
      expect(live.status.state, JSON.stringify(params)).toBe('settled');
      const { omega, priors, freeEnergy } = live.summary;
      expect([...omega.flat(), ...priors, freeEnergy].every(Number.isFinite)).toBe(true);
      expect([...live.marginals().values()].every((marginal) => Math.abs(sum(marginal) - 1) < 1e-9)).toBe(true);
      for (const id of live.graph.nodes()) live.graph.removeNode(id);
      live.settle();
      expect(live.summary).toMatchObject({ freeEnergy: 0, detectable: false });
    }
  });

  it.each([false, true])('places hubs, one of them torn between the groups, degreeCorrected %s', (degreeCorrected) => {
    const { graph: build, omega } = plantedPair(3000, 12, 1);
    const graph = build();
    for (const [hub, leaf] of [...star('loyal', range(1400)), ...star('torn', range(3000))]) graph.addEdge(hub, leaf);
    const live = solved(graph, blockModel({ omega, degreeCorrected }));
    expect(live.status.state).toBe('settled');
    expect(live.marginal('loyal')[labelOf(live.marginal(0))]).toBeCloseTo(1, 6);
    expect(labelOf(live.marginal(0))).not.toBe(labelOf(live.marginal(2999)));
  });

  it('says so when omega does not suit the graph, and recovers once it is learned', () => {
    const graph = new LiveGraph([...star('one', range(300)), ...star('other', range(300))]);
    const live = solved(graph, blockModel({ omega: twoValued(2, 0.002, 0.001) }), { maxSweeps: 200 });
    expect(live.status.state).toBe('unconverged');
    expect([...live.marginals().values()].flat().every(Number.isFinite)).toBe(true);
    live.setParams({ omega: undefined });
    expect(live.settle().state).toBe('settled');
    expect([0, 'one', 'other'].map((id) => labelOf(live.marginal(id)) === labelOf(live.marginal(1)))).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('reports evidence that zeros forbid, and recovers', () => {
    const live = solved(new LiveGraph(ring(range(10))), blockModel({ omega: twoValued(2, 0, 0.4) }));
    live.observe(0, 0);
    live.observe(5, 0);
    expect(live.settle().state).toBe('contradiction');
    live.observe(5, undefined);
    expect(live.settle().state).toBe('settled');
    for (const id of range(10)) expect(live.marginal(id)[id % 2]).toBeCloseTo(1, 6);

    live.setParams({ omega: twoValued(2, 0.1, 0.4), priors: [0, 1] });
    expect(live.settle().state).toBe('contradiction');
    live.observe(0, 1);
    expect(live.settle().state).toBe('settled');
  });
});

describe('bad input', () => {
  it.each([
    [{ groups: 33 }, /blockModel: groups is 33; give a whole number from 1 to 32/],
    [{ groups: 3, omega: twoValued(2, 0.2, 0.1) }, /omega is .*one row for each group \(3\)/],
    [{ omega: [[0.1, 0.2], [0.2]] }, /omega\[1\] is \[0.2\]; give an array with one number for each group \(2\)/],
    [{ omega: [[0.1, 0.2], [0.3, 0.1]] }, /symmetric/], // prettier-ignore
    [{ omega: [[NaN]] }, /omega\[0\]\[0\] is NaN/],
    [{ omega: twoValued(2, 5, 1), degreeCorrected: false }, /is 5; .* divided by the number of nodes/],
    [{ priors: [0, 0] }, /at least one group/],
    [{ group: 2 }, /unknown key "group"/],
  ])('%j is refused', (params, message) => {
    expect(() => blockModel(params)).toThrow(message);
  });

  it('refuses evidence that names no group, and a change that would strand it', () => {
    const live = solved(new LiveGraph([[0, 1]]), blockModel({ groups: 3 }));
    expect(() => live.observe(0, 3)).toThrow(/observe: evidence is 3; give a whole number from 0 to 2/);
    expect(() => live.observe(0, [1, 1])).toThrow(/one number for each group \(3\)/);
    live.observe(0, [1, 0, 2]);
    expect(() => live.setParams({ groups: 2 })).toThrow(/setParams: evidence/);
    expect(() => live.setParams({ groups: undefined })).toThrow(/set groups, or give a group number/);
  });

  it('refuses more groups than a graph has room for', () => {
    const model = blockModel({ groups: 32 });
    expect(() => model.checkSize('infer', { nodes: 1e6, edges: 3e6 }, model.params)).toThrow(
      /groups × \(nodes \+ edges\)/,
    );
  });
});
