import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { crossings } from '../../operators/index.js';
import { record } from '../support/compare.js';
import { itEndsWithWhatIsThrown, itKeepsTheContract, updateOf } from './marbles.js';

function crossingsOf(marginals, options) {
  const updates = of(...marginals.map((a, version) => updateOf({ a }, { version })));
  return record(updates.pipe(crossings(options))).map(({ direction, version }) => `${direction} ${version}`);
}

describe('crossings', () => {
  const input = updateOf({ a: 0.2, b: 0.7 });
  itKeepsTheContract(() => crossings({ threshold: 0.5 }), {
    input,
    output: { id: 'b', direction: 'up', marginal: 0.7, version: 1 },
  });
  itEndsWithWhatIsThrown((by) => crossings({ threshold: 0.5, by }), input);

  it('ignores flutter within the hysteresis', () => {
    const flutter = [0.4, 0.5, 0.49, 0.51, 0.25, 0.24, 0.49, 0.6];
    expect(crossingsOf(flutter, { threshold: 0.5, hysteresis: 0.25 })).toEqual(['up 1', 'down 5', 'up 7']);
    expect(crossingsOf(flutter, { threshold: 0.5 })).toEqual(['up 1', 'down 2', 'up 3', 'down 4', 'up 7']);
  });

  it('takes a high node down when it leaves, and starts it low when it returns', () => {
    const marginals = [true, undefined, false, undefined, true];
    expect(crossingsOf(marginals, { threshold: 1 })).toEqual(['up 0', 'down 1', 'up 4']);
  });

  it('keeps a state for each subscription', () => {
    const alerts = of(input).pipe(crossings({ threshold: 0.5 }));
    expect([record(alerts).length, record(alerts).length]).toEqual([1, 1]);
  });

  it('refuses bad options at once', () => {
    expect(() => crossings({})).toThrow(/^crossings: threshold is undefined/);
    expect(() => crossings({ threshold: 1, hysteresis: -1 })).toThrow(/^crossings: hysteresis is -1/);
  });
});
