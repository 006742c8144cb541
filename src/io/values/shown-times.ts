// How the commands and the view choose to show a time.
import { SECONDS_IN } from './time-units.js';

/** Seconds from 1980 to 2200 are taken for a date; smaller ones are likelier to count from a study's start. */
export function isDate(time: number): boolean {
  return time >= 315_532_800 && time < 7_258_118_400;
}

/** The largest unit that fits into this many seconds, or else seconds. */
export function largestUnitIn(seconds: number): 'd' | 'h' | 'm' | 's' {
  return (['d', 'h', 'm'] as const).find((unit) => seconds >= SECONDS_IN[unit]) ?? 's';
}
