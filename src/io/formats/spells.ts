import type { GraphEvent } from '../../graph/events.js';
import { firstWhere } from '../binary-search.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { ContactRow, EventRow } from '../types.js';
import { counted } from '../wording.js';

/** A stretch of time. An open end is infinite. */
export interface Spell {
  readonly start: number;
  readonly end: number;
}

export interface WeightChange {
  readonly time: number;
  readonly weight: number | undefined;
}

interface Life {
  readonly spells: Spell[];
  readonly line: number;
}

interface Pair extends Life {
  readonly source: string;
  readonly target: string;
  readonly weights: WeightChange[];
}

const ALWAYS: readonly Spell[] = [{ start: -Infinity, end: Infinity }];
/** At one instant, things appear before they go, and a node outlasts its edges. */
const ORDER: readonly string[] = ['addNode', 'addEdge', 'removeEdge', 'removeNode'];

/** Turns the spells of nodes and edges into events in order of time. */
export class SpellLog {
  private readonly nodes = new Map<string, Life>();
  private readonly pairs = new Map<string, Pair>();
  private earliest = Infinity;
  private size = 0;

  constructor(private readonly reading: Reading) {}

  get isDynamic(): boolean {
    return this.earliest < Infinity;
  }

  spell(start: number, end: number, line: number): Spell {
    if (end < start) this.reading.fail(line, 'the spell ends before it starts');
    this.checkSize(++this.size, line);
    this.earliest = Math.min(this.earliest, start > -Infinity ? start : end);
    return { start, end };
  }

  addNode(id: string, spells: readonly Spell[], line: number): void {
    this.checkSize(this.nodes.size, line);
    const life = this.nodes.get(id) ?? { spells: [], line };
    this.nodes.set(id, life);
    for (const spell of spells.length > 0 ? spells : ALWAYS) life.spells.push(spell);
  }

  /** Parallel and opposite edges are one pair, which exists while any of them does. */
  addEdge(source: string, target: string, spells: readonly Spell[], weights: WeightChange[], line: number): void {
    this.checkSize(this.pairs.size, line);
    const key = JSON.stringify([source, target].sort());
    const pair = this.pairs.get(key) ?? { source, target, spells: [], weights: [], line };
    this.pairs.set(key, pair);
    const begins = spells.reduce(
      (first, { start }) => Math.min(first, start),
      spells.length > 0 ? Infinity : -Infinity,
    );
    for (const spell of spells.length > 0 ? spells : ALWAYS) pair.spells.push(spell);
    for (const { time, weight } of weights) pair.weights.push({ time: Math.max(time, begins), weight });
  }

  /** Edges that only ever exist for an instant are contacts. Undefined if any lasts longer. */
  contacts(): ContactRow[] | undefined {
    const pairs = [...this.pairs.values()];
    if (pairs.length === 0 || pairs.some(({ spells }) => spells.some(({ start, end }) => start < end)))
      return undefined;
    const rows = pairs.flatMap(({ source, target, spells, weights, line }) => {
      weights.sort(byTime);
      return spells.map(({ start: time }) => ({ source, target, time, ...weightAt(weights, time), line }));
    });
    return rows.sort(byTime);
  }

  events(): EventRow[] {
    const rows: (EventRow & { time: number })[] = [];
    const emit = (event: GraphEvent, time: number, line: number): void => {
      if (time < Infinity) this.checkSize(rows.push({ event, time: Math.max(time, this.earliest), line }), line);
    };
    const lives = new Map(Array.from(this.nodes, ([id, { spells }]) => [id, merged(spells)]));
    for (const [id, { line }] of this.nodes) {
      for (const { start, end } of lives.get(id) ?? []) {
        emit({ type: 'addNode', id }, start, line);
        emit({ type: 'removeNode', id }, end, line);
      }
    }
    for (const { source, target, spells, weights, line } of this.pairs.values()) {
      weights.sort(byTime);
      const whileBothExist = [source, target].reduce(
        (left, id) => within(left, lives.get(id) ?? ALWAYS),
        merged(spells),
      );
      for (const { start, end } of whileBothExist) {
        emit({ type: 'addEdge', source, target, ...weightAt(weights, start) }, start, line);
        for (let next = firstWhere(weights, ({ time }) => time > start); weights[next]?.time < end; next++) {
          const { time, weight } = weights[next];
          if (weight !== weights[next - 1]?.weight)
            emit({ type: 'addEdge', source, target, weight: weight ?? 1 }, time, line);
        }
        emit({ type: 'removeEdge', source, target }, end, line);
      }
    }
    return rows.sort((a, b) => byTime(a, b) || ORDER.indexOf(a.event.type) - ORDER.indexOf(b.event.type));
  }

  private checkSize(size: number, line: number): void {
    if (size <= LIMITS.sortedEvents) return;
    this.reading.fail(
      line,
      `the file makes more than the limit of ${counted(LIMITS.sortedEvents, 'event')}; write it as NDJSON`,
    );
  }
}

function byTime(a: { time: number }, b: { time: number }): number {
  return a.time === b.time ? 0 : a.time - b.time;
}

function weightAt(changes: readonly WeightChange[], instant: number): { weight?: number } {
  const weight = changes[firstWhere(changes, ({ time }) => time > instant) - 1]?.weight;
  return weight === undefined ? {} : { weight };
}

/** In order, with spells that touch or overlap made one. */
function merged(spells: readonly Spell[]): Spell[] {
  const result: Spell[] = [];
  for (const spell of spells.toSorted((a, b) => (a.start === b.start ? 0 : a.start - b.start))) {
    const last = result.at(-1);
    if (last && spell.start <= last.end)
      result[result.length - 1] = { start: last.start, end: Math.max(last.end, spell.end) };
    else result.push(spell);
  }
  return result;
}

/** The parts of `spells` that lie in `bounds`. Both are merged. */
function within(spells: readonly Spell[], bounds: readonly Spell[]): Spell[] {
  const parts: Spell[] = [];
  for (const { start, end } of spells) {
    for (let at = firstWhere(bounds, (bound) => bound.end >= start); bounds[at]?.start <= end; at++) {
      parts.push({ start: Math.max(start, bounds[at].start), end: Math.min(end, bounds[at].end) });
    }
  }
  return parts;
}
