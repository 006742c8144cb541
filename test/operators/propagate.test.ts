import { from, lastValueFrom, map, NEVER, of, startWith, Subject, take, toArray } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { propagate } from '../../operators/index.js';
import { Engine } from '../../src/engine/engine.js';
import { giantComponent, ising, LiveGraph, percolation } from '../../src/index.js';
import { expectCloseMarginals } from '../support/compare.js';
import { additions, fold } from '../support/fold.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { randomGraph } from '../support/random.js';
import { itKeepsTheContract, marbles } from './marbles.js';

const edge = (source, target) => ({ type: 'addEdge', source, target });
const changedIds = (scheduler, options = {}) => {
  const toUpdates = propagate(giantComponent(), { scheduler, ...options });
  return (source) => toUpdates(source).pipe(map((update) => [...update.changed.keys()].sort().join('')));
};

afterEach(() => vi.restoreAllMocks());

describe('propagate', () => {
  itKeepsTheContract(changedIds, { input: edge('a', 'b'), output: 'ab', onEmpty: '--(e|)', emptyValue: '' });

  it('makes one round of the events in one tick, and emits the last round before it completes', () => {
    marbles(({ cold, expectObservable, scheduler }) => {
      const source = cold('(ab)-(c|)', { a: edge('a', 'b'), b: [edge('b', 'c'), edge('c', 'd')], c: edge('d', 'e') });
      expectObservable(source.pipe(changedIds(scheduler))).toBe('x----(y|)', { x: 'abcd', y: 'e' });
    });
  });

  it('ends with what its callback throws', () => {
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const source = cold('-a-b-a|', { a: edge('a', 'b'), b: 7 });
      const onError = () => {
        throw 'error';
      };
      expectObservable(source.pipe(changedIds(scheduler, { onError }))).toBe('-x-#', { x: 'ab' });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });

  it.each([1e-6, Infinity])('folds to a plain solve on a synchronous source, with slices of %d ms', async (slice) => {
    const graph = new LiveGraph(randomGraph(200, 5).edges());
    const events = [...additions(graph), { type: 'setParams', params: { p: 0.6 } }];
    const updates = await lastValueFrom(
      from(events).pipe(propagate(percolation({ p: 0.1 }), { timeSlice: slice }), toArray()),
    );
    expect(updates.at(-1).status.state).toBe('settled');
    expectCloseMarginals(fold(updates), plainPercolation(graph, { p: 0.6 }).marginals, 1e-4);
  });

  it('names the position of a bad event, and stops an endless synchronous source', async () => {
    function* events() {
      for (let id = 0; ; id++) yield { ...edge(id, id + 1), weight: id === 2 ? NaN : 1 };
    }
    await expect(lastValueFrom(from(events()).pipe(propagate(giantComponent())))).rejects.toMatchObject({
      name: 'FeedError',
      position: 2,
      message: 'propagate: at position 2: weight is NaN; give a finite number.',
    });
  });

  it('hands a bad array to onError whole, and goes on', async () => {
    const onError = vi.fn();
    const source = of([edge('x', 'y'), { type: 'observe', id: 'x', evidence: 5 }], edge('a', 'b'));
    const update = await lastValueFrom(source.pipe(propagate(ising({ beta: 1 }), { onError })));
    expect([...update.changed.keys()].sort()).toEqual(['a', 'b']);
    expect(onError.mock.calls.map(([error]) => error.message)).toEqual([expect.stringMatching(/0: events\[1\]/)]);
  });

  it('emits the events that a subscriber pushes before it completes the source', async () => {
    const source = new Subject();
    const done = lastValueFrom(
      source.pipe(
        changedIds(undefined),
        map((ids) => (source.next(edge('b', 'c')), source.complete(), ids)),
        toArray(),
      ),
    );
    source.next(edge('a', 'b'));
    expect(await done).toEqual(['ab', 'c']);
  });

  it('frees its engine on unsubscribe, in mid-round or from inside a subscriber', async () => {
    const release = vi.spyOn(Engine.prototype, 'release');
    const updates = NEVER.pipe(startWith(edge('a', 'b')), propagate(giantComponent()));
    updates.subscribe().unsubscribe();
    expect(release).toHaveBeenCalledTimes(1);
    await lastValueFrom(updates.pipe(take(1)));
    expect(release).toHaveBeenCalledTimes(2);
  });

  it('refuses a bad model or option at once', () => {
    expect(() => propagate(percolation)).toThrow(/^propagate: model is a function/);
    expect(() => propagate(giantComponent(), { tolerance: -1 })).toThrow(/^propagate: tolerance is -1/);
    expect(() => propagate(giantComponent(), { onError: 1 })).toThrow(/^propagate: onError is 1/);
  });
});
