import { debounceTime, filter, fromEvent, merge, switchMap, tap } from 'rxjs';
import { complain, element, write } from '../dom.js';
import { inNextFrame, whenIdle } from '../pacing.js';
import { scaleOf, UNKNOWN } from '../scales.js';
import type { Session } from '../session.js';
import { Drawing } from './drawing.js';
import { Layout } from './layout.js';
import { showLegend } from './legend.js';
import { Overlay } from './overlay.js';
import { traceRipple } from './ripple.js';
import { hideSketch, showSketch } from './sketch.js';
import { showTag } from './tag.js';
import { Tools } from './tools.js';

type Part = 'structure' | 'places' | 'colors';

/** Milliseconds: a paint too slow to keep up with a slider, and the pause after which a slider counts as let go. */
const SLOW_PAINT = 150;
const SLIDER_PAUSE = 700;

/** Draws the network, and keeps the picture current. Without WebGL the rest of the page still works. */
export function connectStage(session: Session): void {
  const container = element('network');
  let drawing: Drawing;
  try {
    drawing = new Drawing(container);
  } catch {
    for (const id of ['network', 'tools', 'zoom', 'blank']) element(id).hidden = true;
    return complain('The network cannot be drawn, because this browser offers no WebGL 2.');
  }
  const tools = new Tools(session, drawing);
  const overlay = new Overlay(
    drawing,
    () => tools.aimed$.value,
    () => {
      const anchor = tools.anchor$.value;
      return [...session.run.choices.evidence.keys(), ...(anchor === undefined ? [] : [anchor])];
    },
  );

  let layout: Layout;
  const stale = new Set<Part>();
  let isSlow = false;
  let isSketching = false;

  /** Shows the legend, and gives the colouring that goes with it. */
  function colors(): (id: string) => string {
    const { descriptor, marginals, probe } = session.run;
    const scale = scaleOf(descriptor.marginal, marginals.values(), probe);
    showLegend(descriptor.marginal.meaning, scale);
    return (id) => (marginals.has(id) ? scale.colorOf(marginals.get(id)) : UNKNOWN);
  }

  function paint(): void {
    // The first round is only moments away, and a slow paint would hold it up.
    if (isSketching || (session.run.headline === undefined && !session.run.failure)) return;
    const { graph, labels } = session.network;
    const due = new Set(stale);
    stale.clear();
    if (due.has('structure')) return drawing.rebuild(graph, labels, layout, colors());
    if (due.has('places')) drawing.move(layout);
    if (due.has('colors')) drawing.recolor(colors());
  }

  const paintSoon = whenIdle(paint, (cost) => (isSlow ||= cost > SLOW_PAINT));
  const explainSoon = inNextFrame(explainBlank);
  const sketchSoon = whenIdle(() => isSketching && showSketch(drawing.spots, colors()));

  function repaint(part: Part): void {
    stale.add(part);
    container.ariaBusy = 'true';
    explainSoon();
    if (isSketching) sketchSoon();
    else paintSoon();
  }

  function tagNode(tag: HTMLElement, id: string | undefined): void {
    const spot = id === undefined ? undefined : drawing.locate(id);
    if (id === undefined || spot === undefined) tag.hidden = true;
    else showTag(tag, spot, session.nameOf(id), session.run.describe(id));
  }

  /** An empty stage looks broken, so it says why it is empty. */
  function explainBlank(): void {
    const { graph, scene } = session.network;
    const { sight } = drawing;
    const reasons: [applies: boolean, text: string][] = [
      [graph.nodeCount === 0, scene.recording ? 'There are no nodes at this time.' : 'There are no nodes yet.'],
      [sight === 'nothing drawn', 'Drawing the network…'],
      [sight === 'out of sight', 'The network is out of sight. Fit brings it back.'],
    ];
    const [, text = ''] = reasons.find(([applies]) => applies) ?? [];
    write('blank', text);
  }

  function annotate(): void {
    const [followed, hovered] = [session.followed$.value, tools.hovered$.value];
    tagNode(element('followed-tag'), followed);
    tagNode(element('hovered-tag'), hovered === followed ? undefined : hovered);
    overlay.draw();
  }

  session.network$.subscribe(({ outline }) => {
    layout?.dispose();
    layout = new Layout(outline, () => repaint('places'));
    overlay.clear();
    isSlow = false;
    drawing.camera.setState({ x: 0.5, y: 0.5, ratio: 1 });
    repaint('structure');
  });
  session.network$.pipe(switchMap(({ graph }) => graph.events$)).subscribe(() => repaint('structure'));
  session.state$.subscribe(() => repaint('colors'));
  session.run$.pipe(switchMap((run) => run.round$)).subscribe((round) => {
    if (round.origins.size > 0 && overlay.hasRoom) overlay.add(traceRipple(session.network.graph, round));
  });
  fromEvent(element('controls'), 'input')
    .pipe(
      filter(() => isSlow),
      tap(() => (isSketching = true)),
      debounceTime(SLIDER_PAUSE),
    )
    .subscribe(() => {
      isSketching = false;
      repaint('colors');
    });
  session.followed$.subscribe((id) => {
    drawing.makeWayForCaption(id);
    if (id !== undefined) drawing.reveal(id);
  });
  merge(session.followed$, tools.hovered$, tools.anchor$, tools.aimed$).subscribe(annotate);
  new ResizeObserver(() => repaint('structure')).observe(container);
  drawing.afterRender(() => {
    container.ariaBusy = String(layout.isMoving || stale.size > 0);
    if (!isSketching) hideSketch();
    explainBlank();
    tools.aimAgain();
    annotate();
  });
  drawing.onContextLost(explainBlank);
  connectCamera(drawing);
}

function connectCamera({ camera }: Drawing): void {
  const PANS = new Map([
    ['ArrowLeft', [-1, 0]],
    ['ArrowRight', [1, 0]],
    ['ArrowUp', [0, 1]],
    ['ArrowDown', [0, -1]],
  ]);
  element('zoom-in').onclick = () => void camera.zoomIn();
  element('zoom-out').onclick = () => void camera.zoomOut();
  element('zoom-fit').onclick = () => void camera.reset();
  element('network').onkeydown = (event) => {
    const pan = PANS.get(event.key);
    if (pan === undefined) return;
    event.preventDefault();
    camera.updateState(({ x, y, ratio }) => ({ x: x + (pan[0] * ratio) / 10, y: y + (pan[1] * ratio) / 10 }));
  };
}
