import type { ModelTypes } from '../src/engine/model.js';
import { show } from '../src/graph/checks.js';
import { checkCallback } from '../src/live/argument-checks.js';
import type { Update } from '../src/live/update.js';

/** Turns a marginal into the number to compare. Marginals that are numbers or booleans need none. */
export type Score<Marginal> = (marginal: Marginal, id: string) => number | boolean;

/** An update whose marginals are numbers or booleans, or of no known type. Others do not compile without `by`. */
export type ScoredWithoutBy<Types extends ModelTypes> = Update<Types> &
  ({ readonly changed: ReadonlyMap<string, number | boolean> } | (unknown extends Types['marginal'] ? object : never));

export function scorer<Marginal>(
  call: string,
  by: Score<Marginal> | undefined,
): (marginal: Marginal, id: string) => number {
  checkCallback(call, 'by', by);
  return (marginal, id) => {
    const score = by === undefined ? marginal : by(marginal, id);
    if (isScore(score)) return Number(score);
    throw new TypeError(
      by === undefined
        ? `${call}: the marginal of ${show(id)} is ${show(score)}; give by, a function that turns it into a number.`
        : `${call}: by gave ${show(score)} for ${show(id)}; return a number.`,
    );
  };
}

export function isScore(value: unknown): value is number | boolean {
  return typeof value === 'boolean' || (typeof value === 'number' && !Number.isNaN(value));
}
