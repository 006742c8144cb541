import { Observable, takeUntil, type Subscriber } from 'rxjs';

/**
 * Subscribes to `source` for as long as `outer` is open. Errors of the source, and whatever the handlers throw, go to
 * `outer`. A plain `subscribe` could not be ended before it returns, so an endless synchronous source would never stop.
 */
export function subscribeWithin<Value>(
  outer: Subscriber<never>,
  source: Observable<Value>,
  handlers: { next(value: Value): void; complete(): void },
): void {
  const closing = new Observable<void>((notified) => outer.add(() => notified.next()));
  const guarded =
    <Input>(handle: (input: Input) => void) =>
    (input?: Input): void => {
      try {
        if (!outer.closed) handle(input as Input);
      } catch (error) {
        outer.error(error);
      }
    };
  source.pipe(takeUntil(closing)).subscribe({
    next: guarded(handlers.next),
    error: (error) => outer.error(error),
    complete: guarded(handlers.complete),
  });
}
