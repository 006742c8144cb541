import { Observable, type Subscriber } from 'rxjs';
import { isIterable } from '../graph/checks.js';
import { deferToEventLoop } from './event-loop.js';

/** The part of a web stream that is used here. Not every browser can iterate over one. */
interface WebStream<Item> {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Item }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** A source that gives an item only when asked. A Node stream is an async iterable. */
export type PausableSource<Item> = Iterable<Item> | AsyncIterable<Item> | WebStream<Item>;

interface Step<Item> {
  readonly done?: boolean;
  readonly value?: Item;
}

interface Reader<Item> {
  next(): Step<Item> | PromiseLike<Step<Item>>;
  /** Tells a source that has not ended that nobody wants the rest. */
  cancel(): unknown;
  release?(): void;
}

/** Pulling gets this share of an inference's time slice, as both may run in one turn of the event loop. */
export const PULLING_SHARE = 0.5;

export function isPausable(source: unknown): boolean {
  if (typeof source !== 'object' || source === null) return false;
  return isIterable(source) || Symbol.asyncIterator in source || 'getReader' in source;
}

/** After each slice it also waits for `ready`, through which a consumer elsewhere can hold the source back. */
export function pullInSlices<Item>(
  source: PausableSource<Item>,
  timeSlice: number,
  ready?: () => Promise<unknown>,
): Observable<Item> {
  return new Observable<Item>((subscriber) => {
    const reader = readerOf(source);
    let hasEnded = false;
    const close = async (): Promise<void> => {
      if (!hasEnded) await reader.cancel();
    };
    subscriber.add(() => {
      // The stream is over for its subscriber, so a failure to close has nobody left to hear it.
      close().catch(() => undefined);
      reader.release?.();
    });
    drain(reader, subscriber, timeSlice, ready).then(
      () => {
        hasEnded = true;
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
  });
}

async function drain<Item>(
  reader: Reader<Item>,
  subscriber: Subscriber<Item>,
  timeSlice: number,
  ready: (() => Promise<unknown>) | undefined,
): Promise<void> {
  let sliceEnd = performance.now() + timeSlice;
  while (!subscriber.closed) {
    const asked = reader.next();
    const step = 'then' in asked ? await asked : asked;
    if (step.done) return;
    subscriber.next(step.value as Item);
    if (performance.now() < sliceEnd) continue;
    await ready?.();
    await new Promise<void>((resume) => deferToEventLoop(resume));
    sliceEnd = performance.now() + timeSlice;
  }
}

function readerOf<Item>(source: PausableSource<Item>): Reader<Item> {
  if ('getReader' in source) {
    const reader = source.getReader();
    return { next: () => reader.read(), cancel: () => reader.cancel(), release: () => reader.releaseLock() };
  }
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    cancel: () => {
      // The iterator of a Node stream would not return before the read that it waits for.
      if ('pipe' in source && 'destroy' in source && typeof source.destroy === 'function') source.destroy();
      try {
        return iterator.return?.();
      } catch {
        // A generator that has aborted its own feed is still running, and can be closed only after it yields.
        return Promise.resolve().then(() => void iterator.return?.());
      }
    },
  };
}
