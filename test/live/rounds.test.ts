import { combineLatest, config, take } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { giantComponent, infer, ising, LiveGraph, percolation } from '../../src/index.js';
import { copyOf, costOf, expectCloseMarginals, record, solved } from '../support/compare.js';
import { applyRound, checkProperty, editRounds } from '../support/edits.js';
import { fold } from '../support/fold.js';
import { randomGraph, range } from '../support/random.js';
import { clique, path } from '../support/shapes.js';

const k4 = () => solved(new LiveGraph(clique([...'abcd'])), percolation({ p: 0.8 }));

afterEach(() => {
  config.onUnhandledError = null;
});

describe('published values', () => {
  it('stand still until the round is published', () => {
    const live = k4();
    const read = () => [live.marginal('d'), live.marginals(), live.summary, live.status, live.params];
    const before = read();
    live.graph.removeNode('d');
    live.graph.addEdge('a', 'reuses the index of d');
    live.setParams({ p: 0.9 });
    read().forEach((value, at) => expect(value).toBe(before[at]));
    expect(live.marginal('reuses the index of d')).toBeUndefined();
    live.settle();
    expect([live.marginal('d'), live.params.p, live.marginals().size]).toEqual([undefined, 0.9, 4]);
  });

  it('are immutable, and the same objects after a round that changes none of them', () => {
    const live = solved(new LiveGraph(path(range(5))), giantComponent());
    const before = [live.marginals(), live.summary, live.params];
    expect(() => live.marginals().set('0', false)).toThrow();
    expect([live.summary, live.params, live.status].every(Object.isFrozen)).toBe(true);
    costOf(live, () => live.graph.addEdge(0, 2));
    [live.marginals(), live.summary, live.params].forEach((value, at) => expect(value).toBe(before[at]));
  });

  it('are what folding the updates gives, even if they are read late', () => {
    checkProperty(editRounds({ nodeCount: 10 }), 40, (edits) => {
      const live = infer(randomGraph(300, 3), ising({ beta: 0.3, field: 0.2 }));
      const updates = record(live.updates$);
      for (const round of [[], ...edits]) costOf(live, () => applyRound(live, round));
      expectCloseMarginals(fold(updates), live.marginals(), 0);
      expect(updates.map(({ version }) => version)).toEqual(range(live.version).map((at) => at + 1));
    });
  });

  it('take a patch or an immer recipe, and changes in one round build on each other', () => {
    const live = infer(new LiveGraph(), ising({ beta: 0.1 }));
    live.setParams({ field: 1 });
    live.setParams((draft) => void (draft.beta *= 2));
    live.setParams((draft) => (draft.field += 1));
    live.settle();
    expect(live.params).toEqual({ beta: 0.2, field: 2, weighted: false });
  });

  it('hold ids from Object.prototype', () => {
    const live = solved(new LiveGraph([['__proto__', 'constructor']]), ising({ beta: 1 }));
    costOf(live, () => live.observe('__proto__', 1));
    expect(record(live.marginals$(['constructor']))[0].get('constructor')).toBeCloseTo((1 + Math.tanh(1)) / 2, 9);
    expect([...live.marginals().keys(), live.marginal('toString')]).toEqual(['__proto__', 'constructor', undefined]);
  });
});

describe('cells', () => {
  it('follow a node and an edge from before they exist until after they have come back', () => {
    const live = k4();
    const marginals = record(live.marginal$('e'));
    const messages = record(live.message$('a', 'e'));
    costOf(live, () => live.graph.addEdge('a', 'e'));
    costOf(live, () => live.graph.removeNode('e'));
    costOf(live, () => ['other', 'e'].forEach((id) => live.graph.addEdge('a', id)));
    const a = live.marginal('a');
    expect(marginals).toEqual([undefined, expect.closeTo(0.8 * a, 5), undefined, expect.closeTo(0.8 * a, 5)]);
    expect(messages).toEqual([undefined, expect.closeTo(a, 5), undefined, expect.closeTo(a, 5)]);
  });

  it('on one node come and go without disturbing each other', () => {
    const live = k4();
    const first = live.marginals$(['a', 'a']).subscribe();
    const [alone, twice] = [record(live.marginal$('a')), record(live.marginals$(['a', 'b', 'a']))];
    first.unsubscribe();
    live.marginal$('c').subscribe().unsubscribe();
    const later = record(live.marginal$('c'));
    const before = live.marginals();
    costOf(live, () => live.setParams({ p: 0.6 }));
    const history = (id) => [before.get(id), live.marginal(id)];
    expect([alone, twice.map((map) => map.get('a')), later]).toEqual([history('a'), history('a'), history('c')]);
  });

  it('show no placeholder on an edge that no round has reached', () => {
    const live = k4();
    live.graph.addEdge('a', 'e');
    expect([record(live.message$('a', 'e')), record(live.message$('a', 'b'))]).toEqual([
      [undefined],
      [expect.closeTo(1 - (0.2 / 0.8) ** 2, 5)],
    ]);
  });

  it('stay silent for a node that goes and returns unchanged within a round', () => {
    const live = solved(new LiveGraph(path(range(3))), giantComponent());
    const [seen, updates] = [record(live.marginal$(2)), record(live.updates$)];
    costOf(live, () => [live.graph.removeNode(2), live.graph.addEdge(1, 2)]);
    expect([seen, updates[0].changed.size, updates[0].removed]).toEqual([[true], 0, []]);
  });

  it('give two neighbours from one round through marginals$, where combineLatest mixes rounds', () => {
    const live = k4();
    const together = record(live.marginals$(['a', 'b', 'absent']));
    const mixed = record(combineLatest([live.marginal$('a'), live.marginal$('b')]));
    costOf(live, () => live.setParams({ p: 0.6 }));
    expect(together.map((map) => [...map.values()])).toEqual([mixed[0], mixed[2]]);
    expect(together[1].get('a')).toBeCloseTo(together[1].get('b'), 5);
  });
});

