import { describe, expect, it } from 'vitest';
import { blockModel, LiveGraph } from '../../../src/index.js';
import { readGraph } from '../../../src/io/index.js';
import { distance, solved } from '../../support/compare.js';
import { dataFolder, dataPath } from '../../support/data.js';
import { randomGraph, range } from '../../support/random.js';
import { clique, componentsOf } from '../../support/shapes.js';
import { accuracy, agreement, labelsOf, planted, plantedPair, twoValued } from './planted.js';

describe('planted partitions of 20,000 nodes', () => {
  it.each([
    [5.5, 0.5, 0.89],
    [5, 1, 0.73],
    [1, 5, 0.73],
  ])('(%s, %s) is recovered from cold, and when streamed in', (inside, outside, least) => {
    const { graph, edges, omega, truth } = plantedPair(20_000, inside, outside, 2);
    const cold = solved(graph(), blockModel({ omega, degreeCorrected: false }));
    const streamed = solved(new LiveGraph(), blockModel({ omega }));
    for (const id of truth.keys()) streamed.graph.addNode(id);
    for (const part of [edges.slice(0, 10_000), edges.slice(10_000)]) {
      for (const [source, target] of part) streamed.graph.addEdge(source, target);
      streamed.settle();
    }
    for (const live of [cold, streamed]) {
      expect([live.status.state, live.summary.detectable]).toEqual(['settled', true]);
      expect(accuracy(live, truth)).toBeGreaterThan(least);
    }
  });

  it('(4.4, 1.6) is not detectable, even where known labels place some nodes', () => {
    const { graph, omega, truth } = plantedPair(20_000, 4.4, 1.6);
    expect(solved(graph(), blockModel({ groups: 2 })).summary.detectable).toBe(false);
    const live = solved(graph(), blockModel({ omega }));
    expect(live.summary.detectable).toBe(false);
    expect(distance(live.marginal(0), [0.5, 0.5])).toBeLessThan(1e-4);
    for (const id of range(2000)) live.observe(10 * id, truth.get(String(10 * id)));
    live.settle();
    expect(agreement(labelsOf(live), truth)).toBeGreaterThan(0.62);
    expect(live.summary.detectable).toBe(false);
  });
});

describe('learning', () => {
  it.each([false, true])('finds omega and priors, which can be passed back, degreeCorrected %s', (degreeCorrected) => {
    const { graph, omega, truth } = planted([1400, 600], [[10, 2], [2, 20]]); // prettier-ignore
    const learned = solved(graph(), blockModel({ groups: 2, degreeCorrected }));
    expect(agreement(labelsOf(learned), truth)).toBeGreaterThan(0.95);
    expect(distance(learned.summary.priors, [0.7, 0.3])).toBeLessThan(0.02);
    expect(distance(learned.summary.omega, omega) * 2000).toBeLessThan(1);

    const { omega: found, priors } = learned.summary;
    const given = solved(graph(), blockModel({ omega: found, priors, degreeCorrected }));
    expect(distance([...given.marginals().values()], [...learned.marginals().values()])).toBeLessThan(1e-3);
    expect(given.summary.freeEnergy).toBeCloseTo(learned.summary.freeEnergy, 3);
  });

  it('holds given priors, and names the groups after them', () => {
    const { graph, truth } = planted([200, 600], twoValued(2, 24, 2));
    const live = solved(graph(), blockModel({ priors: [0.25, 0.75] }));
    expect(live.summary.priors).toEqual([0.25, 0.75]);
    expect(agreement(labelsOf(live), truth)).toBeGreaterThan(0.95);
  });

  it.each([
    ['two assortative', [400, 400], twoValued(2, 12, 2)],
    ['three of unequal size', [500, 300, 200], twoValued(3, 30, 2)],
    ['seven', Array(7).fill(100), twoValued(7, 60, 2)],
    ['two sides', [300, 500], twoValued(2, 0, 12)],
    ['three colours', [300, 300, 300], twoValued(3, 0, 15)],
  ])('chooses %s groups, and finds them with omega given too', (_name, sizes, c) => {
    const { graph, truth, omega } = planted(sizes, c);
    for (const params of [{}, { omega, priors: sizes }]) {
      const live = solved(graph(), blockModel(params));
      expect([live.status.state, live.summary.groups]).toEqual(['settled', sizes.length]);
      expect(accuracy(live, truth)).toBeGreaterThan(0.94);
    }
  });

  it('chooses one group for a random graph', () => {
    for (const seed of range(5)) {
      expect(solved(randomGraph(500, 8, seed), blockModel()).summary).toMatchObject({ groups: 1, detectable: false });
    }
  });

  it('sees through unequal degrees with degree correction, and takes them for groups without', () => {
    const { graph, truth } = planted([500, 500], twoValued(2, 20, 4), 1, (id) => (id % 5 === 0 ? 12 : 1));
    expect(accuracy(solved(graph(), blockModel({ groups: 2 })), truth)).toBeGreaterThan(0.88);
    const core = planted([200, 800], [[48, 12], [12, 3]]); // prettier-ignore
    const live = solved(core.graph(), blockModel({ degreeCorrected: false }));
    expect(accuracy(live, core.truth)).toBeGreaterThan(0.95);
  });

  it.each([[[]], [[[0, 5]]]])('splits two small cliques with the bridges %j', (bridges) => {
    const graph = new LiveGraph([...clique(range(5)), ...clique([5, 6, 7, 8, 9]), ...bridges]);
    const truth = new Map(range(10).map((id) => [String(id), id < 5]));
    for (const params of [{}, { groups: 2 }]) expect(accuracy(solved(graph, blockModel(params)), truth)).toBe(1);
  });
});

describe.skipIf(!dataFolder)('real networks, with learned parameters', () => {
  it.each([
    ['karate_club.gml', 'club', 2, 0.94],
    ['dolphins-labelled.gml', 'gt', 2, 0.95],
    ['football.gml', 'value', 12, 0.88],
    ['polblogs.gml', 'value', 2, 0.94],
  ])('%s is placed rightly at each of ten seeds', async (file, attribute, groups, least) => {
    const { graph, attributes } = await readGraph(dataPath('networks', file));
    for (const id of componentsOf(graph).slice(1).flat()) graph.removeNode(id);
    for (const seed of range(10)) {
      const live = solved(graph, blockModel({ groups }), { seed });
      expect(live.status.state).toBe('settled');
      expect(accuracy(live, attributes.get(attribute)), `seed ${seed}`).toBeGreaterThan(least);
      live.dispose();
    }
  });
});
