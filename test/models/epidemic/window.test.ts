import { describe, expect, it } from 'vitest';
import { epidemic, infer, LiveGraph } from '../../../src/index.js';
import { decodeSnapshot, encodeSnapshot } from '../../../src/io/index.js';
import { range } from '../../support/random.js';
import { DAY, simulateTown, TOWN_PARAMS } from '../../support/town.js';
import { contactsOf, enumerate, expectStates, started } from './support.js';

const SMALL = { step: 1, transmission: 0.3, recovery: 0.2, prior: 0.1, window: 4 };

it('is exact where those who meet after a cut were strangers before it', () => {
  const contacts = contactsOf([0, 1, 1], [0, 1, 2], [1, 2, 5], [1, 2, 6], [2, 3, 30]);
  const tests = new Map([[0, [{ time: 3, result: 'positive' }]]]);
  const live = started(SMALL, contacts, tests);
  expect(live.graph.edges()).toEqual([['2', '3', 1]]);
  expectStates(live.marginals(), enumerate(4, SMALL, contacts, tests), 1e-9);
});

it('never makes someone susceptible again, even once the test is retracted', () => {
  const live = started(SMALL, contactsOf(['a', 'b', 0]), [['a', [{ time: 0, result: 'positive' }]]]);
  for (const time of range(40)) {
    live.apply(contactsOf(['a', 'c', time]));
    if (time === 20) live.observe('a', undefined);
    if (time === 30) live.restart();
    live.settle();
    expect(live.marginal('a')[0]).toBe(0);
    expect(live.marginal('a')[1]).toBeCloseTo(0.8 ** (time + 1), 12);
  }
});

it('holds at most two windows, and ends the same day by day as all at once', () => {
  const params = { ...TOWN_PARAMS, prior: 0.03, window: 4 * DAY };
  const { contacts, tests } = simulateTown({ people: 100, days: 40, params });
  const live = started(params, [], [], { tolerance: 1e-8 });
  for (const day of range(40)) {
    live.apply(contacts.filter(({ time }) => time === day * DAY));
    for (const [id, list] of tests)
      live.observe(
        id,
        list.filter(({ time }) => time <= day * DAY),
      );
    expect(live.settle().state).toBe('settled');
    const { contacts: pairs, notYetFolded: expired } = live.graph.store.contents.save();
    expect(expired).toEqual([]);
    const earliest = Math.min(...pairs.flatMap(([, , times]) => times)) / DAY;
    expect(earliest).toBeGreaterThan(day - 8);
    expect(earliest).toBeLessThanOrEqual(Math.max(0, day - 4));
  }
  expectStates(live.marginals(), started(params, contacts.toReversed(), tests, { tolerance: 1e-8 }).marginals());
});

it('takes a row that is up to a window late, and refuses what has left', () => {
  const live = started(SMALL, contactsOf([0, 1, 0], [0, 1, 12]));
  live.apply(contactsOf([1, 2, 8]));
  expect(() => live.apply(contactsOf([1, 2, 7]))).toThrow(/all before 8 has left the window/);
  expect(() => live.apply([{ type: 'setPrior', id: 0, prior: 1 }])).toThrow(/prior of "0" stands/);
  expect(() => infer(live.graph, epidemic(SMALL))).toThrow(/belongs to another epidemic/);
});

it('reports a contradiction that it has folded, until it next folds', () => {
  const tests = [
    [
      0,
      [
        { time: 1, result: true },
        { time: 1, result: false },
      ],
    ],
  ];
  const live = started(SMALL, contactsOf(...range(20).map((time) => [0, 1, time])), tests);
  expect(live.status).toMatchObject({ state: 'contradiction', error: expect.stringContaining('"0"') });
  live.apply([{ type: 'advance', time: 24 }]);
  expect(live.settle().state).toBe('settled');
});

describe('a test whose time is folded', () => {
  const positive = (time) => ({ time, result: 'positive' });
  const folded = () => started(SMALL, contactsOf(['a', 'b', 0], ['a', 'b', 12]), [['a', [positive(1)]]]);

  it('is counted as late if it missed the fold, and the rest of its list stands', () => {
    const [live, without] = [folded(), folded()];
    expect(live.status).not.toHaveProperty('lateTests');
    live.observe('a', [positive(1), positive(7), positive(8)]);
    without.observe('a', [positive(8)]);
    expect(live.settle()).toMatchObject({ state: 'settled', lateTests: 1 });
    expect(without.settle()).not.toHaveProperty('lateTests');
    expectStates(live.marginals(), without.marginals(), 1e-9);

    const corrected = [{ type: 'observe', id: 'a', evidence: [{ time: 1, result: false }, positive(7)] }];
    expect(live.whatIf(corrected).status.lateTests).toBe(2);
    live.observe('b', [positive(1)]);
    expect(live.settle().lateTests).toBe(2);
    live.graph.removeNode('b');
    live.observe('a', [positive(1)]);
    expect(live.settle()).not.toHaveProperty('lateTests');
  });

  it('stays late through later folds, a restart and a snapshot', async () => {
    const live = folded();
    live.observe('a', [positive(1), positive(7), positive(8)]);
    live.apply([{ type: 'advance', time: 30 }]);
    live.restart();
    expect(live.settle().lateTests).toBe(1);
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    expect(inference.settle().lateTests).toBe(1);
  });

  it('is late if it waited for a person who came after the fold', () => {
    const live = started(SMALL, contactsOf(['a', 'b', 0], ['a', 'b', 12]), [['c', [positive(1)]]]);
    live.apply(contactsOf(['a', 'c', 12]));
    expect(live.settle().lateTests).toBe(1);
  });

  it('either counts or is late, at whatever moment of the fold it comes', () => {
    const contacts = contactsOf(...range(300).map((id) => [id, id + 1, id % 4]), [0, 1, 8]);
    const outcomes = [0, 1, 3, 10, 1000].map((pieces) => {
      const live = infer(new LiveGraph(), epidemic(SMALL));
      live.apply(contacts);
      for (let piece = 0; piece < pieces; piece++) live.engine('test').advance();
      live.observe(7, [positive(1)]);
      const { lateTests = 0 } = live.settle();
      expect(live.marginal(7)[0] < 1e-9).toBe(lateTests === 0);
      return lateTests;
    });
    expect(outcomes).toEqual([0, 1, 1, 1, 1]);
  });
});
