import { concatMap, defaultIfEmpty, defer, take, tap, type MonoTypeOperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { presentOf } from '../src/live/present.js';
import type { Update, Updates } from '../src/live/update.js';

/**
 * Makes the first update hold every node. On an inference's `updates$` it comes on subscribing, and behind other
 * operators with the next round.
 */
export function fromPresent<Types extends ModelTypes>(): MonoTypeOperatorFunction<Update<Types>> {
  return (updates) => presentOf(updates) ?? defer(() => updates.pipe(concatMap(catchingUp<Types>())));
}

function catchingUp<Types extends ModelTypes>(): (update: Update<Types>) => Updates<Types> | Update<Types>[] {
  let isFirst = true;
  /** A worker, or a delay on the way, can put the present some rounds ahead of the stream. */
  let ahead: { readonly present$: Updates<Types>; readonly version: number } | undefined;
  return (update) => {
    const present$ = presentOf(update);
    const isPartial = isFirst && update.version > 1;
    isFirst = false;
    if (present$ === undefined) return [update];
    if (!isPartial) return present$ === ahead?.present$ && update.version <= ahead.version ? [] : [update];
    return present$.pipe(
      take(1),
      defaultIfEmpty(update),
      tap(({ version }) => (ahead = { present$, version })),
    );
  };
}
