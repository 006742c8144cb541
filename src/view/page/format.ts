import { isDate, largestUnitIn } from '../../io/values/shown-times.js';
import { SECONDS_IN } from '../../io/values/time-units.js';
import type { TimeUnit } from '../scene.js';

export function formatNumber(value: number, decimals = 4): string {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  const digits = Math.abs(value) >= 100 ? Math.min(1, decimals) : decimals;
  const text = Math.abs(value).toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** Without trailing zeros, for legends. */
export function formatBriefly(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits))).replace(/^-/, '−');
}

/** A tick is a round number, so all its digits are shown, and no two ticks read the same. */
export function formatTick(value: number): string {
  return formatBriefly(value, 12);
}

/** The stream's own unit if it has one, or else the largest that fits into this many seconds. */
export function unitFor(seconds: number, own?: TimeUnit): readonly [unit: string, length: number] {
  const unit = own === undefined || own === 's' ? largestUnitIn(seconds) : own;
  return [unit === 'm' ? 'min' : unit, SECONDS_IN[unit]];
}

export function formatDuration(seconds: number): string {
  const [unit, length] = unitFor(seconds);
  return `${formatBriefly(seconds / length)} ${unit}`;
}

/** A date, or the number that the stream would give. A great many seconds are also told in hours or days. */
export function formatTime(seconds: number, own: TimeUnit = 's'): string {
  const [unit, length] = unitFor(1, own);
  if (length <= 1 && isDate(seconds)) {
    return `${new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  }
  const isLong = length <= 1 && seconds >= SECONDS_IN.h;
  const time = `t = ${Number((seconds / length).toFixed(isLong ? 0 : 2)).toLocaleString('en')} ${unit}`;
  return isLong ? `${time} (${formatDuration(seconds)})` : time;
}
