import type { NoisyOr } from '../../models/factors/types.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { plainNumber } from '../values/numbers.js';
import { counted, listOf, quote } from '../wording.js';
import { findCycle } from './cycle.js';
import type { ListedFactor, Listing } from './listing.js';
import { isNearOne, rowSums, scaleRows, shownSum, withSlowestLast } from './rows.js';

export interface Variable {
  readonly id: string;
  readonly states: readonly string[];
  readonly line: number;
  label?: string;
}

/** A variable with its parents. Its table has a row for each case of the parents, of which the last runs fastest. */
export interface Family {
  readonly child: Variable;
  readonly parents: readonly Variable[];
  readonly line: number;
}

const MOST_SHOWN_IN_CYCLE = 8;

const ENTRY_LIMIT = counted(LIMITS.tableEntries, 'entry', 'entries');

/** Collects the variables of a Bayesian network and then their tables, with the checks that all its formats share. */
export class NetworkBuilder {
  private readonly variables = new Map<string, Variable>();
  private readonly factors = new Map<string, ListedFactor>();
  private numbersRead = 0;
  private entries = 0;

  constructor(readonly reading: Reading) {}

  find(id: string): Variable | undefined {
    return this.variables.get(id);
  }

  declare(variable: Variable): void {
    const { id, states, line } = variable;
    const fail = (cause: string): never => this.reading.fail(line, `the variable ${quote(id)} ${cause}`);
    if (id === '') this.reading.fail(line, 'a variable has no name');
    if (this.variables.has(id)) fail(`is declared on line ${this.find(id)?.line} already`);
    if (this.variables.size === LIMITS.variables) fail(`is past the limit of ${counted(LIMITS.variables, 'variable')}`);
    if (states.length === 0) fail('has no states');
    if (states.length > LIMITS.states) fail(`has more than the limit of ${counted(LIMITS.states, 'state')}`);
    if (states.includes('')) fail('has a state with no name');
    if (new Set(states).size < states.length) {
      fail(`has the state ${quote(states.find((state, at) => states.indexOf(state) < at) ?? '')} twice`);
    }
    this.count(states.length, line);
    this.variables.set(id, variable);
  }

  /** For a kind of node that no factor can stand for. */
  refuse(line: number, id: string, kind: string): never {
    return this.reading.fail(line, `${quote(id)} is ${kind}, and only discrete chance variables can be read`);
  }

  /** Counts what a reader holds until the file has ended. */
  count(values: number, line: number): void {
    if ((this.numbersRead += values) <= LIMITS.tableEntries) return;
    this.reading.fail(line, `the tables have more than the limit of ${ENTRY_LIMIT}`);
  }

  probability(word: string, id: string, line: number): number {
    this.count(1, line);
    const value = plainNumber(word);
    if (value >= 0) return value;
    return this.reading.fail(line, `the table of ${quote(id)} has ${quote(word)} where a probability should be`);
  }

  /** The numbers of a text, with blanks or commas between them. */
  probabilities(text: string, id: string, line: number): number[] {
    const values: number[] = [];
    for (const [word] of text.matchAll(/[^\s,]+/g)) values.push(this.probability(word, id, line));
    return values;
  }

  /** Call it once every variable is declared. */
  family(id: string, parentIds: readonly string[], line: number): Family {
    const fail = (cause: string): never => this.reading.fail(line, cause);
    const child = this.find(id) ?? fail(`there is a table for ${quote(id)}, but no such variable`);
    if (this.factors.has(id)) fail(`${quote(id)} has a table on line ${this.factors.get(id)?.line} already`);
    if (new Set(parentIds).size < parentIds.length) fail(`${quote(id)} names a parent twice: ${listOf(parentIds)}`);
    if (parentIds.includes(id)) fail(`${quote(id)} is its own parent, and a Bayesian network has no cycle`);
    const parents = parentIds.map(
      (parent) => this.find(parent) ?? fail(`${quote(id)} has the parent ${quote(parent)}, which is no variable`),
    );
    return { child, parents, line };
  }

  /** The size of the family's table. Call it before making a table that the file does not spell out. */
  checkedSize(family: Family): number {
    const size = rowCount(family) * family.child.states.length;
    if (this.entries + size <= LIMITS.tableEntries) return size;
    const entries = size < 1e15 ? counted(size, 'entry', 'entries') : 'more than 10^15 entries';
    const cause = `the table of ${quote(family.child.id)} needs ${entries}, and the limit for all is ${ENTRY_LIMIT}`;
    return this.reading.fail(family.line, cause);
  }

