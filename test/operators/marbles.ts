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
