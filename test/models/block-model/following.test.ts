import { VirtualTimeScheduler } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { blockModel, infer, LiveGraph } from '../../../src/index.js';
import { decodeSnapshot } from '../../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../../src/io/snapshot/encode.js';
import { copyOf, costOf, distance, expectCloseMarginals, solved } from '../../support/compare.js';
import { range } from '../../support/random.js';
import { clique } from '../../support/shapes.js';
import { accuracy, agreement, labelOf, labelsOf, planted, plantedPair, twoValued } from './planted.js';

/** Turns the edges `from` into the edges `to`, in so many rounds. */
function drift(live, from, to, rounds, afterRound = () => {}) {
  const part = (edges, round) => edges.filter((_, at) => at % rounds === round);
  for (const round of range(rounds)) {
    for (const [source, target] of part(from, round)) live.graph.removeEdge(source, target);
    for (const [source, target] of part(to, round)) live.graph.addEdge(source, target);
    live.settle();
    afterRound();
  }
}

describe('a graph streamed in from empty', () => {
  const { graph, edges, omega, truth } = plantedPair(160, 9, 1);
  const models = [{ omega }, { omega, degreeCorrected: false }, { groups: 2 }, {}];

  it.each(models.flatMap((params) => [1, 12, edges.length].map((rounds) => [params, rounds])))(
    'ends as a cold solve does, with %j in %i rounds',
    (params, rounds) => {
      const live = solved(new LiveGraph(), blockModel(params), { tolerance: 1e-4, maxSweeps: 60 });
      drift(live, [], edges, rounds);
      expect([live.status.state, live.summary.detectable]).toEqual(['settled', true]);
      expect(accuracy(live, truth)).toBeGreaterThan(accuracy(solved(graph(), blockModel(params)), truth) - 0.02);
    },
  );

  it('finds the second group when it arrives after the first', () => {
    const live = solved(new LiveGraph(), blockModel({ omega }), { maxSweeps: 200 });
    const sorted = edges.toSorted((one, other) => Math.max(...one) - Math.max(...other));
    for (const [at, [source, target]] of sorted.entries()) {
      live.graph.addEdge(source, target);
      if (at % 20 === 0) live.settle();
    }
    live.settle();
    expect(accuracy(live, truth)).toBeGreaterThan(0.9);
  });

  it('places a small component that joins a large graph without groups', () => {
    const weak = plantedPair(4000, 4.4, 1.6);
    const live = solved(weak.graph(), blockModel({ omega: weak.omega }));
    for (const [source, target] of clique([...'abcdefgh'])) live.graph.addEdge(source, target);
    live.settle();
    expect(Math.max(...live.marginal('a'))).toBeGreaterThan(0.99);
  });
});

describe('a graph that drifts', () => {
  it('keeps its labels while every edge is replaced, and its parameters follow', () => {
    const [before, after] = [
      planted([200, 200, 200], twoValued(3, 30, 1)),
      planted([200, 200, 200], twoValued(3, 26, 3), 2),
    ];
    const live = solved(before.graph(), blockModel());
    const labels = labelsOf(live);
    drift(live, before.edges, after.edges, 25, () => expect(agreement(labelsOf(live), labels)).toBeGreaterThan(0.95));
    const fresh = solved(copyOf(live.graph), blockModel());
    expect(distance(live.summary.omega.flat().sort(), fresh.summary.omega.flat().sort()) * 600).toBeLessThan(0.05);
    expect(distance(live.summary.omega, after.omega) * 600).toBeLessThan(2);
  });

  it('gains a group when one splits, and loses it when they merge', () => {
    const merged = planted([300, 150, 150], [[24, 1, 1], [1, 24, 24], [1, 24, 24]]); // prettier-ignore
    const split = planted([300, 150, 150], [[24, 1, 1], [1, 47, 1], [1, 1, 47]], 2); // prettier-ignore
    const live = solved(merged.graph(), blockModel());
    const untouched = labelOf(live.marginal(0));
    drift(live, merged.edges, split.edges, 4);
    expect([live.summary.groups, labelOf(live.marginal(0))]).toEqual([3, untouched]);
    expect(accuracy(live, split.truth)).toBeGreaterThan(0.98);
    drift(live, split.edges, merged.edges, 4);
    expect([live.summary.groups, labelOf(live.marginal(0)), live.marginal(599).length]).toEqual([2, untouched, 2]);
  });

  it('follows parameters across the threshold, and keeps its labels when their kind changes', () => {
    const { graph, omega, truth } = plantedPair(1000, 10, 1);
    const live = solved(graph(), blockModel({ omega: twoValued(2, 0.0056, 0.0054) }));
    expect(live.summary.detectable).toBe(false);
    live.setParams({ omega });
    live.settle();
    expect(accuracy(live, truth)).toBeGreaterThan(0.95);
    const labels = labelsOf(live);
    for (const change of [{ degreeCorrected: false }, { omega: undefined, groups: 2 }, { degreeCorrected: true }]) {
      live.setParams(change);
      live.settle();
      expect(agreement(labelsOf(live), labels)).toBeGreaterThan(0.98);
    }
  });

  it.each(['given', 'learned'])('takes an edit for a small part of a cold solve, with %s parameters', (kind) => {
    const { graph, omega, edges } = plantedPair(20_000, 14, 2);
    const live = solved(graph(), blockModel(kind === 'given' ? { omega } : { groups: 2 }), { tolerance: 1e-4 });
    const cold = live.status.messageUpdates;
    const costs = edges
      .slice(0, 50)
      .map(([source, target]) => costOf(live, () => live.graph.removeEdge(source, target)));
    expect(costs.reduce((total, cost) => total + cost) / costs.length).toBeLessThan(cold / 200);
  });
});

