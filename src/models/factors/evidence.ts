import { hashKey, mix } from '../../graph/hash.js';
import { ABSENT, type NodeKey } from '../../graph/ids.js';
import { Weights } from './solver/weights.js';

/** Far above rounding, and far below any tolerance that matters. */
const TIE_BREAK = 1e-11;

/** The one state that the likelihoods allow, or ABSENT. */
export function observedIn(likelihoods: readonly number[] | undefined): number {
  const first = likelihoods?.findIndex((likelihood) => likelihood > 0) ?? ABSENT;
  return likelihoods?.some((likelihood, state) => likelihood > 0 && state !== first) ? ABSENT : first;
}

/**
 * In `max` mode each state gets a faint preference of its own. One of several equally good assignments is then the
 * best, so that the likeliest states of all variables belong together.
 */
export function withTieBreak(key: NodeKey, states: number, likelihoods: readonly number[] | undefined): Weights {
  const preference = (state: number): number => 1 + (TIE_BREAK * mix(hashKey(key) + mix(state + 1))) / 2 ** 32;
  return Weights.of(Array.from({ length: states }, (_, state) => (likelihoods?.[state] ?? 1) * preference(state)));
}
