import type { Observable } from 'rxjs';
import { checkNumber, checkRecord, show } from '../src/graph/checks.js';
import { DEFAULT_TIME_SLICE } from '../src/live/options.js';
import { isPausable, PULLING_SHARE, pullInSlices, type PausableSource } from '../src/live/pull.js';

export interface PacedOptions {
  /** Milliseconds of pulling before the event loop gets a turn. */
  readonly timeSlice?: number;
}

/**
 * Like RxJS's `from`, but it lets the event loop turn between slices, even if the source never really waits.
 * It asks for an item only after the last has passed through the pipe. Unsubscribing closes the source.
 */
export function paced<Item>(source: PausableSource<Item>, options: PacedOptions = {}): Observable<Item> {
  const { timeSlice = PULLING_SHARE * DEFAULT_TIME_SLICE } = checkRecord('paced', 'options', options, ['timeSlice']);
  if (!isPausable(source)) {
    throw new TypeError(`paced: source is ${show(source)}; give an iterable, an async iterable or a stream.`);
  }
  return pullInSlices(source, checkNumber('paced', 'timeSlice', timeSlice, { above: 0 }));
}
