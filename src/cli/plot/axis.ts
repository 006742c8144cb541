import { withoutRoundingError } from '../flags/values.js';
import { readable } from '../output/text.js';

export interface Axis {
  readonly label: string;
  /** `time` is seconds since 1970, shown as UTC dates. `count` has whole ticks only. */
  readonly scale?: 'linear' | 'count' | 'log' | 'time';
  /** Values that the axis spans whatever the data, such as 0. */
  readonly include?: readonly number[];
}

export interface Tick {
  readonly value: number;
  readonly text: string;
}

export interface Scale {
  readonly ticks: readonly Tick[];
  /** From 0 at the start of the axis to 1 at its end; not finite for a value that the axis cannot show. */
  shareOf(value: number): number;
}

const TICKS_WANTED = 6;
const DAY = 86_400;
const CLOCK_STEPS = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 10_800, 21_600, 43_200, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600];

/** With `toTicks` the axis starts and ends on a tick; without, on the data. */
export function fitScale({ scale = 'linear', include = [] }: Axis, values: readonly number[], toTicks: boolean): Scale {
  const shown = [...include, ...values].filter((value) => Number.isFinite(value) && (scale !== 'log' || value > 0));
  let low = shown.reduce((least, value) => Math.min(least, value), shown[0] ?? 1);
  let high = shown.reduce((most, value) => Math.max(most, value), low);
  if (scale === 'log') return logScale(low, high);
  if (high - low <= 1e-12 * Math.abs(high)) {
    const margin = scale === 'linear' ? Math.abs(high) / 10 || 1 : 1;
    [low, high] = [low === 0 ? 0 : low - margin, high + margin];
  }
  const step = Math.max(roundStep((high - low) / TICKS_WANTED), scale === 'count' ? 1 : 0);
  if (toTicks) [low, high] = [Math.floor(low / step + 1e-9) * step, Math.ceil(high / step - 1e-9) * step];
  return {
    ticks: scale === 'time' ? timeTicks(low, high) : numberTicks(multiplesOf(step, low, high)),
    shareOf: (value) => (value - low) / (high - low),
  };
}

/** The nearest of 1, 2 and 5 times a power of ten. */
function roundStep(step: number): number {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((factor) => step / power < factor * 1.5) ?? 10);
}

function multiplesOf(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => withoutRoundingError((first + index) * step));
}

function numberTicks(values: readonly number[]): Tick[] {
  const isShortEnough = new Set(values.map(readable)).size === values.length;
  return values.map((value) => ({ value, text: (isShortEnough ? readable(value) : String(value)).replace(/^-/, '−') }));
}

function logScale(low: number, high: number): Scale {
  const first = Math.floor(Math.log10(low));
  const last = Math.max(first + 1, Math.ceil(Math.log10(high)));
  const powers = multiplesOf(Math.ceil((last - first) / 8), first, last);
  return {
    ticks: numberTicks(powers.map((power) => 10 ** power)),
    shareOf: (value) => (Math.log10(value) - first) / (last - first),
  };
}

function timeTicks(low: number, high: number): Tick[] {
  const wanted = (high - low) / TICKS_WANTED;
  const spelled = (value: number, from: number, to: number): Tick => {
    return { value, text: new Date(value * 1000).toISOString().slice(from, to).replace('T', ' ') };
  };
  const step = CLOCK_STEPS.find((seconds) => seconds >= wanted);
  if (step !== undefined) {
    const [from, to] = step >= DAY ? [0, 10] : step >= 60 ? [5, 16] : [11, 19];
    return multiplesOf(step, low, high).map((value) => spelled(value, from, to));
  }
  const months = MONTH_STEPS.find((count) => count * 36 * DAY >= wanted) ?? 1200;
  const monthOf = (time: number): number => {
    const date = new Date(time * 1000);
    return date.getUTCFullYear() * 12 + date.getUTCMonth();
  };
  return multiplesOf(months, monthOf(low), monthOf(high))
    .map((month) => Date.UTC(Math.floor(month / 12), month % 12) / 1000)
    .filter((value) => value >= low)
    .map((value) => spelled(value, 0, months >= 12 ? 4 : 7));
}
