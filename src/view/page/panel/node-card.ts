import type { LiveGraph } from 'cavityflow';
import { combineLatest, distinctUntilChanged, map } from 'rxjs';
import { counted } from '../../../io/wording.js';
import { attempt, create, element } from '../dom.js';
import type { Edit } from '../editor.js';
import type { MarginalDisplay } from '../models.js';
import type { Session } from '../session.js';
import type { Figure } from './chart.js';
import { History } from './history.js';

const MOST_SUGGESTIONS = 12;
const MOST_NEIGHBORS = 24;
const BY_NAME = new Intl.Collator('en', { numeric: true }).compare;

const EDGE = { sign: '', noun: 'edge', preposition: 'to' };
const ARC_OUT = { sign: '→ ', noun: 'arc', preposition: 'to' };
const ARC_IN = { sign: '← ', noun: 'arc', preposition: 'from' };

/** An edge or an arc of the followed node. */
interface Tie {
  readonly other: string;
  readonly way: typeof EDGE;
  readonly source: string;
  readonly target: string;
}

function tiesOf(graph: LiveGraph, id: string): Tie[] {
  const way = graph.directed ? ARC_OUT : EDGE;
  const outward = graph.outNeighbors(id).map((other) => ({ other, way, source: id, target: other }));
  if (!graph.directed) return outward;
  return outward.concat(graph.inNeighbors(id).map((other) => ({ other, way: ARC_IN, source: other, target: id })));
}

function describeDegree(graph: LiveGraph, id: string): string {
  if (!graph.hasNode(id)) return 'not in the graph';
  if (!graph.directed) return counted(graph.degree(id), 'edge');
  return `${counted(graph.inNeighbors(id).length, 'arc')} in, ${graph.outNeighbors(id).length.toLocaleString('en')} out`;
}

/** The least that the chart of a node's level shows. A small probability still gets room to move. */
function rangeOf({ kind }: MarginalDisplay<unknown>): Figure['y'] {
  if (kind === 'quantity') return undefined;
  return kind === 'probability' || kind === 'magnitude' ? [0, 0.1] : [0, 1];
}

/** The nodes whose id or label holds the text, with exact matches first. */
function search(session: Session, text: string): string[] {
  const { graph } = session.network;
  const needle = text.trim().toLowerCase();
  const names = (id: string): string[] => [id.toLowerCase(), session.nameOf(id).toLowerCase()];
  const matches = needle === '' ? [] : graph.nodes().filter((id) => names(id).some((name) => name.includes(needle)));
  const exact = matches.filter((id) => names(id).includes(needle));
  return [...new Set([...(graph.hasNode(text) ? [text] : []), ...exact, ...matches])];
}

/** Makes a form with one text box suggest nodes, and report the one that is entered. */
function connectSearch(form: HTMLFormElement, session: Session, onFound: (id: string) => void): void {
  const box = form.elements[0] as HTMLInputElement;
  box.oninput = () => {
    box.setCustomValidity('');
    const suggestions = search(session, box.value).slice(0, MOST_SUGGESTIONS);
    box.list?.replaceChildren(...suggestions.map((id) => new Option(session.nameOf(id), id)));
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    const found = search(session, box.value).at(0);
    if (found === undefined) {
      box.setCustomValidity('No node has such a name.');
      box.reportValidity();
    } else {
      form.reset();
      onFound(found);
    }
  };
}

/** Replaces a list's items only if `key` has changed, and then keeps the keyboard's place in it. */
function fill(list: HTMLElement, key: unknown, items: () => HTMLElement[]): void {
  if (list.dataset.key === JSON.stringify(key)) return;
  list.dataset.key = JSON.stringify(key);
  const focused = [...list.querySelectorAll('button')].indexOf(document.activeElement as HTMLButtonElement);
  list.replaceChildren(...items());
  if (focused < 0) return;
  const buttons = list.querySelectorAll('button');
  (buttons[Math.min(focused, buttons.length - 1)] ?? element('search-box')).focus();
}

