import { from, Subject, take } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { slidingWindow } from '../../operators/index.js';
import { record } from '../support/compare.js';
import { itKeepsTheContract, marbles } from './marbles.js';

const contact = (pair, time?) => ({ source: pair[0], target: pair[1], time });
const added = (pair, weight?) => ({ type: 'addEdge', source: pair[0], target: pair[1], weight });
const removed = (pair) => ({ type: 'removeEdge', source: pair[0], target: pair[1] });
const left = (id) => ({ type: 'removeNode', id });

describe('slidingWindow by event time', () => {
  itKeepsTheContract(() => slidingWindow({ duration: 10 }), { input: contact('ab', 0), output: added('ab') });

  it('drops an edge exactly one duration after its last contact, and a node with its last edge', () => {
    const contacts = [contact('ab', 0), contact('ba', 5), contact('bc', 14), contact('cb', 15)];
    const events = record(from(contacts).pipe(slidingWindow({ duration: 10 })));
    expect(events).toEqual([added('ab'), added('bc'), removed('ab'), left('a')]);
  });

  it('weighs edges by their contacts in the window', () => {
    const contacts = [contact('ab', 0), contact('ab', 5), contact('cd', 10)];
    const events = record(from(contacts).pipe(slidingWindow({ duration: 10, weight: 'count' })));
    expect(events).toEqual([added('ab'), added('ab', 2), added('cd'), added('ab')]);
  });

  it('sorts contacts within the lateness, reports later ones, and flushes at the end', () => {
    const late = [];
    const onLate = (...report) => late.push(report);
    const contacts = [contact('ab', 10), contact('cd', 8), contact('ef', 6)];
    const events = record(from(contacts).pipe(slidingWindow({ duration: 10, lateness: 3, onLate })));
    expect(events).toEqual([added('cd'), added('ab')]);
    expect(late).toEqual([[contact('ef', 6), 7]]);
  });

  const fail = () => {
    throw 'error';
  };
  it.each([
    ['what its callback throws', fail, 'error'],
    ['a late contact that nobody handles', undefined, expect.objectContaining({ name: 'RangeError' })],
  ])('ends with %s', (_name, onLate, error) => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-a|', { a: contact('ab', 5), b: contact('cd', 4) });
      expectObservable(source.pipe(slidingWindow({ duration: 9, onLate }))).toBe('-x-#', { x: added('ab') }, error);
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });

  it('stops an endless synchronous source', () => {
    function* contacts() {
      for (let time = 0; ; time++) yield contact([time, time + 1], time);
    }
    expect(record(from(contacts()).pipe(slidingWindow({ duration: 1 }), take(5)))).toHaveLength(5);
  });

  it('keeps events in order when a subscriber pushes a contact', () => {
    const source = new Subject();
    const events = [];
    source.pipe(slidingWindow({ duration: 5 })).subscribe((event) => {
      events.push(event);
      if (event.source === 'c') source.next(contact('ab', 9));
    });
    source.next(contact('ab', 0));
    source.next(contact('cd', 9));
    expect(events).toEqual([added('ab'), added('cd'), removed('ab'), left('a'), left('b'), added('ab')]);
  });

  it.each([
    [undefined, /options is undefined/],
    [{ duration: '7d' }, /duration is "7d"/],
    [{ duration: 0 }, /duration is 0/],
    [{ duration: 1, lateness: -1 }, /lateness is -1/],
    [{ duration: 1, lateness: 1, clock: 'wall' }, /no contact is late/],
    [{ duration: 1, span: 1 }, /unknown key "span"/],
  ])('refuses the options %o', (options, message) => {
    expect(() => slidingWindow(options)).toThrow(message);
  });
});

describe('slidingWindow by the wall clock', () => {
  itKeepsTheContract((scheduler) => slidingWindow({ duration: 10, clock: 'wall', scheduler }), {
    input: contact('ab'),
    output: added('ab'),
  });

  it('expires an edge while the source is silent', () => {
    marbles(({ cold, expectObservable }) => {
      const events = cold('a--a', { a: contact('ab') }).pipe(slidingWindow({ duration: 5, clock: 'wall' }));
      const values = { w: added('ab'), x: removed('ab'), y: left('a'), z: left('b') };
      expectObservable(events).toBe('w-------(xyz)', values);
    });
  });
});
