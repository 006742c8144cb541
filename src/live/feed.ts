import { from, fromEvent, isObservable, Observable, observable, type InteropObservable } from 'rxjs';
import type { ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { checkRecord, isRecord, show } from '../graph/checks.js';
import { checkCallback, checkSignal } from './argument-checks.js';
import { applyItem, type BadEventHandler, type EventOf, type FeedItem } from './feed-items.js';
import { isComplete } from './is-complete.js';
import { isPausable, PULLING_SHARE, pullInSlices, type PausableSource } from './pull.js';
import { subscribeWithin } from './subscribe-within.js';

export type FeedSource<Types extends ModelTypes = ModelTypes> =
  Observable<FeedItem<Types>> | InteropObservable<FeedItem<Types>> | PausableSource<FeedItem<Types>>;

export interface FeedOptions {
  /** Ends the feed and closes its source. The events applied so far stand. */
  readonly signal?: AbortSignal;
  /** Hears of each bad event, which is then skipped. Without it a bad event ends the feed. */
  readonly onError?: BadEventHandler;
}

/** An inference, here or in a worker. */
interface FeedTarget<Types extends ModelTypes> {
  readonly status: Status;
  readonly status$: Observable<Status>;
  apply(events: readonly EventOf<Types>[]): void;
  settled(): Promise<Status>;
}

interface Pace {
  /** The time slice of the inference. */
  readonly timeSlice: number;
  /** Resolves when the inference can take more. */
  readonly ready?: () => Promise<unknown>;
}

const CALL = 'feed';

/** Applies what `source` gives. Resolves once it has ended and the last round has settled, or `live` is disposed. */
export async function feed<Types extends ModelTypes>(
  live: FeedTarget<Types>,
  source: FeedSource<Types>,
  options: FeedOptions,
  pace: Pace,
): Promise<Status> {
  checkRecord(CALL, 'options', options, ['signal', 'onError']);
  const { signal, onError } = options;
  checkSignal(CALL, signal);
  checkCallback(CALL, 'onError', onError);
  const items = itemsOf(source, pace);
  signal?.throwIfAborted();
  if (isComplete(live.status$)) throw new Error(`${CALL}: this inference is disposed; make a new one.`);

  const run = new Observable<never>((subscriber) => {
    const fail = (error: unknown): void => subscriber.error(error);
    const finish = (): void => subscriber.complete();
    subscriber.add(live.status$.subscribe({ error: fail, complete: finish }));
    if (signal !== undefined) subscriber.add(fromEvent(signal, 'abort').subscribe(() => fail(signal.reason)));
    let position = 0;
    subscribeWithin(subscriber, items, {
      next: (item) => applyItem<Types>(CALL, live, item, position++, onError),
      complete: () => void live.settled().then(finish, fail),
    });
  });
  await run.forEach(() => undefined);
  return live.status;
}

function itemsOf<Types extends ModelTypes>(source: FeedSource<Types>, pace: Pace): Observable<FeedItem<Types>> {
  if (isObservable(source) || (isRecord(source) && observable in source)) {
    return from(source as Observable<FeedItem<Types>>);
  }
  if (!isPausable(source)) {
    throw new TypeError(
      `${CALL}: source is ${show(source)}; give an Observable, an iterable, an async iterable or a stream of events.`,
    );
  }
  return pullInSlices(source as PausableSource<FeedItem<Types>>, PULLING_SHARE * pace.timeSlice, pace.ready);
}
