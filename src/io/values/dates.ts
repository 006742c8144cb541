import type { TimeZone } from './time-zone.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const LONGEST_DATE = 80;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i;
const CLOCK =
  /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/i;
/** Other ways to write a date, each with the usual way. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [WEEKDAY, ''],
  [/^(\d{4})(\d\d)(\d\d)[T_ -](?=\d{4}|\d\d?:)/, '$1-$2-$3T'],
  [/^(\d{4}-\d\d-\d\d)[T ](\d\d)(\d\d)(\d\d)(?!\d)/, '$1T$2:$3:$4'],
  [/^(\d{4}-\d\d-\d\d)[T ](\d\d)(\d\d)(?!\d)/, '$1T$2:$3'],
  // Twitter's, and that of C's ctime.
  [/^([a-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$/i, '$1 $3 $2'],
  // A web server's log, and JavaScript's own.
  [/^\[?(\d\d\/[a-z]{3}\/\d{4}):([^\]]*)\]?$/i, '$1 $2'],
  [/(GMT[+-]\d{4}) \(.*\)$/, '$1'],
];
const ISO = /^\d{4}-\d\d-\d\d($|[T ]\d\d:)/;
const COMPACT_DATE = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?$/;
const DAY = /^(\d{1,4}|[a-z]{3,9})[-/.,\s]+(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,\s]+(\d{1,4})Z?$/i;

/**
 * Seconds since 1970 UTC, or NaN for what is no date. A date without a zone is in `zone`, or else in UTC, so
 * that every machine reads the same. `order` is used only where the text leaves it open.
 */
export function parseDate(text: string, order: DateOrder, zone?: TimeZone): number {
  if (text.length > LONGEST_DATE) return NaN;
  const stamp = ISO.test(text) ? text : SPELLINGS.reduce((spelt, [other, usual]) => spelt.replace(other, usual), text);
  const clock = CLOCK.exec(stamp);
  const day = DAY.exec(clock ? stamp.slice(0, clock.index) : stamp);
  const seconds = day ? startOfDay(day, order) + (clock ? secondsIntoDay(clock) : 0) : NaN;
  const hasOwnZone = clock?.[5] ?? clock?.[6] ?? stamp.endsWith('Z');
  return zone && !hasOwnZone && !Number.isNaN(seconds) ? zone(seconds) : seconds;
}

export function looksLikeDate(text: string): boolean {
  if (text.length < 6) return false;
  return !Number.isNaN(parseDate(text, 'dmy')) || !Number.isNaN(parseDate(text, 'mdy'));
}

/** 20240131, with or without hours, minutes and seconds. NaN for any other text. */
export function compactDate(text: string): number {
  const [, year, month, day, hours = '00', minutes = '00', seconds = '00'] = COMPACT_DATE.exec(text) ?? [];
  return year ? parseDate(`${year}-${month}-${day}T${hours}:${minutes}:${seconds}`, 'ymd') : NaN;
}

export function isCompactDate(text: string): boolean {
  return !Number.isNaN(compactDate(text));
}

function startOfDay([, first, second, third]: RegExpExecArray, order: DateOrder): number {
  const isName = (part: string): boolean => /^[a-z]/i.test(part);
  if (isName(first)) return utcDay(third, first, second);
  if (first.length > 2 || (order === 'ymd' && third.length <= 2)) return utcDay(first, second, third);
  if (isName(second) || order !== 'mdy') return utcDay(third, second, first);
  return utcDay(third, first, second);
}

function utcDay(yearText: string, monthText: string, dayText: string): number {
  if (yearText.length !== 2 && yearText.length !== 4) return NaN;
  // Two-digit years turn at 1969, as in POSIX.
  const century = Number(yearText) < 69 ? 2000 : 1900;
  const year = Number(yearText) + (yearText.length === 4 ? 0 : century);
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, Number(dayText));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(dayText) ? date.getTime() / 1000 : NaN;
}

function secondsIntoDay(clock: RegExpExecArray): number {
  const [, hourText, minuteText, secondText = '0', half, , sign, zoneHours = '0', zoneMinutes = '0'] = clock;
  const [hours, minutes, seconds] = [hourText, minuteText, secondText.replace(',', '.')].map(Number);
  // 24:00 is the end of a day.
  const lastHour = minutes + seconds === 0 ? 24 : 23;
  if (hours > (half ? 12 : lastHour) || minutes > 59 || seconds >= 61 || Number(zoneHours) > 14) return NaN;
  const hour = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (hour * 60 + minutes - zone) * 60 + seconds;
}
