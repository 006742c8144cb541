import type { Explanation } from 'cavityflow';
import { combineLatest, EMPTY, filter, fromEvent, map, merge, switchMap, type Observable } from 'rxjs';
import { create, element } from '../dom.js';
import type { Run } from '../run.js';
import type { Session } from '../session.js';
import { explainApart } from '../survey.js';
import { AnswerBox, type Answer } from './answer.js';

type Reason = Explanation['neighbors'][number];

const MOST_REASONS = 5;
/** A share of the value, or of 1 if that is more. Two solves that are further apart have found different solutions. */
const SAME_SOLUTION = 0.01;

function row(label: (Node | string)[], value: string): HTMLElement {
  return create('li', {}, create('span', {}, ...label), create('b', {}, value));
}

function linesFor(session: Session, id: string, { marginal, alone, neighbors, sources }: Explanation): HTMLElement[] {
  const { run } = session;
  const value = run.describeMarginal(marginal);
  const shows = ({ without }: Reason): boolean => run.describeMarginal(without) !== value;

  function link(other: string): HTMLElement {
    const name = session.nameOf(other);
    return create('button', { onclick: () => session.followed$.next(other), title: name }, name);
  }

  function group(
    heading: string,
    reasons: readonly Reason[],
    label: (other: string) => (Node | string)[],
  ): HTMLElement[] {
    const rows = reasons.slice(0, MOST_REASONS).map((each) => row(label(each.id), run.describeMarginal(each.without)));
    return rows.length === 0 ? [] : [create('h3', {}, heading), create('ul', {}, ...rows)];
  }

  const telling = neighbors.filter(shows);
  const own = [row(['With all its neighbours'], value), row(['With no neighbours'], run.describeMarginal(alone))];
  return [
    create('h3', {}, run.descriptor.marginal.meaning),
    create('ul', {}, ...own),
    ...group('Neighbours that matter most', telling, (other) => ['Without ', link(other)]),
    ...(neighbors.length > 0 && telling.length === 0
      ? [create('p', {}, 'Leaving out any one neighbour changes nothing.')]
      : []),
    ...group('Pins that matter most', sources.filter(shows), (other) =>
      other === id ? ['Without its own pin'] : ['Without the pin on ', link(other)],
    ),
  ];
}

/** The explanation comes from a solve of its own, which need not end where the one on show has. */
function caveatFor(run: Run, id: string, marginal: unknown): string {
  const [shown, fresh] = [run.levelOf(id) ?? NaN, run.descriptor.marginal.levelOf(marginal, run.probe)];
  if (!(Math.abs(shown - fresh) > SAME_SOLUTION * Math.max(1, Math.abs(shown)))) return '';
  return 'This explains a fresh solve, which differs from the one on show.';
}

/** Says on request what puts the followed node's value where it is. Following another node calls the work off. */
export function connectWhy(session: Session): void {
  const box = new AnswerBox('why', {
    working: 'Working it out…',
    stale: 'Things have changed since. Ask again to bring this up to date.',
  });

  function answering(run: Run, id: string): Observable<unknown> {
    box.begin();
    function answerFrom(explanation: Explanation | undefined): Answer {
      if (explanation === undefined) throw new Error('This node is not in the graph.');
      return { lines: linesFor(session, id, explanation), note: caveatFor(run, id, explanation.marginal) };
    }
    const { probe } = run;
    const probes$ = run.change$.pipe(filter(() => run.probe !== probe));
    return box.follow(explainApart(run, id).pipe(map(answerFrom)), merge(run.edits$, probes$));
  }

  combineLatest([session.run$, session.followed$])
    .pipe(
      switchMap(([run, id]) => {
        box.clear();
        return id === undefined ? EMPTY : fromEvent(element('why'), 'click').pipe(switchMap(() => answering(run, id)));
      }),
    )
    .subscribe();
}
