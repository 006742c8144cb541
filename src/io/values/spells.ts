// Spells of time, and the weights that an edge has during them.
import { firstWhere } from './binary-search.js';
import { weighing } from './weights.js';

/** A stretch of time. An open end is infinite. */
export interface Spell {
  readonly start: number;
  readonly end: number;
}

export interface WeightChange {
  readonly time: number;
  readonly weight: number | undefined;
}

/** A spell of one edge, during which its weight stays the same. */
export interface Stretch extends Spell {
  readonly weight: number | undefined;
}

export function byTime(a: { time: number }, b: { time: number }): number {
  return a.time === b.time ? 0 : a.time - b.time;
}

export function weightAt(changes: readonly WeightChange[], instant: number): { weight?: number } {
  return weighing(changes[firstWhere(changes, ({ time }) => time > instant) - 1]?.weight);
}

function byStart(a: Spell, b: Spell): number {
  return a.start === b.start ? 0 : a.start - b.start;
}

/** The weight of a pair over time: that of the latest of its edges to begin, among those that have not ended. */
export function weightsOf(stretches: readonly Stretch[]): WeightChange[] {
  const changes: WeightChange[] = [];
  const open: Stretch[] = [];
  function change(time: number, { weight }: Stretch): void {
    if (changes.at(-1)?.time === time) changes.pop();
    changes.push({ time, weight });
  }
  function closeUpTo(time: number): void {
    for (let top = open.at(-1); top && top.end <= time; top = open.at(-1)) {
      const { end } = top;
      while (open.length > 0 && open[open.length - 1].end <= end) open.pop();
      if (open.length > 0) change(end, open[open.length - 1]);
    }
  }
  for (const stretch of stretches.toSorted(byStart)) {
    closeUpTo(stretch.start);
    open.push(stretch);
    change(stretch.start, stretch);
  }
  closeUpTo(Infinity);
  return changes;
}

/** In order, with spells that touch or overlap made one. */
export function merged(spells: readonly Spell[]): Spell[] {
  const result: Spell[] = [];
  for (const spell of spells.toSorted(byStart)) {
    const last = result.at(-1);
    if (last && spell.start <= last.end) {
      result[result.length - 1] = { start: last.start, end: Math.max(last.end, spell.end) };
    } else result.push(spell);
  }
  return result;
}

/** The parts of `spells` that lie in `bounds`. Both are merged. */
export function within(spells: readonly Spell[], bounds: readonly Spell[]): Spell[] {
  const parts: Spell[] = [];
  for (const { start, end } of spells) {
    for (let at = firstWhere(bounds, (bound) => bound.end >= start); bounds[at]?.start <= end; at++) {
      parts.push({ start: Math.max(start, bounds[at].start), end: Math.min(end, bounds[at].end) });
    }
  }
  return parts;
}
