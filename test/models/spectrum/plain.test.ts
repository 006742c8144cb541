import { describe, expect, it } from 'vitest';
import { infer, LiveGraph, spectrum } from '../../../src/index.js';
import { readGraph } from '../../../src/io/index.js';
import { costOf, distance, expectCloseMarginals, record, solved } from '../../support/compare.js';
import { dataFolder, dataPath, readReference } from '../../support/data.js';
import { applyRound, checkProperty } from '../../support/edits.js';
import { randomGraph, range } from '../../support/random.js';
import { clique, path, star } from '../../support/shapes.js';
import { denseSpectrum, grid } from './dense.js';
import { randomRegularGraph } from '../../support/regular.js';
import { checkLiveEqualsFresh, rounds, x } from './rounds.js';

describe('spectrum', () => {
  it('equals dense eigenvalues on forests, through edits', () => {
    checkProperty(rounds, 40, (edits) => {
      const live = solved(new LiveGraph(), spectrum({ x, eta: 0.1 }), { tolerance: 1e-12 });
      const evidence = new Map();
      for (const round of edits) {
        applyRound(live, round, { evidence, forest: true });
        expect(live.settle().state).toBe('settled');
        const exact = denseSpectrum(live.graph, live.params, evidence);
        expectCloseMarginals(live.marginals(), exact.marginals, 1e-9);
        expect(distance(live.summary.density, exact.density)).toBeLessThan(1e-9);
      }
    });
  });

  it.each([0, 0.5])('equals a fresh solve after random edits, with damping %s', (damping) => {
    checkLiveEqualsFresh(30, { damping });
  });

  it('gives the Kesten–McKay law on a random regular graph', () => {
    const points = grid(-2.4, 2.4, 9);
    const { summary, status } = solved(randomRegularGraph(500, 3), spectrum({ x: [...points, 4], eta: 1e-3 }));
    const law = points.map((point) => ((3 / (2 * Math.PI)) * Math.sqrt(8 - point ** 2)) / (9 - point ** 2));
    expect(status.state).toBe('settled');
    expect(distance(summary.density, [...law, 0])).toBeLessThan(5e-4);
  });

  it('keeps the weight of zero modes at a tiny eta', () => {
    const graph = new LiveGraph([...star('hub', ['a', 'b', 'c']), ...path(['c', 'd', 'e', 'f', 'g'])]);
    const params = { x: [0], eta: 1e-10 };
    const bound = 1e-8 / params.eta;
    expectCloseMarginals(solved(graph, spectrum(params)).marginals(), denseSpectrum(graph, params).marginals, bound);
  });

  it.each([2, 3].flatMap((loops) => [1e-9, 1e9, 1e15, 1e28].map((unit) => [unit, loops])))(
    'is as precise with weights of %s as with weights of 1, at loops %i',
    (unit, loops) => {
      const graph = randomGraph(200, 4);
      const scaled = new LiveGraph([
        ...graph.nodes().map((id) => [id, id]),
        ...graph.edges().map(([one, other]) => [one, other, unit]),
      ]);
      const live = solved(scaled, spectrum({ x: x.map((point) => point * unit), eta: 0.1 * unit, weighted: true }), {
        loops,
      });
      const expected = solved(graph, spectrum({ x, eta: 0.1 }), { loops }).summary.density;
      const density = live.summary.density.map((value) => value * unit);
      expect(distance(density, expected)).toBeLessThan(1e-6);
    },
  );

  it.each([2, 3])('keeps the mean density as eta moves over many scales, at loops %i', (loops) => {
    const live = solved(new LiveGraph([['a', 'b']]), spectrum({ x: [0], eta: 1 }), { loops });
    for (const eta of [1e20, 2e20, 1e5, 0.5]) {
      live.setParams({ eta });
      live.settle();
      const lorentzian = eta / Math.PI / (1 + eta ** 2);
      expect(live.summary.density[0] / lorentzian).toBeCloseTo(1, 9);
      expect(live.marginal('a').map((density) => density / lorentzian)).toEqual([expect.closeTo(1, 9)]);
      expect(live.explain('a').alone).toHaveLength(1);
    }
  });

  it('settles at the finest tolerance, on a graph where rounding alone keeps messages moving', () => {
    let state = 1;
    const draw = () => Math.floor((600 * (state = (state * 48271) % 2147483647)) / 2147483647);
    const graph = new LiveGraph(range(1200).map(() => [draw(), draw()]));
    const model = spectrum({ x: [-2, -1, 0, 0.5, 1, 2], eta: 0.1 });
    expect(solved(graph, model, { tolerance: 1e-15, maxSweeps: 1500 }).status.state).toBe('settled');
  });

  it('stays finite at the limits of its inputs', () => {
    for (const eta of [1e-30, 1e30]) {
      const graph = new LiveGraph([...clique(range(4), 1e30), [0, 'a', 1e-300], ['a', 'b', -1e30]]);
      const live = solved(graph, spectrum({ x: [0, 1e30], eta, weighted: true }), { maxSweeps: 20 });
      expect([...live.marginals().values()].flat().every((value) => value >= 0 && value < Infinity)).toBe(true);
      expect(live.status.residual).toBeLessThan(Infinity);
    }
  });

  it("gives as a message the sender's density without the receiver", () => {
    const live = solved(new LiveGraph(path(['a', 'b', 'c', 'd'])), spectrum({ x, eta: 0.2 }));
    const expected = denseSpectrum(new LiveGraph(path(['a', 'b', 'c'])), live.params).marginals.get('c');
    expect(distance(record(live.message$('c', 'd'))[0], expected)).toBeLessThan(1e-9);
  });

  it('gives zeros for no nodes', () => {
    expect(solved(new LiveGraph(), spectrum({ x: [0, 1], eta: 1 })).summary).toEqual({ density: [0, 0] });
  });

  it('keeps an edit local', () => {
    const graph = randomGraph(20_000, 3);
    const live = solved(graph, spectrum({ x: [0.5, 2], eta: 0.5 }), { tolerance: 1e-4 });
    const cold = live.status.messageUpdates;
    expect(costOf(live, () => graph.addEdge(1, 2))).toBeLessThan(cold / 100);
  });

  it('refuses bad input', () => {
    expect(() => spectrum({ x: 1, eta: 1 })).toThrow('spectrum: x is 1; give an array');
    expect(() => spectrum({ x: [], eta: 1 })).toThrow('x has 0 points');
    expect(() => spectrum({ x: new Array(1e9), eta: 1 })).toThrow('give from 1 to 10000');
    expect(() => spectrum({ x: [0, NaN], eta: 1 })).toThrow('x[1] is NaN');
    expect(() => spectrum({ x, eta: 0 })).toThrow('eta is 0; give a finite number above 0');
    expect(() => spectrum({ x, eta: 1, matrix: 'modularity' })).toThrow('matrix is "modularity"');
    const live = solved(new LiveGraph([[0, 1]]), spectrum({ x, eta: 1, weighted: true }));
    expect(() => live.observe(0, { field: 1 })).toThrow('give a number or { diagonal }');
    expect(() => live.graph.addEdge(0, 1, 1e200)).toThrow('weight is 1e+200');
  });

  it('refuses more points than fit in memory, and carries on', () => {
    const live = solved(randomGraph(10_000, 6), spectrum({ x: [1], eta: 1 }));
    const tooMany = grid(-1, 1, 10_000);
    expect(() => infer(live.graph, spectrum({ x: tooMany, eta: 1 }))).toThrow(/split x into parts of at most 56\d\d/);
    expect(() => live.setParams({ x: tooMany })).toThrow('the limit is 8');
    expect([live.settle().state, live.params.x]).toEqual(['settled', [1]]);
  });

  it.skipIf(!dataFolder)('matches the reference values for PGP', async () => {
    const { graph } = await readGraph(dataPath('networks', 'PGPgiantcompo.graph'));
    const rows = readReference().spectrum['PGPgiantcompo.graph'];
    const { density } = solved(graph, spectrum({ x: rows.map((row) => row.x), eta: 0.05 })).summary;
    expect(Math.max(...rows.map((row, at) => Math.abs(density[at] / row.plain - 1)))).toBeLessThan(1e-5);
  });
});
