import { check, type Check } from 'cavityflow/check';
import { fromEvent, map, Observable, switchMap, take } from 'rxjs';
import { create, element } from '../dom.js';
import type { Run } from '../run.js';
import type { Session } from '../session.js';
import { AnswerBox } from './answer.js';

/** Someone who asks will wait a few seconds. */
const EFFORT = 5;
const MOST_NODES = 3;
const VERDICTS = { agrees: 'Agrees', differs: 'Differs', inconclusive: 'Inconclusive' };

/** Checks what is on show. Unsubscribing calls the work off. */
function checking({ graph, live, choices, marginals, options }: Run): Observable<Check> {
  return new Observable((subscriber) => {
    const stopper = new AbortController();
    const { model, params, status, summary } = live;
    const shown = { graph, model, params, status, summary, marginals, evidence: choices.evidence };
    check(shown, { effort: EFFORT, seed: options.seed, signal: stopper.signal }).then(
      (found) => subscriber.next(found),
      (error: unknown) => subscriber.error(error),
    );
    return () => stopper.abort();
  });
}

function linesFor(session: Session, { verdict, reason, nodes }: Check): HTMLElement[] {
  const lines = [create('p', {}, create('b', { className: verdict }, VERDICTS[verdict]), `: ${reason}.`)];
  if (verdict !== 'differs' || nodes === undefined) return lines;
  const links = nodes.furthest
    .slice(0, MOST_NODES)
    .map(({ id }) => create('button', { onclick: () => session.followed$.next(id) }, session.nameOf(id)));
  return [...lines, create('p', { className: 'chips' }, 'Furthest off:', ...links)];
}

/** Says on request whether the result holds up without message passing. */
export function connectCheck(session: Session): void {
  const box = new AnswerBox('check', {
    working: 'Checking…',
    stale: 'Things have changed since. Check again to bring this up to date.',
  });

  function answering(run: Run): Observable<unknown> {
    box.begin();
    return run.solved$.pipe(
      take(1),
      switchMap(() =>
        box.follow(checking(run).pipe(map((found) => ({ lines: linesFor(session, found) }))), run.edits$),
      ),
    );
  }

  session.run$
    .pipe(
      switchMap((run) => {
        box.clear();
        element('check-row').hidden = !run.descriptor.isChecked;
        return fromEvent(element('check'), 'click').pipe(switchMap(() => answering(run)));
      }),
    )
    .subscribe();
}
