import { isObservable, type Observable } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { show } from '../src/graph/checks.js';
import { UpdateIterator, type IterationOptions } from '../src/live/update-iterator.js';
import type { Update } from '../src/live/update.js';

/** Reads a stream of updates with `for await`. Those that come while the loop's body runs are merged into one. */
export function iterateUpdates<Types extends ModelTypes>(
  updates: Observable<Update<Types>>,
  options: IterationOptions = {},
): AsyncIterableIterator<Update<Types>> {
  if (!isObservable(updates)) {
    throw new TypeError(`iterateUpdates: updates is ${show(updates)}; give an Observable of updates.`);
  }
  return new UpdateIterator('iterateUpdates', updates, options, false);
}
