import { lastValueFrom, take, toArray } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { paced } from '../../operators/index.js';
import { range } from '../support/random.js';

const all = (stream) => lastValueFrom(stream.pipe(toArray()));

describe('paced', () => {
  it.each([0, 50])('gives all of %d items in order, across many slices', async (count) => {
    expect(await all(paced(range(count), { timeSlice: 1e-6 }))).toEqual(range(count));
  });

  it('lets a timer fire under a generator that never waits', async () => {
    let hasFired = false;
    setTimeout(() => (hasFired = true));
    async function* untilFired() {
      while (!hasFired) yield 'item';
      yield 'last';
    }
    expect(await lastValueFrom(paced(untilFired()))).toBe('last');
  });

  it('passes on what the source throws', async () => {
    function* failing() {
      yield 1;
      throw 'lost';
    }
    await expect(all(paced(failing()))).rejects.toBe('lost');
  });

  it('asks for nothing more once unsubscribed, and closes the source once', async () => {
    const iterator = { next: vi.fn(() => ({ value: 1 })), return: vi.fn() };
    await all(paced({ [Symbol.iterator]: () => iterator }).pipe(take(3)));
    expect([iterator.next.mock.calls.length, iterator.return.mock.calls.length]).toEqual([3, 1]);
  });

  it('refuses bad arguments at once', () => {
    expect(() => paced('text')).toThrow(/^paced: source is "text"/);
    expect(() => paced([], { timeSlice: 0 })).toThrow(/^paced: timeSlice is 0/);
  });
});