/** The followed node: its value over time, its pins and its edges. */
export function connectNodeCard(session: Session): void {
  const { followed$ } = session;
  const edit = (made: Edit): void => attempt(() => session.editor.make(made));

  const pinBox = element<HTMLInputElement>('pin-value');

  function showPins(id: string): void {
    const pins = session.run.pinsFor(id);
    const current = session.run.choices.evidence.get(id);
    element('pins-row').hidden = pins.length === 0;
    pinBox.hidden = session.run.descriptor.marginal.kind !== 'quantity';
    if (document.activeElement !== pinBox) pinBox.value = typeof current === 'number' ? String(current) : '';
    fill(element('pins'), [id, pins, current], () =>
      [{ label: 'free', evidence: undefined }, ...pins].map(({ label, evidence }) => {
        const onclick = (): void => edit({ type: 'observe', id, evidence });
        return create('button', { onclick, ariaPressed: String(evidence === current) }, label);
      }),
    );
  }

  function chipFor({ other, way, source, target }: Tie): HTMLElement {
    const name = session.nameOf(other);
    const onclick = (): void => edit({ type: 'removeEdge', source, target });
    const cut = create(
      'button',
      { onclick, ariaLabel: `Cut the ${way.noun} ${way.preposition} ${name}`, title: `Cut this ${way.noun}` },
      '×',
    );
    return create(
      'li',
      {},
      create('button', { onclick: () => followed$.next(other), title: name }, way.sign + name),
      cut,
    );
  }

  function showEdges(id: string): void {
    const ties = tiesOf(session.network.graph, id);
    const listed = ties
      .sort((one, next) => BY_NAME(session.nameOf(one.other), session.nameOf(next.other)))
      .slice(0, MOST_NEIGHBORS);
    const names = listed.map(({ other, way }) => [other, way.sign, session.nameOf(other)]);
    fill(element('edges'), [id, names, ties.length], () => [
      ...listed.map(chipFor),
      ...(ties.length > listed.length
        ? [create('li', { className: 'more' }, `${ties.length - listed.length} more`)]
        : []),
    ]);
  }

  combineLatest([session.state$, followed$]).subscribe(([run, id]) => {
    element('node').hidden = id === undefined;
    if (id === undefined) return;
    element('node-name').textContent = session.nameOf(id);
    element('node-degree').textContent = describeDegree(run.graph, id);
    element('node-value').textContent = run.describe(id);
    showPins(id);
    showEdges(id);
  });

  const level = (): number | undefined =>
    followed$.value === undefined ? undefined : session.run.levelOf(followed$.value);
  const history = new History(element('node-history'), session, level, () => rangeOf(session.run.descriptor.marginal));
  combineLatest([
    session.run$.pipe(
      map(({ model }) => model),
      distinctUntilChanged(),
    ),
    followed$.pipe(distinctUntilChanged()),
  ]).subscribe(() => history.restart());

  session.network$.subscribe(({ graph }) => {
    const box = element<HTMLFormElement>('join').elements[0] as HTMLInputElement;
    box.ariaLabel = `Link to a node, or cut the ${graph.directed ? 'arc' : 'edge'} to it`;
  });
  connectSearch(element('search'), session, (id) => followed$.next(id));
  connectSearch(element('join'), session, (target) => {
    const source = followed$.value ?? target;
    edit({ type: session.network.graph.hasEdge(source, target) ? 'removeEdge' : 'addEdge', source, target });
  });
  pinBox.onchange = () => {
    const [id, evidence] = [followed$.value, pinBox.valueAsNumber];
    if (id !== undefined && !Number.isNaN(evidence)) edit({ type: 'observe', id, evidence });
  };
  element('unfollow').onclick = () => {
    followed$.next(undefined);
    element('search-box').focus();
  };
}
