import type { Observable } from 'rxjs';

/** Whether a stream of an inference has completed, which is how an outsider can tell that it is disposed. */
export function isComplete(stream: Observable<unknown>): boolean {
  let hasCompleted = false;
  stream.subscribe({ error: () => undefined, complete: () => (hasCompleted = true) }).unsubscribe();
  return hasCompleted;
}
