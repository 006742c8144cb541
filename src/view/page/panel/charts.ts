import type { InferenceEvent } from 'cavityflow';
import {
  catchError,
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  filter,
  fromEvent,
  startWith,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { element } from '../dom.js';
import { formatNumber } from '../format.js';
import { slidersOf } from '../models.js';
import { redo } from '../pacing.js';
import type { Run } from '../run.js';
import type { Session } from '../session.js';
import { traceCurve, traceSpectrum, type Curve, type Point } from '../survey.js';
import { Chart } from './chart.js';
import { History } from './history.js';

/** Milliseconds between a change and a new side calculation, which leave the first word to the network itself. */
const DELAY = 500;
/** Past this many edges, the spectrum is computed only once its section is opened. */
const MOST_EDGES_UNASKED = 5000;

export function connectCharts(session: Session): void {
  connectCurve(session);
  connectSpectrum(session);
  const history = new History(
    element('history'),
    session,
    () => session.run.headline,
    () => session.run.descriptor.headline.range,
  );
  session.run$
    .pipe(distinctUntilChanged((one, other) => one.model === other.model && one.graph === other.graph))
    .subscribe(() => history.restart());
}

/** Does `work` now and after each edit that matters. The chart is marked busy for as long as it lags behind. */
function keptCurrent<Result>(
  run: Run,
  container: HTMLElement,
  matters: (event: InferenceEvent) => boolean,
  work: () => Observable<Result>,
): Observable<Result> {
  let isBehind = true;
  function catchUp(): Observable<Result> {
    isBehind = false;
    return work().pipe(tap({ complete: () => (container.ariaBusy = String(isBehind)) }));
  }
  return run.edits$.pipe(
    filter((events) => events.some(matters)),
    startWith(undefined),
    tap(() => (container.ariaBusy = String((isBehind = true)))),
    redo(catchUp, DELAY),
    catchError((error: Error) => {
      container.ariaBusy = 'false';
      container.dataset.failure = error.message;
      return EMPTY;
    }),
    tap({ subscribe: () => delete container.dataset.failure }),
  );
}

/** Loop corrections and weights both move the transition away from where the eigenvalue puts it. */
function nameOfThreshold({ choices: { loops, params } }: Run): string {
  if (params.weighted) return 'unweighted threshold';
  return loops > 2 ? 'plain threshold' : 'threshold';
}

function connectCurve(session: Session): void {
  const container = element('curve');
  let curve: Curve | undefined;

  const chart = new Chart(container, () => {
    const { descriptor, live, headline } = session.run;
    const [{ name, min, max }] = slidersOf(descriptor);
    const dot: Point = [Reflect.get(live.params, name) as number, headline ?? null];
    // A value that was typed may lie beyond the slider's ends.
    const x = [Math.min(min, dot[0]), Math.max(max, dot[0])] as const;
    return { points: curve?.points ?? [], x, y: descriptor.headline.range, rule: curve?.threshold, dot };
  });

  function show(traced: Curve | undefined): void {
    curve = traced;
    const threshold = traced?.threshold;
    element('threshold').textContent =
      threshold === undefined ? '' : `${nameOfThreshold(session.run)} ${formatNumber(threshold, 3)}`;
    chart.drawSoon();
  }

  function curvesOf(run: Run): Observable<Curve> {
    show(undefined);
    const slider = slidersOf(run.descriptor).at(0);
    element('curve-section').hidden = slider?.sweep === undefined;
    if (slider?.sweep === undefined) return EMPTY;
    element('curve-title').textContent = `${run.descriptor.headline.label} against ${slider.label.split(' ').at(-1)}`;
    const movesCurve = (event: InferenceEvent): boolean =>
      event.type !== 'setParams' || Object.keys(event.params).some((name) => name !== slider.name);
    return keptCurrent(run, container, movesCurve, () => traceCurve(run, slider));
  }

  session.run$
    .pipe(
      switchMap(curvesOf),
      // The first curve is shown as it grows. Later ones replace it whole.
      filter((traced) => traced.isWhole || !curve?.isWhole),
    )
    .subscribe(show);
  session.state$.subscribe(chart.drawSoon);
}

/** The spectrum model has its own density to show. Beside any other, that of the adjacency matrix is worked out. */
function connectSpectrum(session: Session): void {
  const section = element<HTMLDetailsElement>('spectrum-section');
  const container = element('spectrum');
  let aside: readonly Point[] = [];

  const chart = new Chart(container, () => {
    const { grid, probe, headline, live } = session.run;
    const { density } = live.summary as { density?: number[] };
    const own = density && grid.map((x, at): Point => [x, density[at]]).sort(([one], [other]) => one - other);
    const points = own ?? aside;
    const dot: Point | undefined = own && [grid[probe], headline ?? null];
    return { points, dot, x: [points.at(0)?.[0] ?? -4, points.at(-1)?.[0] ?? 4], y: [0, 0.1] };
  });

  session.network$.subscribe(({ outline }) => {
    aside = [];
    element('spectrum-title').textContent = `Spectral density${outline.directed ? ', ignoring direction' : ''}`;
    section.open = outline.edgeCount <= MOST_EDGES_UNASKED || session.run.model === 'spectrum';
  });
  session.run$.subscribe(({ model }) => {
    section.open ||= model === 'spectrum';
    // As a model's own result it belongs beside the sliders.
    element(model === 'spectrum' ? 'curve-section' : 'history-section').after(section);
  });

  const editsGraph = ({ type }: InferenceEvent): boolean => type !== 'setParams' && type !== 'observe';
  combineLatest([session.run$, fromEvent(section, 'toggle').pipe(startWith(undefined))])
    .pipe(
      switchMap(([run]) => {
        container.ariaBusy = 'false';
        const isNeeded = section.open && run.model !== 'spectrum';
        return isNeeded ? keptCurrent(run, container, editsGraph, () => traceSpectrum(run.graph)) : EMPTY;
      }),
    )
    .subscribe((points) => {
      aside = points;
      chart.drawSoon();
    });
  session.state$.pipe(filter(({ model }) => model === 'spectrum')).subscribe(chart.drawSoon);
  session.run$.subscribe(chart.drawSoon);
}
