import { show } from '../../graph/checks.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { compactDate, isCompactDate, parseDate, type DateOrder } from './dates.js';
import { NumberReader } from './numbers.js';
import { toSeconds, unitBySize, type TimeUnit } from './time-units.js';
import type { TimeZone } from './time-zone.js';

/** No country writes 01.02.2024 with the month first. */
const DOTTED_DATE = /^\d\d?\.\s?\d\d?\./;

const SHORT_DATE = /^\d\d[-/.]\d\d[-/.]\d\d(?!\d)/;

/** From 1980 to 2100, in seconds. A time that lies here in one unit does so in no other. */
const RECENT = { from: 315_532_800, to: 4_102_444_800 };

function isRecent(time: number): boolean {
  const seconds = toSeconds(time, unitBySize(time).unit);
  return seconds >= RECENT.from && seconds < RECENT.to;
}

/** A date that reads both day first and month first. A later row of a file may yet settle it. */
export class AmbiguousDateError extends ReadError {}

/** Turns what a file gives as a time into seconds. */
export class TimeReader {
  /** Of the dates that name none. */
  zone: TimeZone | undefined;
  private order: DateOrder | undefined;
  /** The first time that is a number, whose size gives the unit. */
  private first: number | undefined;
  private unit: TimeUnit = 's';
  private largest = 0;
  private numbersAreDates = false;
  private hasDates = false;

  constructor(
    private readonly reading: Reading,
    private readonly numbers = new NumberReader(reading),
  ) {
    this.order = reading.settings.dateOrder;
  }

  /** Looks at the first few times of a file, before any is read. */
  learn(times: readonly unknown[]): void {
    const texts = times.map(String);
    for (const text of texts) this.learnOrder(text);
    const numbers = texts.filter((text) => /^\d+$/.test(text));
    this.numbersAreDates = !this.reading.settings.timeUnit && numbers.length > 0 && numbers.every(isCompactDate);
  }

  /** Takes the order of day and month from a date that fits only one. */
  private learnOrder(text: string): void {
    if (this.order) return;
    const fitsDayFirst = !Number.isNaN(parseDate(text, 'dmy'));
    const fitsMonthFirst = !Number.isNaN(parseDate(text, 'mdy'));
    if (fitsDayFirst !== fitsMonthFirst) this.order = fitsDayFirst ? 'dmy' : 'mdy';
  }

  read(value: unknown, line: number): number {
    if (typeof value === 'number' && Number.isFinite(value)) return this.inSeconds(value, line);
    if (typeof value !== 'string') return this.reading.fail(line, `the time ${show(value)} is not a number or a date`);
    const text = value.trim();
    if (text === '') this.reading.fail(line, 'the time is missing');
    const number = this.numbers.read(text, line);
    return Number.isNaN(number) ? this.date(text, line) : this.inSeconds(number, line);
  }

  private date(text: string, line: number): number {
    const isIso = text[4] === '-' && text[7] === '-';
    if (!isIso) this.learnOrder(text);
    const seconds = parseDate(text, this.order ?? 'dmy', this.zone);
    if (Number.isNaN(seconds)) {
      const order =
        this.order && !isIso ? ` in ${this.order} order (see --date-order)` : ' such as 2024-01-31T09:30:00Z';
      this.reading.fail(line, `the time ${quote(text)} is neither a number nor a date${order}`);
    }
    this.hasDates = true;
    if (this.first !== undefined) this.checkFitsDates(this.first, line);
    if (!isIso && !this.order && !DOTTED_DATE.test(text) && seconds !== parseDate(text, 'mdy', this.zone)) {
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

  private inSeconds(time: number, line: number): number {
    const { timeUnit } = this.reading.settings;
    if (timeUnit) return toSeconds(time, timeUnit);
    if (this.numbersAreDates) return this.asDate(time, line);
    this.first ??= this.learnUnit(time);
    if (this.hasDates || (time < RECENT.from && isRecent(this.first) && isCompactDate(String(time)))) {
      this.checkFitsDates(time, line);
    }
    const { unit, name } = unitBySize(time);
    if (unit !== this.unit && isRecent(time)) {
      if (isRecent(this.first)) {
        this.reading.tally(
          `read # as ${name} since 1970, unlike the first; --time-unit gives all one unit`,
          'time',
          line,
        );
        return toSeconds(time, unit);
      }
      // A count that grows past the size of milliseconds is another thing than a leap to it.
      if (time > 100 * this.largest && this.unit === 's') {
        this.reading.fail(
          line,
          `the time ${time} seems to be in another unit than ${this.first}; if not, pass --time-unit`,
        );
      }
    }
    this.largest = Math.max(this.largest, time);
    return toSeconds(time, this.unit);
  }

  /** A spreadsheet leaves 43832 where a date has lost its format. */
  private checkFitsDates(time: number, line: number): void {
    if (this.numbersAreDates || isRecent(time)) return;
    const remedy = 'write all times one way, or pass --time-unit if it counts from 1970';
    this.reading.fail(line, `the time ${time} seems to be in another unit than the other times; ${remedy}`);
  }

  private asDate(time: number, line: number): number {
    const seconds = compactDate(String(time));
    const remedy = 'if the times are plain numbers, pass --time-unit s';
    if (Number.isNaN(seconds)) this.reading.fail(line, `the time ${time} is no date, unlike the first; ${remedy}`);
    this.first ??= time;
    if (time === this.first) this.reading.note(`read times such as ${time} as dates; ${remedy}`);
    return seconds;
  }

  private learnUnit(first: number): number {
    const { unit, name } = unitBySize(first);
    this.unit = unit;
    if (unit !== 's') {
      this.reading.note(`read times such as ${first} as ${name} since 1970; --time-unit overrides this`);
    }
    if (isCompactDate(String(first))) {
      this.reading.note(`read ${first} as a number; if it is a date, write it as YYYY-MM-DD`);
    }
    return first;
  }
}
