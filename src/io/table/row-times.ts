import type { Reading } from '../reading.js';
import { looksLikeDate } from '../values/dates.js';
import type { NumberReader } from '../values/numbers.js';
import type { Spell } from '../values/spells.js';
import { TimeReader } from '../values/times.js';
import { instantsIn, intervalsIn } from '../values/timesets.js';
import { quote } from '../wording.js';
import { cellsIn, type Row } from './column-facts.js';
import { normalName } from './columns.js';
import type { Layout } from './layout.js';
import { MISSING_WORDS } from './missing.js';
import { TIMESET } from './time-columns.js';

/** Reads when the edge of a row exists: at an instant, at several, or for stretches of time. */
export class RowTimes {
  readonly reader: TimeReader;
  /** Gephi writes two instants just as it writes one interval. */
  private readonly mayBeIntervals: boolean;
  private readonly clockDigits: number;

  constructor(
    private readonly layout: Layout,
    private readonly reading: Reading,
    numbers: NumberReader,
  ) {
    const { rows, header, day, endDay, time = -1, end = -1, interval = -1 } = layout;
    const cells = cellsIn(rows, time);
    this.reader = new TimeReader(reading, numbers);
    for (const cell of cells) numbers.learn(cell);
    const samples = [day ?? time, endDay ?? end, interval].flatMap((column) => cellsIn(rows, column));
    this.reader.learn(samples.flatMap((cell) => (TIMESET.test(cell) ? instantsIn(cell) : cell)));

    const isPair = (cell: string): boolean => TIMESET.test(cell) && instantsIn(cell).length === 2;
    this.mayBeIntervals = !layout.isTimeChosen && cells.length > 0 && cells.every(isPair);
    this.clockDigits = clockDigitsOf(cells, header?.[time] ?? '');
  }

  read(cells: Row, line: number): Spell[] {
    const { time = -1, minute, end, endDay, interval } = this.layout;
    if (interval !== undefined) {
      return intervalsIn(cells[interval] ?? '').map(([first, last]) => ({
        start: this.bound(cells, first, -Infinity, line),
        end: this.bound(cells, last, Infinity, line),
      }));
    }
    const cell = minute === undefined ? (cells[time] ?? '') : `${cells[time]}:${cells[minute]?.padStart(2, '0')}`;
    if (end !== undefined) {
      const lastParts = [endDay ?? -1, end].flatMap((column) => cellsIn([cells], column));
      const last = lastParts.join(' ');
      return [{ start: this.bound(cells, cell, -Infinity, line), end: this.bound(cells, last, Infinity, line) }];
    }
    if (this.mayBeIntervals) {
      const remedy = `pass --columns time=${time + 1} or --columns interval=${time + 1}`;
      this.reading.fail(line, `${quote(cell)} may be two instants or one interval; ${remedy}`);
    }
    return (TIMESET.test(cell) ? instantsIn(cell) : [cell]).map((text) => {
      const instant = this.instant(cells, text, line);
      return { start: instant, end: instant };
    });
  }

  private bound(cells: Row, text: string | undefined, open: number, line: number): number {
    return !text || MISSING_WORDS.has(text) || /^[-+]?inf/i.test(text) ? open : this.instant(cells, text, line);
  }

  private instant(cells: Row, text: string, line: number): number {
    const { day } = this.layout;
    if (day === undefined || text === '' || looksLikeDate(text)) return this.reader.read(text, line);
    const stamp = `${cells[day] ?? ''} ${this.asClock(text)}`;
    if (looksLikeDate(stamp)) return this.reader.read(stamp, line);
    const remedy = 'write it as 09:30, or choose one of the two columns with --columns time=NAME';
    return this.reading.fail(
      line,
      `the time ${quote(text)} on ${quote(cells[day] ?? '')} is no time of day; ${remedy}`,
    );
  }

  /** A spreadsheet drops the first zero of 0930. */
  private asClock(text: string): string {
    if (!/^\d+$/.test(text) || this.clockDigits === 0) return text;
    return text
      .padStart(this.clockDigits, '0')
      .padEnd(4, '0')
      .replace(/\d\d(?!$)/g, '$&:');
  }
}

/** How many digits a time of day without colons has: 2 for hours, 4 with minutes, 6 with seconds, 0 if unknown. */
function clockDigitsOf(cells: Row, heading: string): number {
  const longest = Math.max(0, ...cells.map((cell) => cell.length));
  if (longest > 2) return longest > 4 ? 6 : 4;
  return normalName(heading) === 'hour' ? 2 : 0;
}
