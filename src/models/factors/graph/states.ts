import { checkNumber, show } from '../../../graph/checks.js';
import { areSameLists } from '../../../graph/lists.js';
import { isList } from '../../common/is-list.js';
import { checkWeights, MOST_STATES } from '../../pairwise/table-checks.js';
import type { FactorEvidence, States } from '../types.js';

export function countOf(states: States): number {
  return typeof states === 'number' ? states : states.length;
}

export function areSameStates(one: States, other: States): boolean {
  if (typeof one === 'number' || typeof other === 'number') return one === other;
  return areSameLists(one, other);
}

export function checkStates(call: string, id: string, states: unknown): States {
  const range = { min: 1, max: MOST_STATES, integer: true };
  const count = `the number of states of ${show(id)}`;
  if (typeof states === 'number') return checkNumber(call, count, states, range);
  const names: unknown[] | undefined = Array.isArray(states) ? Array.from(states) : undefined;
  if (!names?.every((name) => typeof name === 'string')) {
    throw new TypeError(`${call}: the states of ${show(id)} are ${show(states)}; give names as strings, or a count.`);
  }
  checkNumber(call, count, names.length, range);
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated !== undefined) {
    throw new RangeError(`${call}: ${show(id)} has the state ${show(repeated)} twice; give each its own name.`);
  }
  return Object.freeze(names);
}

/** States that were only counted answer to their index as text. */
function indexOfName(states: States, name: string): number {
  if (typeof states !== 'number') return states.indexOf(name);
  return /^\d+$/.test(name) ? Number(name) : -1;
}

/** A number is always an index, even where the names are digits. */
export function indexOfState(call: string, id: string, states: States, state: unknown): number {
  const index = typeof state === 'string' ? indexOfName(states, state) : state;
  const count = countOf(states);
  if (typeof index === 'number' && Number.isInteger(index) && index >= 0 && index < count) return index;
  const names = typeof states === 'number' ? '' : `one of ${show(states)}, or `;
  throw new RangeError(
    `${call}: ${show(id)} has no state ${show(state)}; give ${names}an index from 0 to ${count - 1}.`,
  );
}

/** All that can be said of evidence without its variable. */
export function checkEvidenceForm(call: string, id: string, evidence: unknown): FactorEvidence {
  const name = `the evidence for ${show(id)}`;
  if (typeof evidence === 'string') return evidence;
  if (typeof evidence === 'number') return checkNumber(call, name, evidence, { min: 0, integer: true });
  if (isList(evidence)) return checkWeights(call, name, evidence);
  throw new TypeError(
    `${call}: ${name} is ${show(evidence)}; give a state's name or index, or a likelihood for each state.`,
  );
}

/** Throws for evidence that does not suit the variable. */
export function likelihoodsOf(call: string, id: string, states: States, evidence: FactorEvidence): readonly number[] {
  const count = countOf(states);
  if (typeof evidence === 'object') return checkWeights(call, `the evidence for ${show(id)}`, evidence, count);
  const likelihoods = new Array<number>(count).fill(0);
  likelihoods[indexOfState(call, id, states, evidence)] = 1;
  return likelihoods;
}
