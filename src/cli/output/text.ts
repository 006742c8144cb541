import { isDate } from '../../io/values/shown-times.js';
import { visible } from '../../io/wording.js';

const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/gu;

/** The columns that a text takes on a terminal. */
export function widthOf(text: string): number {
  return [...text.replace(/[\p{M}\p{Cf}]/gu, '')].length + (text.match(WIDE)?.length ?? 0);
}

/** Six significant digits, for people. JSON and CSV keep them all. */
export function readable(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(readable).join(Array.isArray(value[0]) ? ' / ' : ' ');
  if (typeof value !== 'number') return value === undefined || value === null ? '-' : visible(String(value));
  if (Math.abs(value) >= 1e5 && Math.abs(value) < 1e15) return value.toFixed(0);
  const rounded = Number(value.toPrecision(6));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** Three significant digits, for a legend. */
export function roughly(value: number): string {
  return readable(Number(value.toPrecision(3)));
}

/** `giantFraction` gives `giant fraction`. */
export function inWords(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

export function readableTime(time: number | null): string {
  if (time === null) return '-';
  return isDate(time) ? new Date(time * 1000).toISOString().replace('.000', '') : String(time);
}

/** A curve's name in a legend. */
export function methodOf(loops = 2): string {
  return loops > 2 ? `message passing, loops ${loops}` : 'message passing';
}