  checkLength(family: Family, values: readonly number[]): void {
    const size = this.checkedSize(family);
    if (values.length === size) return;
    const { child, parents, line } = family;
    const rows = parents.length > 0 ? ` for each of ${counted(rowCount(family), 'case')} of its parents` : '';
    const needs = `it needs ${size}: ${counted(child.states.length, 'state')}${rows}`;
    this.reading.fail(line, `the table of ${quote(child.id)} has ${counted(values.length, 'number')}, but ${needs}`);
  }

  /** Takes over `values`, in which the child runs fastest. With `areWeights`, rows may have any positive sum. */
  setTable(
    family: Family,
    values: number[],
    { areWeights = false, lineOfRow = (): number => family.line }: TableOptions = {},
  ): void {
    this.checkLength(family, values);
    this.entries += values.length;
    const width = family.child.states.length;
    const sums = rowSums(values, width);
    const row = sums.findIndex((sum) => !(areWeights ? sum > 0 && sum < Infinity : isNearOne(sum)));
    if (row >= 0) {
      const orders = [width, sums.length].map((slowest) => withSlowestLast(values, slowest));
      const isTransposed = orders.some((other) => rowSums(other, width).every(isNearOne));
      const hint = isTransposed ? '; the table seems to be transposed' : '';
      const subject = `the probabilities of ${quote(family.child.id)}${caseInWords(family, row)}`;
      this.reading.fail(lineOfRow(row), `${subject} sum to ${shownSum(sums[row])}, not 1${hint}`);
    }
    if (scaleRows(values, sums)) {
      this.reading.tally(`scaled the ${areWeights ? '' : 'rounded '}rows of # to sum to one`, 'table', family.line);
    }
    this.setFactor(family, values);
  }

  setFactor({ child, parents, line }: Family, table: readonly number[] | NoisyOr): void {
    this.factors.set(child.id, { id: child.id, variables: [...parents, child].map(({ id }) => id), table, line });
  }

  finish(): Listing {
    const variables = [...this.variables.values()];
    if (variables.length === 0) this.reading.fail(undefined, 'the network has no variables');
    const factors = variables.map(
      ({ id, line }) => this.factors.get(id) ?? this.reading.fail(line, `the variable ${quote(id)} has no table`),
    );
    refuseCycle(factors, this.reading, quote);
    return { variables, factors };
  }
}

interface TableOptions {
  readonly areWeights?: boolean;
  readonly lineOfRow?: (row: number) => number;
}

/** Each factor is the table of its last variable. */
export function refuseCycle(
  factors: readonly ListedFactor[],
  reading: Reading,
  show: (id: string) => string,
  remedy = '',
): void {
  const tables = new Map(factors.map((factor) => [factor.variables[factor.variables.length - 1], factor]));
  const cycle = findCycle(new Map([...tables].map(([id, { variables }]) => [id, variables.slice(0, -1)])));
  if (!cycle) return;
  const path = cycle.slice(0, MOST_SHOWN_IN_CYCLE).map(show).join(' → ');
  const rest = cycle.length > MOST_SHOWN_IN_CYCLE ? ' → ...' : '';
  reading.fail(tables.get(cycle[0])?.line, `a Bayesian network has no cycle, but here is one: ${path}${rest}${remedy}`);
}

export function rowCount({ parents }: Family): number {
  return parents.reduce((rows, { states }) => rows * states.length, 1);
}

/** The state of each parent in a row. */
export function caseOf({ parents }: Family, row: number): number[] {
  const states = new Array<number>(parents.length);
  for (let at = parents.length - 1, rest = row; at >= 0; at--) {
    states[at] = rest % parents[at].states.length;
    rest = (rest - states[at]) / parents[at].states.length;
  }
  return states;
}

/** ` given "rain" = "yes"`, or nothing for a variable without parents. */
export function caseInWords(family: Family, row: number): string {
  const { parents } = family;
  const parts = caseOf(family, row).map(
    (state, at) => `${quote(parents[at].id)} = ${quote(parents[at].states[state])}`,
  );
  return parts.length > 0 ? ` given ${parts.join(', ')}` : '';
}
