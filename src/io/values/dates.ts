export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const LONGEST_DATE = 64;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i;
const CLOCK =
  /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/i;
const BASIC_ISO = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const DAY = /^(\d{1,4}|[a-z]{3,9})[-/.,\s]+(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,\s]+(\d{1,4})Z?$/i;

/**
 * Seconds since 1970 UTC, or NaN for what is no date. A date without a zone is in UTC, so that every machine reads
 * the same. `order` is used only where the text leaves it open.
 */
export function parseDate(text: string, order: DateOrder): number {
  if (text.length > LONGEST_DATE) return NaN;
  const stamp = text.replace(WEEKDAY, '').replace(BASIC_ISO, '$1-$2-$3T$4:$5:$6');
  const clock = CLOCK.exec(stamp);
  const day = DAY.exec(clock ? stamp.slice(0, clock.index) : stamp);
  return day ? startOfDay(day, order) + (clock ? secondsIntoDay(clock) : 0) : NaN;
}

export function looksLikeDate(text: string): boolean {
  return !Number.isNaN(parseDate(text, 'dmy')) || !Number.isNaN(parseDate(text, 'mdy'));
}

function startOfDay([, first, second, third]: RegExpExecArray, order: DateOrder): number {
  const isName = (part: string): boolean => part > '9999';
  if (isName(first)) return utcDay(third, first, second);
  if (first.length > 2 || (order === 'ymd' && third.length <= 2)) return utcDay(first, second, third);
  if (isName(second) || order !== 'mdy') return utcDay(third, second, first);
  return utcDay(third, first, second);
}

function utcDay(yearText: string, monthText: string, dayText: string): number {
  if (yearText.length !== 2 && yearText.length !== 4) return NaN;
  // Two-digit years turn at 1969, as in POSIX.
  const year = Number(yearText) + (yearText.length === 4 ? 0 : Number(yearText) < 69 ? 2000 : 1900);
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, Number(dayText));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(dayText) ? date.getTime() / 1000 : NaN;
}

function secondsIntoDay(clock: RegExpExecArray): number {
  const [, hourText, minuteText, secondText = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock;
  const [hours, minutes, seconds] = [hourText, minuteText, secondText.replace(',', '.')].map(Number);
  const endOfDay = hours === 24 && minutes + seconds === 0;
  if (hours > (half ? 12 : endOfDay ? 24 : 23) || minutes > 59 || seconds >= 61 || Number(zoneHours) > 14) return NaN;
  const hour = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (hour * 60 + minutes - zone) * 60 + seconds;
}
