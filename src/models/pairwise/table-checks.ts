import { checkNumber, show } from '../../graph/checks.js';
import { isList } from '../common/is-list.js';
import type { Table, Weights } from './types.js';

export const MOST_STATES = 4096;

export function checkStates(call: string, name: string, states: unknown): number {
  return checkNumber(call, name, states, { min: 1, max: MOST_STATES, integer: true });
}

/** Returns a copy. `states` is the length that it must have, where that is known. */
export function checkWeights(call: string, name: string, weights: unknown, states?: number): Weights {
  if (!isList(weights)) {
    throw new TypeError(`${call}: ${name} is ${show(weights)}; give an array with a number for each state.`);
  }
  checkLength(call, name, weights, 'entries', states);
  const copy: number[] = [];
  for (let state = 0; state < weights.length; state++) {
    const weight = weights[state];
    // Tables come by the million, so the name of an entry is spelt only for a bad one.
    const isValid = typeof weight === 'number' && weight >= 0 && weight < Infinity;
    copy.push(isValid ? weight + 0 : checkNumber(call, `${name}[${state}]`, weight, { min: 0 }));
  }
  return copy;
}

/** Returns a copy. `rows` and `columns` are the shape that it must have, where that is known. */
export function checkTable(call: string, name: string, table: unknown, rows?: number, columns?: number): Table {
  if (!Array.isArray(table) || !isList(table[0])) {
    throw new TypeError(`${call}: ${name} is ${show(table)}; give an array of rows, such as [[2, 1], [1, 2]].`);
  }
  checkLength(call, name, table, 'rows', rows);
  const width = columns ?? table[0].length;
  return Array.from(table, (row, state) => checkWeights(call, `${name}[${state}]`, row, width));
}

function checkLength(call: string, name: string, list: ArrayLike<unknown>, unit: string, states?: number): void {
  if (states === undefined ? list.length >= 1 && list.length <= MOST_STATES : list.length === states) return;
  const wanted = states ?? `1 to ${MOST_STATES}`;
  throw new RangeError(`${call}: ${name} is ${show(list)}; its ${unit} must number ${wanted}, one for each state.`);
}
