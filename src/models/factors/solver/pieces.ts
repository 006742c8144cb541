// A long noisy-OR or parity is a chain of the same rule on three variables at a time. Each piece hands its outcome to
// the next in a hidden variable, so the cost is linear, and the planner sees the chain as it sees any other factors.
import { show } from '../../../graph/checks.js';
import { isList } from '../../common/is-list.js';
import type { KeptTable } from '../types.js';

type Rule = Exclude<KeptTable, readonly number[]>;

/** Up to this many variables, one table is quicker than a chain. */
const MOST_IN_ONE_TABLE = 7;
/** The likeliest states of a noisy-OR's hidden variables are not their sum, so in `max` mode it is written out. */
const MOST_IN_MAX_NOISY_OR = 22;

export function isTooLongForMax(table: KeptTable): boolean {
  return 'noisyOr' in table && table.on.length > MOST_IN_MAX_NOISY_OR;
}

export function tooLongForMax(id: string): string {
  return (
    `the noisy-OR ${show(id)} has over ${MOST_IN_MAX_NOISY_OR - 1} causes, which is too many for max mode; use sum ` +
    'mode, or fewer causes.'
  );
}

/** The tables that make up a factor on `count` variables: one, or a chain of `count` - 2. */
export function tablesOf(table: KeptTable, count: number, isMax: boolean): ArrayLike<number>[] {
  if (isList(table)) return [table as readonly number[]];
  const rule = table as Rule;
  const isWhole = count <= MOST_IN_ONE_TABLE || (isMax && 'noisyOr' in rule && !isTooLongForMax(rule));
  if (isWhole) return [writtenOut(rule, count)];
  return Array.from({ length: count - 2 }, (_, at) => writtenOut(linkOf(rule, at, at === count - 3), 3));
}

/** The variables of each of these tables. A factor on none gets a hidden one with a single state. */
export function scopesOf<Unit>(units: readonly Unit[], tables: number, hidden: (states: number) => Unit): Unit[][] {
  if (tables === 1) return [units.length > 0 ? [...units] : [hidden(1)]];
  let carried = units[0];
  return Array.from({ length: tables }, (_, at) => {
    const scope = [carried, units[at + 1], at === tables - 1 ? units[at + 2] : hidden(2)];
    carried = scope[2];
    return scope;
  });
}

function linkOf(rule: Rule, at: number, isLast: boolean): Rule {
  if ('parity' in rule) return isLast ? rule : { parity: 'even' };
  const { noisyOr, leak, on } = rule;
  return {
    noisyOr: [at === 0 ? noisyOr[0] : 1, noisyOr[at + 1]],
    leak: at === 0 ? leak : 0,
    on: [at === 0 ? on[0] : 1, on[at + 1], isLast ? on[at + 2] : 1],
  };
}

function writtenOut(rule: Rule, count: number): Float64Array {
  const stateAt = (entry: number, variable: number): number => (entry >> (count - 1 - variable)) & 1;
  return new Float64Array(2 ** count).map((_, entry) => {
    if ('parity' in rule) {
      let odd = 0;
      for (let variable = 0; variable < count; variable++) odd ^= stateAt(entry, variable);
      return Number(odd === Number(rule.parity === 'odd'));
    }
    // In logs, so that a faint cause is not rounded away.
    let logOff = Math.log1p(-rule.leak);
    for (let cause = 0; cause < count - 1; cause++) {
      if (stateAt(entry, cause) === rule.on[cause]) logOff += Math.log1p(-rule.noisyOr[cause]);
    }
    return stateAt(entry, count - 1) === rule.on[count - 1] ? Math.abs(Math.expm1(logOff)) : Math.exp(logOff);
  });
}
