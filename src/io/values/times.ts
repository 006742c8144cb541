import { show } from '../../graph/checks.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { parseDate, type DateOrder } from './dates.js';
import { NumberReader } from './numbers.js';

export const SECONDS_IN = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600, d: 86_400 } as const;

/** As seconds since 1970 these would lie past the year 5000; in the finer unit they lie after 1973. */
const EPOCH_UNITS = [
  { from: 1e17, unit: 'ns', name: 'nanoseconds' },
  { from: 1e14, unit: 'us', name: 'microseconds' },
  { from: 1e11, unit: 'ms', name: 'milliseconds' },
] as const;

/** No country writes 01.02.2024 with the month first. */
const DOTTED_DATE = /^\d\d?\.\s?\d\d?\./;

const SHORT_DATE = /^\d\d[-/.]\d\d[-/.]\d\d(?!\d)/;

/** A date that reads both day first and month first. A later row of a file may yet settle it. */
export class AmbiguousDateError extends ReadError {}

/** Turns what a file gives as a time into seconds. */
export class TimeReader {
  private order: DateOrder | undefined;
  private unit: keyof typeof SECONDS_IN | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly numbers = new NumberReader(reading),
  ) {
    this.order = reading.settings.dateOrder;
    this.unit = reading.settings.timeUnit;
  }

  /** Takes the order of day and month from a date that fits only one. */
  learn(text: string): void {
    if (this.order) return;
    const fitsDayFirst = !Number.isNaN(parseDate(text, 'dmy'));
    if (fitsDayFirst === Number.isNaN(parseDate(text, 'mdy'))) this.order = fitsDayFirst ? 'dmy' : 'mdy';
  }

  read(value: unknown, line: number): number {
    if (typeof value === 'number' && Number.isFinite(value)) return this.inSeconds(value);
    if (typeof value !== 'string') return this.reading.fail(line, `the time ${show(value)} is not a number or a date`);
    const text = value.trim();
    if (text === '') this.reading.fail(line, 'the time is missing');
    const number = this.numbers.read(text, line);
    return Number.isNaN(number) ? this.date(text, line) : this.inSeconds(number);
  }

  private date(text: string, line: number): number {
    const isIso = text[4] === '-' && text[7] === '-';
    if (!isIso) this.learn(text);
    const seconds = parseDate(text, this.order ?? 'dmy');
    if (Number.isNaN(seconds)) {
      const order =
        this.order && !isIso ? ` in ${this.order} order (see --date-order)` : ' such as 2024-01-31T09:30:00Z';
      this.reading.fail(line, `the time ${quote(text)} is neither a number nor a date${order}`);
    }
    if (!isIso && !this.order && !DOTTED_DATE.test(text) && seconds !== parseDate(text, 'mdy')) {
      const cause = `${quote(text)} may have the day or the month first; pass --date-order dmy or --date-order mdy`;
      throw new AmbiguousDateError(this.reading.name, line, cause);
    }
    if (!this.reading.settings.dateOrder && SHORT_DATE.test(text)) {
      this.reading.note(
        'read dates with a two-digit year as having the year last; if it is first, pass --date-order ymd',
      );
    }
    return seconds;
  }

  private inSeconds(time: number): number {
    this.unit ??= this.guessUnit(time);
    const factor = SECONDS_IN[this.unit];
    // Dividing by 1000 is exact where multiplying by 0.001 is not.
    return factor < 1 ? time / Math.round(1 / factor) : time * factor;
  }

  private guessUnit(first: number): keyof typeof SECONDS_IN {
    const epoch = EPOCH_UNITS.find(({ from }) => first >= from);
    if (epoch) this.reading.note(`read times such as ${first} as ${epoch.name} since 1970; --time-unit overrides this`);
    if (/^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?$/.test(String(first))) {
      this.reading.note(`read ${first} as a number; if it is a date, write it as YYYY-MM-DD`);
    }
    return epoch?.unit ?? 's';
  }
}
