// Times whose day and time of day stand in separate columns.
import type { Reading } from '../reading.js';
import { isCompactDate, looksLikeDate } from '../values/dates.js';
import { looksNumeric } from '../values/numbers.js';
import { quote } from '../wording.js';
import { holdsOnly, isEpochSized, isInteger, MOST_COLUMNS } from './column-facts.js';
import { normalName, type Positions } from './columns.js';
import type { Shape } from './shape.js';

/** With a `day`, `time` is only the time of day, or the hour if there is a `minute`. So with `endDay` and `end`. */
export interface SplitTime {
  readonly day?: number;
  readonly time?: number;
  readonly minute?: number;
  readonly endDay?: number;
  readonly end?: number;
}

const CLOCK_NAMES = ['time', 'hour', 'timeofday', 'clock', 'hhmm'];
const CLOCK = /^\d\d?:\d\d/;
/** A call's length is written just like its time of day. */
const LENGTH_NAME = /dur|dauer|length|elapsed/;

export function splitTime(positions: Positions, { rows, header }: Shape, isChosen: boolean): SplitTime {
  const { time, end } = positions;
  if (time === undefined || rows.length === 0) return {};
  const names = header?.map(normalName) ?? [];
  const free = [...rows[0].slice(0, MOST_COLUMNS).keys()].filter((at) => !Object.values(positions).includes(at));
  const holdsDays = (column: number): boolean =>
    holdsOnly(rows, column, (cell) => (looksLikeDate(cell) && !cell.includes(':')) || isCompactDate(cell));
  const holdsClocks = (column: number): boolean => {
    const mayBeNumber = !isChosen && CLOCK_NAMES.includes(names[column]);
    const isClock = (cell: string): boolean =>
      CLOCK.test(cell) || (mayBeNumber && looksNumeric(cell) && !isEpochSized(cell));
    return !LENGTH_NAME.test(names[column] ?? '') && holdsOnly(rows, column, isClock);
  };

  /** `column` holds either the day or the time of day. Finds the other among `among`, trying the next column first. */
  function completed(column: number, among: readonly number[]): [day: number | undefined, clock: number] {
    const choices = among.includes(column + 1) ? [column + 1, ...among] : among;
    if (!holdsDays(column)) return [holdsClocks(column) ? among.find(holdsDays) : undefined, column];
    const clock = isChosen ? undefined : choices.find((at) => (header || at === column + 1) && holdsClocks(at));
    return clock === undefined ? [undefined, column] : [column, clock];
  }
  const [day, clock] = completed(time, free);
  if (day === undefined) return {};
  const minute = names[clock] === 'hour' ? free.find((at) => /^min(ute)?$/.test(names[at] ?? '')) : undefined;
  if (end === undefined) return { day, time: clock, minute };
  const [endDay, endClock] = completed(
    end,
    free.filter((at) => at !== day && at !== clock),
  );
  return { day, time: clock, minute, endDay, end: endClock };
}

/** Sorted by a time that starts again each day, the days would be shuffled together. */
export function checkTimeRunsOn({ rows, header = [], headerLine }: Shape, time: number, reading: Reading): void {
  const day = header.findIndex((name) => normalName(name) === 'day');
  if (day < 0 || !holdsOnly(rows, day, isInteger)) return;
  const steps = (column: number): number[] => rows.slice(1).map((row, at) => +row[column] - +rows[at][column]);
  const [days, times] = [steps(day), steps(time)];
  if (days.some((step) => step < 0) || !days.some((step, at) => step > 0 && times[at] < 0)) return;
  const remedy = 'add the days to it, or choose one of the two with --columns time=NAME';
  reading.fail(headerLine, `the column ${quote(header[time])} starts again with each day; ${remedy}`);
}
