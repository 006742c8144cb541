import { plainNumber } from '../io/values/numbers.js';
import { SECONDS_IN } from '../io/values/time-units.js';

const SUFFIXES = { ...SECONDS_IN, min: SECONDS_IN.m, w: 7 * SECONDS_IN.d };

export const DURATION_EXAMPLES = '500ms, 30s, 15m, 6h, 7d or 2w';

/** The seconds in a text such as `15m`, or undefined if it is no time above 0. */
export function secondsIn(text: string): number | undefined {
  const [, amount = '', unit = 's'] = /^(.*?)\s*(ms|min|[smhdw])?$/.exec(text) ?? [];
  const seconds = plainNumber(amount) * SUFFIXES[unit as keyof typeof SUFFIXES];
  return seconds > 0 && seconds < Infinity ? Number(seconds.toPrecision(14)) : undefined;
}
