import fc from 'fast-check';
import { firstValueFrom, from, Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { iterateUpdates, paced, propagate, slidingWindow } from '../../operators/index.js';
import { giantComponent, infer, ising, LiveGraph, percolation } from '../../src/index.js';
import { expectCloseMarginals, solved } from '../support/compare.js';
import { applyRound, editRounds } from '../support/edits.js';
import { fold } from '../support/fold.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { range, seededRandom } from '../support/random.js';

describe('for await over updates', () => {
  it.each([
    ['from the inference', (live) => [live.updates(), new Map()]],
    ['from updates$ in mid-stream', (live) => [iterateUpdates(live.updates$), new Map(live.marginals())]],
  ])('loses no change whenever the reader looks, %s', async (_name, open) => {
    const scenario = fc.tuple(editRounds({ nodeCount: 7 }), fc.integer({ min: 1, max: 6 }));
    for (const [rounds, every] of fc.sample(scenario, { seed: 1, numRuns: 60 })) {
      const live = solved(new LiveGraph([[0, 1]]), ising({ beta: 0.2, field: 0.3 }));
      const [iterator, folded] = open(live);
      let seen = 0;
      const first = iterator.next();
      live.graph.addNode('first');
      live.settle();
      fold([(await first).value], folded);
      for (const [at, round] of rounds.entries()) {
        applyRound(live, round);
        live.graph.addNode(`tick ${at}`);
        live.settle();
        if (at % every !== 0) continue;
        const { value } = await iterator.next();
        expect(value.version).toBeGreaterThan(seen);
        seen = value.version;
        expect(value.removed.filter((id) => value.changed.has(id))).toEqual([]);
        expect(fold([value], folded)).toEqual(live.marginals());
        expect(value.summary).toBe(live.summary);
      }
    }
  });

  it('keeps no trace of nodes that came and went while the reader was away', async () => {
    const live = solved(new LiveGraph([[0, 1]]), giantComponent());
    const iterator = live.updates();
    await iterator.next();
    for (const id of range(500)) {
      live.graph.removeNode(id);
      live.graph.addEdge(id + 1, id + 2);
      live.settle();
    }
    const { changed, removed } = (await iterator.next()).value;
    expect([[...changed.keys()].sort(), removed]).toEqual([
      ['500', '501'],
      ['0', '1'],
    ]);
  });

  it('carries a generator through a window to a slow reader', async () => {
    const random = seededRandom(1);
    const near = (time) => (time >> 4) + Math.floor(random() * 100);
    const contacts = range(20_000).map((time) => ({ source: near(time), target: near(time), time }));
    async function* generate() {
      yield* contacts;
    }
    const events = paced(generate()).pipe(slidingWindow({ duration: 300 }));
    const folded = new Map();
    for await (const update of iterateUpdates(events.pipe(propagate(percolation({ p: 0.6, components: 'all' }))))) {
      fold([update], folded);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    const last = new LiveGraph(contacts.slice(-300).map(({ source, target }) => [source, target]));
    expectCloseMarginals(folded, plainPercolation(last, { p: 0.6 }).marginals, 1e-4);
  });

  it('hands over what waits before it ends or throws', async () => {
    for (const end of [(source) => source.complete(), (source) => source.error('lost')]) {
      const source = new Subject();
      const iterator = iterateUpdates(source);
      const first = iterator.next();
      source.next({ version: 1, changed: new Map([['a', 1]]), removed: [] });
      end(source);
      expect((await first).value.version).toBe(1);
      if (source.hasError) await expect(iterator.next()).rejects.toBe('lost');
      expect((await iterator.next()).done).toBe(true);
    }
  });

  it('unsubscribes on return or abort, even while it waits', async () => {
    const source = new Subject();
    const aborter = new AbortController();
    const [returned, aborted] = [iterateUpdates(source), iterateUpdates(source, { signal: aborter.signal })];
    const outcomes = Promise.allSettled([returned.next(), aborted.next()]);
    await returned.return();
    aborter.abort('enough');
    expect(await outcomes).toMatchObject([{ value: { done: true } }, { reason: 'enough' }]);
    expect(source.observed).toBe(false);
    await expect(iterateUpdates(source, { signal: aborter.signal }).next()).rejects.toBe('enough');
  });

  it('lets an operator that joins late see every node', async () => {
    const live = solved(new LiveGraph([['a', 'b']]), giantComponent());
    expect((await firstValueFrom(from(live))).changed).toEqual(live.marginals());
    live.dispose();
  });

  it('ends when the inference is disposed', async () => {
    const live = infer(new LiveGraph([['a', 'b']]), giantComponent());
    const sizes = [];
    for await (const { changed } of live) {
      sizes.push(changed.size);
      live.dispose();
    }
    expect(sizes).toEqual([2]);
    expect((await live.updates().next()).done).toBe(true);
  });
});
