import { defer, distinctUntilChanged, map, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { checkNumber, checkRecord } from '../src/graph/checks.js';
import { isSameValue } from '../src/live/same-value.js';
import type { Update } from '../src/live/update.js';
import { fromPresent } from './from-present.js';
import { Ranking, type Ranked } from './ranking.js';
import { scorer, type Score, type ScoredWithoutBy } from './score.js';

export interface TopKOptions<Marginal> {
  readonly by?: Score<Marginal>;
}

/** The `k` nodes with the highest score, best first: as they stand, and after each update that changes the list. */
export function topK<Types extends ModelTypes>(
  k: number,
  options?: { readonly by?: undefined },
): OperatorFunction<ScoredWithoutBy<Types>, readonly Ranked<Types['marginal']>[]>;
export function topK<Types extends ModelTypes>(
  k: number,
  options?: TopKOptions<Types['marginal']>,
): OperatorFunction<Update<Types>, readonly Ranked<Types['marginal']>[]>;
export function topK<Types extends ModelTypes>(
  k: number,
  options: TopKOptions<Types['marginal']> = {},
): OperatorFunction<Update<Types>, readonly Ranked<Types['marginal']>[]> {
  checkNumber('topK', 'k', k, { min: 1, integer: true });
  checkRecord('topK', 'options', options, ['by']);
  const scoreOf = scorer('topK', options.by);
  return (updates) =>
    defer(() => {
      const ranking = new Ranking<Types['marginal']>(k);
      return updates.pipe(
        fromPresent(),
        map(({ changed, removed }) => {
          changed.forEach((marginal, id) => ranking.set({ id, marginal, score: scoreOf(marginal, id) }));
          for (const id of removed) ranking.delete(id);
          return ranking.leaders();
        }),
        distinctUntilChanged((last, next) => isSameValue(last, next)),
      );
    });
}
