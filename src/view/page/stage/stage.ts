import { merge, switchMap } from 'rxjs';
import { complain, create, element } from '../dom.js';
import { whenIdle } from '../pacing.js';
import { UNKNOWN } from '../scales.js';
import type { Session } from '../session.js';
import { Drawing } from './drawing.js';
import { Layout } from './layout.js';
import { showLegend } from './legend.js';
import { Overlay } from './overlay.js';
import { traceRipple } from './ripple.js';
import { Tools } from './tools.js';

type Part = 'structure' | 'places' | 'colors';

/** Draws the network, and keeps the picture current. Without WebGL the rest of the page still works. */
export function connectStage(session: Session): void {
  const container = element('network');
  let drawing: Drawing;
  try {
    drawing = new Drawing(container);
  } catch {
    return complain('The network cannot be drawn, because this browser offers no WebGL 2.');
  }
  const tools = new Tools(session, drawing);
  const overlay = new Overlay(drawing, () => {
    const anchor = tools.anchor$.value;
    return [...session.run.choices.evidence.keys(), ...(anchor === undefined ? [] : [anchor])];
  });

  let layout: Layout;
  const stale = new Set<Part>();

  const paintSoon = whenIdle(() => {
    const { network, run } = session;
    const scale = run.lens.scale(run.marginals.values(), run.probe);
    const colorOf = (id: string): string => (run.marginals.has(id) ? scale.colorOf(run.marginals.get(id)) : UNKNOWN);
    const due = new Set(stale);
    stale.clear();
    showLegend(run.lens.meaning, scale);
    if (due.has('structure')) return drawing.rebuild(network.graph, network.labels, layout, colorOf);
    if (due.has('places')) drawing.move(layout);
    if (due.has('colors')) drawing.recolor(colorOf);
  });

  function repaint(part: Part): void {
    stale.add(part);
    container.ariaBusy = 'true';
    paintSoon();
  }

  function showTag(tag: HTMLElement, id: string | undefined): void {
    const place = id === undefined ? undefined : drawing.locate(id);
    tag.hidden = place === undefined;
    if (id === undefined || place === undefined) return;
    tag.style.translate = `${place.x}px ${place.y}px`;
    tag.style.setProperty('--radius', `${place.radius}px`);
    tag.classList.toggle('leftward', place.x > container.clientWidth * 0.6);
    tag.replaceChildren(
      create('p', {}, create('span', {}, session.nameOf(id)), create('b', {}, session.run.describe(id))),
    );
  }

  function annotate(): void {
    const [followed, hovered] = [session.followed$.value, tools.hovered$.value];
    showTag(element('followed-tag'), followed);
    showTag(element('hovered-tag'), hovered === followed ? undefined : hovered);
    overlay.draw();
  }

  session.network$.subscribe(({ outline }) => {
    layout?.dispose();
    layout = new Layout(outline, () => repaint('places'));
    overlay.clear();
    drawing.camera.setState({ x: 0.5, y: 0.5, ratio: 1 });
    repaint('structure');
  });
  session.network$.pipe(switchMap(({ graph }) => graph.events$)).subscribe(() => repaint('structure'));
  session.state$.subscribe(() => repaint('colors'));
  session.run$.pipe(switchMap((run) => run.round$)).subscribe((round) => {
    if (round.origins.size > 0 && overlay.hasRoom) overlay.add(traceRipple(session.network.graph, round));
  });
  session.followed$.subscribe((id) => id !== undefined && drawing.reveal(id));
  merge(session.followed$, tools.hovered$, tools.anchor$).subscribe(annotate);
  new ResizeObserver(() => repaint('structure')).observe(container);
  drawing.afterRender(() => {
    container.ariaBusy = String(layout.isMoving || stale.size > 0);
    annotate();
  });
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
