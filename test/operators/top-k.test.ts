import fc from 'fast-check';
import FastPriorityQueue from 'fastpriorityqueue';
import { lastValueFrom, of, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { topK } from '../../operators/index.js';
import { record } from '../support/compare.js';
import { checkProperty } from '../support/edits.js';
import { fold } from '../support/fold.js';
import { range } from '../support/random.js';
import { itEndsWithWhatIsThrown, itKeepsTheContract, updateOf } from './marbles.js';

describe('topK', () => {
  const input = updateOf({ a: 0.2, b: 0.7 });
  itKeepsTheContract(() => topK(1), { input, output: [{ id: 'b', marginal: 0.7, score: 0.7 }] });
  itEndsWithWhatIsThrown((by) => topK(1, { by }), input);

  it('equals a full sort after every update, and emits only when the list changes', () => {
    const changes = fc.dictionary(fc.constantFrom(...'abcdefghij'), fc.constantFrom(undefined, 0, 1, 2, 3));
    const scenario = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.array(changes, { maxLength: 40, size: 'max' }));
    checkProperty(scenario, 200, ([k, rounds]) => {
      const updates = rounds.map((round) => updateOf(round));
      const marginals = new Map();
      const lists = updates.map((update) =>
        [...fold([update], marginals)]
          .sort(([id, score], [otherId, otherScore]) => otherScore - score || id.localeCompare(otherId))
          .slice(0, k)
          .map(([id, marginal]) => ({ id, marginal, score: marginal })),
      );
      const distinct = lists.filter((list, at) => JSON.stringify(list) !== JSON.stringify(lists[at - 1]));
      expect(record(of(...updates).pipe(topK(k)))).toEqual(distinct);
    });
  });

  it('works in proportion to the change, not to the graph', () => {
    const by = vi.fn((marginal) => marginal);
    const source = new Subject();
    const lists = record(source.pipe(topK(3, { by })));
    source.next(updateOf({ ...range(10_000) }));
    const spies = ['add', 'poll', 'heapify'].map((name) => vi.spyOn(FastPriorityQueue.prototype, name));
    by.mockClear();
    source.next(updateOf({ 5: 6 }));
    source.next(updateOf({ 9999: 0 }));
    const [adds, polls, rebuilds] = spies.map((spy) => spy.mock.calls.length);
    vi.restoreAllMocks();
    expect([by.mock.calls.length, adds, polls, rebuilds]).toEqual([2, 5, 4, 0]);
    expect(lists.at(-1).map(({ id }) => id)).toEqual(['9998', '9997', '9996']);
  });

  it('ranks vectors by a function, and asks for one if it is missing', async () => {
    const updates = of(updateOf({ a: [0.1, 0.9], b: [0.8, 0.2] }));
    expect((await lastValueFrom(updates.pipe(topK(1, { by: (groups) => groups[1] }))))[0].id).toBe('a');
    await expect(lastValueFrom(updates.pipe(topK(1)))).rejects.toThrow(/marginal of "a" is \[0.1,0.9\]; give by/);
    await expect(lastValueFrom(updates.pipe(topK(1, { by: () => NaN })))).rejects.toThrow(/by gave NaN/);
    expect(() => topK(0)).toThrow(/^topK: k is 0/);
  });
});
