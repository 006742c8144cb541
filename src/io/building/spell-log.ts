import type { GraphEvent } from '../../graph/events.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { ContactRow, EventRow } from '../types.js';
import { firstWhere } from '../values/binary-search.js';
import {
  byTime,
  merged,
  weightAt,
  weightsOf,
  within,
  type Spell,
  type Stretch,
  type WeightChange,
} from '../values/spells.js';
import { weighing } from '../values/weights.js';
import { counted } from '../wording.js';
import type { EdgeRows } from './edge-rows.js';

interface Life {
  readonly spells: Spell[];
  readonly line: number;
}

interface Pair extends Life {
  readonly source: string;
  readonly target: string;
  readonly spells: Stretch[];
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

  /**
   * Parallel edges are one pair, which exists while any of them does. So are opposite ones, unless direction is kept;
   * then an edge that the file marks as not directed is two pairs.
   */
  addEdge(
    source: string,
    target: string,
    spells: readonly Spell[],
    weights: WeightChange[],
    line: number,
    isDirected = true,
  ): void {
    const { directed } = this.reading.settings;
    if (directed && !isDirected && source !== target) {
      this.addEdge(source, target, spells, weights, line);
      return this.addEdge(target, source, spells, weights, line);
    }
    this.checkSize(this.pairs.size, line);
    const key = JSON.stringify(directed ? [source, target] : [source, target].sort());
    const pair = this.pairs.get(key) ?? { source, target, spells: [], line };
    this.pairs.set(key, pair);
    weights.sort(byTime);
    for (const { start, end } of spells.length > 0 ? spells : ALWAYS) {
      let from = start;
      for (let next = firstWhere(weights, ({ time }) => time > start); ; next++) {
        const until = Math.min(weights[next]?.time ?? Infinity, end);
        pair.spells.push({ start: from, end: until, weight: weights[next - 1]?.weight });
        if ((from = until) === end) break;
        this.checkSize(++this.size, line);
      }
    }
  }

  /** For a format in which times are the exception: what has none exists throughout. */
  addTimeless(graph: EdgeRows, timedRows: ReadonlySet<number>): void {
    const ids = graph.nodes.ids.map(String);
    for (const id of ids) if (!this.nodes.has(id)) this.addNode(id, [], 0);
    for (let row = 0; row < graph.count; row++) {
      if (timedRows.has(row)) continue;
      this.addEdge(
        ids[graph.sources[row]],
        ids[graph.targets[row]],
        [],
        [{ time: -Infinity, weight: graph.weightOf(row) }],
        0,
        graph.markOf(row),
      );
    }
  }

  /** Edges that only ever exist for an instant are contacts. Undefined if any lasts longer. */
  contacts(): ContactRow[] | undefined {
    const pairs = [...this.pairs.values()];
    if (pairs.length === 0 || pairs.some(({ spells }) => spells.some(({ start, end }) => start < end))) {
      return undefined;
    }
    const rows = pairs.flatMap(({ source, target, spells, line }) =>
      spells.map(({ start: time, weight }) => ({ source, target, time, ...weighing(weight), line })),
    );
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
    for (const { source, target, spells, line } of this.pairs.values()) {
      const weights = weightsOf(spells);
      const whileBothExist = [source, target].reduce(
        (left, id) => within(left, lives.get(id) ?? ALWAYS),
        merged(spells),
      );
      for (const { start, end } of whileBothExist) {
        emit({ type: 'addEdge', source, target, ...weightAt(weights, start) }, start, line);
        for (let next = firstWhere(weights, ({ time }) => time > start); weights[next]?.time < end; next++) {
          const { time, weight } = weights[next];
          if (weight !== weights[next - 1]?.weight) {
            emit({ type: 'addEdge', source, target, weight: weight ?? 1 }, time, line);
          }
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
