import { concatMap, defer, type MonoTypeOperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { withPresent } from '../src/live/present-mark.js';
import { presentOf } from '../src/live/present.js';
import { UpdateMerger } from '../src/live/update-merger.js';
import type { Update, Updates } from '../src/live/update.js';

/** Holds back each update that is not `settled`, and merges it into the next that is. `filter` would lose its changes. */
export function settledOnly<Types extends ModelTypes>(): MonoTypeOperatorFunction<Update<Types>> {
  return (updates) => {
    const present$ = presentOf(updates);
    return withPresent(settledAmong(updates), present$ && settledAmong(present$));
  };
}

function settledAmong<Types extends ModelTypes>(updates: Updates<Types>): Updates<Types> {
  return defer(() => {
    const merger = new UpdateMerger<Types>(false);
    return updates.pipe(
      concatMap((update) => {
        merger.add(update);
        return update.status.state === 'settled' ? [merger.take() as Update<Types>] : [];
      }),
    );
  });
}
