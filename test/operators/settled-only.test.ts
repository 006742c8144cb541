import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { settledOnly } from '../../operators/index.js';
import { record } from '../support/compare.js';
import { itKeepsTheContract, updateOf } from './marbles.js';

describe('settledOnly', () => {
  const input = updateOf({ a: 1 });
  itKeepsTheContract(() => settledOnly(), { input, output: input });

  it('merges unsettled updates into the next settled one', () => {
    const updates = of(
      updateOf({ a: 1, gone: 1 }),
      updateOf({ a: 2, b: 2, brief: 2, gone: undefined }, { version: 2, status: { state: 'running' } }),
      updateOf({ b: 3, brief: undefined }, { version: 3 }),
    );
    expect(record(updates.pipe(settledOnly())).slice(1)).toEqual([
      updateOf({ a: 2, b: 3, gone: undefined }, { version: 3 }),
    ]);
  });
});
