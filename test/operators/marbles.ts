import { TestScheduler } from 'rxjs/testing';
import { expect, it } from 'vitest';

/** Runs a marble test in virtual time, in which one frame is a millisecond. */
export function marbles(test) {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected));
  scheduler.run((helpers) => test({ ...helpers, scheduler }));
}

/**
 * The cases that every operator must pass. `operatorOn(scheduler)` must turn `input` into `output` within its frame.
 * `onEmpty` holds the marbles for a source that completes in frame 2 with no value, and `e` among them is `emptyValue`.
 */
export function itKeepsTheContract(operatorOn, { input, output, onEmpty = '--|', emptyValue = undefined }) {
  const cases = [
    ['an empty source', '--|', onEmpty, '^-!'],
    ['a source that never emits', '-', '-', '^'],
    ['an error', '-a-#', '-x-#', '^--!'],
    ['completion', '-a-|', '-x-|', '^--!'],
    ['an early unsubscribe', '-a---a-|', '-x-', '^--!', '---!'],
  ];
  it.each(cases.map(([name, ...rest]) => [name, rest]))('handles %s', (_name, [given, expected, held, leaving]) => {
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const source = cold(given, { a: input });
      expectObservable(source.pipe(operatorOn(scheduler)), leaving).toBe(expected, { x: output, e: emptyValue });
      expectSubscriptions(source.subscriptions).toBe(held);
    });
  });
}

/** `operatorWith(callback)` must call it for `input`, and end with what it throws. */
export function itEndsWithWhatIsThrown(operatorWith, input) {
  it('ends with what its callback throws', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-a|', { a: input });
      const fail = () => {
        throw 'error';
      };
      expectObservable(source.pipe(operatorWith(fail))).toBe('-#');
      expectSubscriptions(source.subscriptions).toBe('^!');
    });
  });
}

/** An update with the changes in an object, where undefined marks a removed node. */
export function updateOf(changes, rest = {}) {
  const entries = Object.entries(changes);
  return {
    version: 1,
    changed: new Map(entries.filter(([, marginal]) => marginal !== undefined)),
    removed: entries.filter(([, marginal]) => marginal === undefined).map(([id]) => id),
    summary: {},
    status: { state: 'settled' },
    ...rest,
  };
}
