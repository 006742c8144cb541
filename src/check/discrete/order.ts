import type { Job } from '../../engine/job.js';
import { findOrdering, LOOKUP_COST as REPORTED_LOOKUP_COST, type Shape } from '../../models/factors/solver/ordering.js';

/** What a lookup of the search costs in a check's budget. The search reports its steps at a price of its own. */
const LOOKUP_COST = 3.5;

/** A variable that is summed out, and those that share a table with it at that moment. */
export interface Bucket {
  readonly variable: number;
  readonly separator: readonly number[];
}

export interface Order {
  readonly buckets: readonly Bucket[];
  /** The entries of all the tables that it makes. */
  readonly entries: number;
}

/** Gives no order if none with about `mostEntries` is found within the budget. Any order gives the same sum. */
export function* searchOrder(shape: Shape, mostEntries: number, budget: number): Job<{ order?: Order; spent: number }> {
  // Half is for starting new tries, and half for finishing the last.
  const search = findOrdering(shape, mostEntries, budget / LOOKUP_COST / 2);
  let spent = 0;
  for (let step = search.next(); spent < budget; step = search.next()) {
    if (step.done) return { order: step.value.isCutShort ? undefined : yield* follow(shape, step.value.order), spent };
    const cost = (step.value * LOOKUP_COST) / REPORTED_LOOKUP_COST;
    spent += cost;
    yield cost;
  }
  return { spent };
}

/** Works out the buckets that summing in this order makes. */
function* follow({ states, scopes }: Shape, variables: readonly number[]): Job<Order> {
  const turns = new Int32Array(states.length);
  variables.forEach((variable, turn) => (turns[variable] = turn));
  const joined = variables.map(() => new Set<number>());
  const handOn = (scope: readonly number[]): number => {
    const first = Math.min(...scope.map((variable) => turns[variable]));
    for (const variable of scope) joined[first].add(variable);
    return LOOKUP_COST * (1 + 2 * scope.length);
  };
  for (const scope of scopes) yield handOn(scope);
  const buckets: Bucket[] = [];
  let entries = 0;
  for (const [turn, variable] of variables.entries()) {
    const separator = [...joined[turn]].filter((other) => other !== variable);
    buckets.push({ variable, separator });
    entries += separator.reduce((product, other) => product * states[other], states[variable]);
    yield handOn(separator);
  }
  return { buckets, entries };
}
