import { show } from '../../graph/checks.js';
import type { Reading } from '../reading.js';

const POSITIVE = /^(positive|pos|p|\+|\+ve|\+?1(\.0+)?|true|t|yes|y|detected|reactive|infected|infectious)$/;
const NEGATIVE =
  /^(negative|neg|n|[-−–]|-ve|0(\.0+)?|-1(\.0+)?|false|f|no|(not|un|non)[ _-]?(detected|reactive|infected))$/;

/** One test, as a line of a stream has it. Its time is the row's. */
export interface TestEvent {
  readonly type: 'test';
  readonly id: string;
  readonly result: 'positive' | 'negative';
}

/** Reads a test's result in any of its usual spellings. */
export function resultOf(value: unknown, reading: Reading, line: number): TestEvent['result'] {
  const written = typeof value === 'object' ? '' : String(value ?? '');
  const text = written.trim().toLowerCase();
  if (POSITIVE.test(text)) return 'positive';
  if (NEGATIVE.test(text)) return 'negative';
  const found = value === undefined || value === '' ? 'missing' : show(value);
  return reading.fail(line, `the result is ${found}; give positive or negative, or leave the test out`);
}
