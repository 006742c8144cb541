import { describe, expect, it } from 'vitest';
import { gaussian, LiveGraph } from '../../src/index.js';
import { costOf, solved } from '../support/compare.js';
import { graphWithHubs, range, seededRandom } from '../support/random.js';
import { path, ring } from '../support/shapes.js';

/** Gauss-Jordan elimination on the precision matrix, beside the identity. A pinned node's row says just its value. */
function solveDensely(graph, { coupling, weighted, prior }, evidence) {
  const ids = graph.nodes();
  const size = ids.length;
  const rows = ids.map((id, at) => {
    const row = new Float64Array(2 * size + 1);
    const given = evidence.get(id);
    if (typeof given === 'number') return Object.assign(row, { [at]: 1, [size]: given });
    for (const { mean, variance } of [prior, given].filter(Boolean)) {
      row[at] += 1 / variance;
      row[size] += mean / variance;
    }
    for (const other of graph.neighbors(id)) {
      const tie = coupling * (weighted ? graph.weight(id, other) : 1);
      row[at] += tie;
      row[ids.indexOf(other)] -= tie;
    }
    return Object.assign(row, { [size + 1 + at]: 1 });
  });
  rows.forEach((pivot, at) => {
    const scaled = pivot.map((value) => value / pivot[at]);
    for (const row of rows) {
      const factor = row[at];
      if (factor !== 0) for (let column = 0; column < row.length; column++) row[column] -= factor * scaled[column];
    }
    pivot.set(scaled);
  });
  return new Map(ids.map((id, at) => [id, { mean: rows[at][size], variance: rows[at][size + 1 + at] }]));
}

function worst(live, exact, key) {
  return Math.max(...[...exact].map(([id, marginal]) => Math.abs(live.marginal(id)[key] - marginal[key])));
}

it.each([
  [{ coupling: 1, prior: { mean: 0, variance: 1 } }],
  [{ coupling: 2, weighted: true, prior: { mean: 20, variance: 10 } }],
])('has the means of a dense solve after each of 1,500 edits, for %j', (params) => {
  const graph = graphWithHubs(30, 2);
  const live = solved(graph, gaussian(params));
  const evidence = new Map();
  const random = seededRandom(2);
  const pick = () => String(Math.floor(random() ** 2 * 30));
  for (let step = 0; step < 1500; step++) {
    const [kind, id, mean] = [random(), pick(), 30 * random()];
    const edges = graph.edges();
    if (kind < 0.25) {
      const given = [undefined, undefined, mean, { mean, variance: 0.1 + random() }][step % 4];
      evidence.set(id, given);
      live.observe(id, given);
    } else if (kind < 0.27) graph.removeNode(id);
    else if (edges.length < 40 + 20 * random()) graph.addEdge(id, pick(), 0.1 + 3 * random());
    else graph.removeEdge(...edges[Math.floor(random() * edges.length)].slice(0, 2));
    expect(live.settle().state).toBe('settled');
    expect(worst(live, solveDensely(graph, live.params, evidence), 'mean')).toBeLessThan(1e-5);
  }
});

it('has exact variances on a tree, and too small ones round a cycle', () => {
  const evidence = new Map([
    ['3', 2],
    ['9', { mean: -1, variance: 0.3 }],
  ]);
  const live = solved(graphWithHubs(25, 1), gaussian({ coupling: 0.7 }), { tolerance: 1e-10 });
  costOf(live, () => evidence.forEach((given, id) => live.observe(id, given)));
  const exact = () => solveDensely(live.graph, live.params, evidence);
  for (const key of ['mean', 'variance']) expect(worst(live, exact(), key)).toBeLessThan(1e-8);
  costOf(live, () => ring([20, 21, 22]).forEach((ends) => live.graph.addEdge(...ends)));
  expect(live.marginal(21).variance).toBeLessThan(exact().get('21').variance);
});

it('interpolates between two pins on a wide grid, with no prior', () => {
  const side = 40;
  const lines = range(side).flatMap((one) => [
    path(range(side).map((other) => `${one},${other}`)),
    path(range(side).map((other) => `${other},${one}`)),
  ]);
  const live = solved(new LiveGraph(lines.flat()), gaussian());
  costOf(live, () => [live.observe('0,0', 0), live.observe('39,39', 10)]);
  expect(live.status.state).toBe('settled');
  // By symmetry.
  for (const id of ['0,39', '20,19']) expect(live.marginal(id).mean).toBeCloseTo(5, 5);
  expect(live.marginal('3,8').mean + live.marginal('36,31').mean).toBeCloseTo(10, 5);
});

it.each([
  [1e-9, { coupling: 1 }],
  [1e-9, { coupling: 1e18, prior: { mean: 0, variance: 1e-16 } }],
  [1e-20, { coupling: 1, prior: { mean: 0, variance: 100 } }],
])('is as precise for readings near %s as for those near 1, with %j', (unit, params) => {
  const graph = graphWithHubs(120, 3);
  const live = solved(graph, gaussian(params));
  const evidence = new Map();
  for (const [id, value] of [
    ['0', 1],
    ['77', 3],
    ['101', -2],
    ['77', 3.5],
  ]) {
    evidence.set(id, value * unit);
    live.observe(id, value * unit);
    expect(live.settle().state).toBe('settled');
    expect(worst(live, solveDensely(graph, params, evidence), 'mean')).toBeLessThan(1e-4 * unit);
  }
});

describe('with no prior', () => {
  it('names a node that no reading anchors, until one does', () => {
    const live = solved(new LiveGraph([...ring([...'abc']), ...ring([...'xyz'])]), gaussian());
    const refusal = (id) => ({
      state: 'unconverged',
      error: expect.stringContaining(`gaussian: no prior or reading anchors node "${id}"`),
    });
    expect(live.status).toMatchObject(refusal('a'));
    costOf(live, () => live.observe('b', { mean: 4, variance: 1 }));
    expect(live.status).toMatchObject(refusal('x'));
    costOf(live, () => live.graph.addEdge('c', 'z'));
    expect([live.status.state, live.marginal('x').mean]).toEqual(['settled', expect.closeTo(4, 5)]);
    costOf(live, () => live.graph.removeEdge('c', 'z'));
    expect(live.status).toMatchObject(refusal('x'));
    expect(live.marginal('x').variance).toBe(Infinity);
  });

  it('refuses a coupling that ties nothing', () => {
    expect(() => gaussian({ coupling: 0 })).toThrow(/^gaussian: coupling is 0.*needs a prior/);
  });
});

it.each([
  [{ coupling: -1 }, /coupling is -1/],
  [{ prior: { mean: 0, variance: 0 } }, /prior.variance is 0/],
  [{ prior: { mean: 0, variance: Infinity } }, /prior.variance is Infinity/],
  [{ prior: { mean: NaN, variance: 1 } }, /prior.mean is NaN/],
])('refuses %j', (params, message) => {
  expect(() => gaussian(params)).toThrow(message);
});