describe('subscribers', () => {
  it('find every value in place', () => {
    const live = k4();
    const seen = [];
    live.marginal$('a').subscribe(() => seen.push([live.marginal('d'), live.summary, live.params.p]));
    costOf(live, () => live.setParams({ p: 0.6 }));
    expect(seen.at(-1)).toEqual([live.marginal('d'), live.summary, 0.6]);
  });

  it('may edit and even settle: it joins the next round, and all see versions in order', async () => {
    const live = k4();
    const log = [];
    live.updates$.pipe(take(1)).subscribe(() => {
      live.graph.removeNode('a');
      live.settle();
    });
    live.updates$.subscribe(({ version }) => log.push([version, live.marginal('a') !== undefined]));
    const messages = record(live.message$('a', 'b'));
    live.setParams({ p: 0.7 });
    live.settle();
    await live.settled();
    expect(log).toEqual([
      [2, true],
      [3, false],
    ]);
    expect(messages.map((message) => typeof message)).toEqual(['number', 'number', 'undefined']);
  });

  it('cannot make settled wait for ever by editing in every round', async () => {
    const live = k4();
    live.updates$.subscribe(({ version }) => live.graph.addNode(version));
    live.graph.addNode('start');
    expect((await live.settled()).state).toBe('settled');
    expect(live.version).toBeGreaterThan(3);
    live.dispose();
  });

  it('harm no other by throwing', async () => {
    const reported = new Promise((resolve) => (config.onUnhandledError = resolve));
    const live = k4();
    live.updates$.pipe(take(1)).subscribe(() => {
      throw new Error('mine');
    });
    const [updates, marginals] = [record(live.updates$), record(live.marginal$('a'))];
    for (const p of [0.7, 0.6]) costOf(live, () => live.setParams({ p }));
    expect([updates.length, marginals.length, (await reported).message]).toEqual([2, 3, 'mine']);
  });

  it('get a value once when they subscribe inside a round, and may dispose there', () => {
    const live = k4();
    let late;
    live.updates$.pipe(take(1)).subscribe(() => (late = record(live.marginal$('a'))));
    costOf(live, () => live.setParams({ p: 0.7 }));
    expect(late).toEqual([live.marginal('a')]);
    live.updates$.subscribe(() => live.dispose());
    costOf(live, () => live.setParams({ p: 0.6 }));
    expect(late.length).toBe(1);
  });
});

describe('lifetime', () => {
  it('lets several inferences share a graph, and one of them leave', () => {
    const graph = new LiveGraph();
    const models = [percolation({ p: 0.7 }), ising({ beta: 0.6 }), ising({ beta: 0.2, field: 1 })];
    const [leaver, ...stayers] = models.map((model) => solved(graph, model));
    for (const [count, edge] of randomGraph(300, 5).edges().entries()) {
      graph.addEdge(...edge);
      if (count === 300) leaver.dispose();
      if (count % 20 === 0) for (const live of [leaver, ...stayers]) live.settle();
    }
    for (const live of stayers) {
      live.settle();
      expectCloseMarginals(live.marginals(), solved(copyOf(graph), live.model).marginals(), 1e-4);
    }
  });

  it('restarts to the numbers of a new inference', () => {
    const live = solved(randomGraph(200, 4), ising({ beta: 0.5 }));
    costOf(live, () => live.graph.removeNode(3));
    const fresh = solved(live.graph, live.model);
    expect(costOf(live, () => live.restart())).toBe(fresh.status.messageUpdates);
    expect(live.marginals()).toEqual(fresh.marginals());
  });

  it('completes every stream on dispose, and lets go of the graph', async () => {
    const live = k4();
    const streams = () => [
      live.marginal$('a'),
      live.marginals$(['a']),
      live.message$('a', 'b'),
      live.summary$,
      live.status$,
      live.updates$,
    ];
    const complete = vi.fn();
    for (const stream of streams()) stream.subscribe({ complete });
    live.graph.addNode('e');
    const waiting = live.settled();
    live.dispose();
    for (const stream of streams()) stream.subscribe({ complete });
    expect(complete).toHaveBeenCalledTimes(12);
    expect(await waiting).toBe(live.status);
    expect(() => live.setParams({ p: 1 })).toThrow(/^setParams: this inference is disposed/);
    const { followers, store } = live.graph;
    expect([followers.size, store.components.listeners.size, store.links.slotColumns.length]).toEqual([0, 0, 0]);
  });
});
