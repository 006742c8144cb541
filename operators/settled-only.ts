import { concatMap, defer, type MonoTypeOperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { UpdateMerger } from '../src/live/update-merger.js';
import type { Update } from '../src/live/update.js';

/** Holds back each update that is not `settled`, and merges it into the next that is. `filter` would lose its changes. */
export function settledOnly<Types extends ModelTypes>(): MonoTypeOperatorFunction<Update<Types>> {
  return (updates) =>
    defer(() => {
      const merger = new UpdateMerger<Types>(false);
      return updates.pipe(
        concatMap((update) => {
          merger.add(update);
          return update.status.state === 'settled' ? [merger.take() as Update<Types>] : [];
        }),
      );
    });
}
