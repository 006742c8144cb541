import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { marginalOf } from '../../operators/index.js';
import { record } from '../support/compare.js';
import { itKeepsTheContract, updateOf } from './marbles.js';

describe('marginalOf', () => {
  itKeepsTheContract(() => marginalOf('a'), { input: updateOf({ a: 0.5 }), output: 0.5 });

  it('follows one node as it comes, changes and goes, under either spelling of its id', () => {
    const updates = [{ '01': 0.9 }, { 1: 0 }, { 2: 0.3 }, { 1: undefined }, { 1: 0.4 }].map((each) => updateOf(each));
    expect(record(of(...updates).pipe(marginalOf(1)))).toEqual([0, undefined, 0.4]);
  });

  it('refuses a bad id at once', () => {
    expect(() => marginalOf(NaN)).toThrow(/^marginalOf: id is NaN/);
  });
});
