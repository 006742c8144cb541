import { checkChoice, checkNumber, checkRecord, isRecord, PROBABILITY, show } from '../../../graph/checks.js';
import { areSameLists } from '../../../graph/lists.js';
import { isList } from '../../common/is-list.js';
import { checkWeights } from '../../pairwise/table-checks.js';
import type { KeptTable, States } from '../types.js';
import { countOf, indexOfState } from './states.js';

/** A factor's variables, in order. */
export type Scope = readonly (readonly [id: string, states: States])[];

const MEANS_ON = /^(1|t|true|y|yes|on|present|positive)$/i;
const MEANS_OFF = /^(0|f|false|n|no|off|absent|negative)$/i;

/** Gives a frozen copy. */
export function checkTable(call: string, id: string, scope: Scope, table: unknown): KeptTable {
  const name = `the table of ${show(id)}`;
  if (isList(table)) {
    const counts = scope.map(([, states]) => countOf(states));
    const size = counts.reduce((product, count) => product * count, 1);
    if (table.length === size) return Object.freeze(checkWeights(call, name, table, size));
    const variables = show(scope.map(([variable]) => variable));
    throw new RangeError(
      `${call}: ${name} has ${table.length} entries, but its variables ${variables} need ${size}; give one flat ` +
        'list, with the last variable running fastest.',
    );
  }
  if (!isRecord(table) || !('parity' in table || 'noisyOr' in table)) {
    throw new TypeError(`${call}: ${name} is ${show(table)}; give a list of numbers, { noisyOr } or { parity }.`);
  }
  const wide = scope.find(([, states]) => countOf(states) !== 2);
  if (wide !== undefined) {
    throw new RangeError(
      `${call}: ${name} is a rule for variables of two states, but ${show(wide[0])} has ${countOf(wide[1])}; give ` +
        'a list of numbers.',
    );
  }
  if (!('parity' in table)) return checkNoisyOr(call, name, scope, table);
  const { parity } = checkRecord(call, name, table, ['parity']);
  return Object.freeze({ parity: checkChoice(call, `parity in ${name}`, parity, ['even', 'odd']) });
}

function checkNoisyOr(call: string, name: string, scope: Scope, table: unknown): KeptTable {
  const { noisyOr, leak, on } = checkRecord(call, name, table, ['noisyOr', 'leak', 'on']);
  if (!isList(noisyOr) || noisyOr.length !== scope.length - 1) {
    throw new RangeError(
      `${call}: noisyOr in ${name} is ${show(noisyOr)}, for ${scope.length} variables; list the causes and then ` +
        'the effect, and give a probability for each cause.',
    );
  }
  if (Array.isArray(on) && on.length !== scope.length) {
    throw new RangeError(`${call}: on in ${name} is ${show(on)}; give one state, or one for each variable.`);
  }
  const strengths = Array.from(noisyOr, (each, at) =>
    checkNumber(call, `noisyOr[${at}] in ${name}`, each, PROBABILITY),
  );
  const onStates = scope.map(([id, states], at) => onStateOf(call, id, states, Array.isArray(on) ? on[at] : on));
  return Object.freeze({
    noisyOr: Object.freeze(strengths),
    leak: checkNumber(call, `leak in ${name}`, leak ?? 0, PROBABILITY),
    on: Object.freeze(onStates),
  });
}

/** People list `yes` first as often as last, so the order of names says nothing. */
function onStateOf(call: string, id: string, states: States, given: unknown): number {
  if (given !== undefined && given !== null) return indexOfState(call, id, states, given);
  if (typeof states === 'number') return 1;
  const [first, second] = states.map((name) => Number(MEANS_ON.test(name)) - Number(MEANS_OFF.test(name)));
  if (first !== second) return Number(second > first);
  throw new RangeError(
    `${call}: it is not clear which of ${show(states)} means that ${show(id)} is on; give it as on.`,
  );
}

export function areSameTables(one: KeptTable, other: KeptTable): boolean {
  if (!isList(one) || !isList(other)) return JSON.stringify(one) === JSON.stringify(other);
  return areSameLists(one, other);
}