describe('known labels', () => {
  const { graph, omega, truth } = planted([200, 200, 200], twoValued(3, 30, 2));

  it.each([{ omega }, { groups: 3 }, {}])('name whole groups, before or after a solve, with %j', (params) => {
    const live = solved(graph(), blockModel(params));
    for (const names of [
      [2, 0, 1],
      [1, 2, 0],
    ]) {
      // prettier-ignore
      const named = new Map([...truth].map(([id, group]) => [id, names[group]]));
      for (const id of ['0', '200', '400']) live.observe(id, named.get(id));
      live.settle();
      expect(agreement(labelsOf(live), named)).toBeGreaterThan(0.97);
      live.restart();
      live.settle();
      expect(agreement(labelsOf(live), named)).toBeGreaterThan(0.97);
      expect(live.summary.detectable).toBe(true);
    }
  });

  it('add a group that the graph does not show', () => {
    const live = solved(graph(), blockModel());
    live.observe(0, 3);
    live.settle();
    expect(live.marginal(0)).toEqual([0, 0, 0, 1]);
  });
});

describe('a search', () => {
  const { graph, edges, truth } = planted([300, 300, 300], twoValued(3, 24, 2));

  /** A clock that ticks at every reading, so that each slice is one piece of work. */
  function hurriedScheduler() {
    const scheduler = new VirtualTimeScheduler();
    let time = 0;
    scheduler.now = () => time++;
    return scheduler;
  }

  it('gives the same numbers however it is sliced', () => {
    const scheduler = hurriedScheduler();
    const sliced = infer(graph(), blockModel(), { scheduler, timeSlice: 1, maxLatency: 5, seed: 4 });
    scheduler.flush();
    const whole = solved(graph(), blockModel(), { seed: 4 });
    expect([sliced.marginals(), sliced.summary]).toEqual([whole.marginals(), whole.summary]);
  });

  it('lets results out under a feed that never pauses, and its own is taken over', () => {
    const scheduler = hurriedScheduler();
    const live = infer(graph(), blockModel(), { scheduler, timeSlice: 1, maxLatency: 20 });
    const groups = [];
    live.updates$.subscribe(({ summary }) => groups.push(summary.groups));
    let step = 0;
    scheduler.schedule(function () {
      const [source, target] = edges[step >> 1];
      if (step % 2 === 0) live.graph.removeEdge(source, target);
      else live.graph.addEdge(source, target);
      if (++step < 2 * edges.length && groups.at(-1) !== 3) this.schedule();
    });
    scheduler.flush();
    expect(step).toBeLessThan(2 * edges.length);
    expect([groups[0], groups.at(-1), live.status.state]).toEqual([1, 3, 'settled']);
    expect(accuracy(live, truth)).toBeGreaterThan(0.97);
  });

  it('is not repeated after a snapshot', async () => {
    const live = solved(graph(), blockModel());
    live.graph.removeNode(7);
    live.observe(1, 2);
    live.settle();
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    expect([inference.marginals(), inference.summary]).toEqual([live.marginals(), live.summary]);
    expect(inference.status.messageUpdates).toBeLessThan(edges.length / 10);
    for (const each of [live, inference]) costOf(each, () => each.graph.addEdge(0, 899));
    expectCloseMarginals(inference.marginals(), live.marginals(), 1e-4);
  });
});
