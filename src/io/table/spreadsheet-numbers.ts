import type { Reading } from '../reading.js';
import { plainNumber } from '../values/numbers.js';
import { unitBySize } from '../values/time-units.js';
import { quote } from '../wording.js';
import type { Layout } from './layout.js';

const NAMED_UNITS = [
  [/[([](ms|millis\w*)[)\]]/i, 'ms'],
  [/[([]min\w*[)\]]/i, 'm'],
  [/[([](h|hours?)[)\]]/i, 'h'],
  [/[([](d|days?)[)\]]/i, 'd'],
] as const;

/** What a spreadsheet or pandas does to numbers: ids gain a decimal point, and dates become counts of days. */
export function warnOfSpreadsheetNumbers(layout: Layout, wantsTimes: boolean, reading: Reading): void {
  const { header, rows, source, target, time, day } = layout;
  const ids = rows.flatMap((row) => [row[source] ?? '', row[target] ?? '']);
  const decimal = ids.find((id) => /^\d+(\.0+|(\.\d+)?e\+\d+)$/i.test(id));
  if (layout.hasFloatIds) reading.note('one end has ids such as 7.0 and the other such as 7; took them for the same');
  else if (decimal) {
    reading.note(`ids are text, so ${quote(decimal)} is not the node ${quote(String(Number(decimal)))}`);
  }

  if (!wantsTimes || time === undefined || day !== undefined || rows.length === 0 || reading.settings.timeUnit) return;
  const times = rows.map((row) => plainNumber(row[time]?.replace(',', '.') ?? ''));
  const heading = header?.[time] ?? '';
  const unit = NAMED_UNITS.find(([name]) => name.test(heading))?.[1];
  if (unit && times.every((each) => unitBySize(each).unit === 's' && !Number.isNaN(each))) {
    reading.note(`read the column ${quote(heading)} as seconds; if it is not, pass --time-unit ${unit}`);
  }
  // A spreadsheet counts days from 1900, so these are the years 1982 to 2064.
  const fromOurDays = times.every((days) => days > 30_000 && days < 60_000);
  if (fromOurDays && (/date|start|begin/i.test(heading) || !times.every(Number.isInteger))) {
    reading.note(`read times such as ${times[0]} as seconds; if they are a spreadsheet's dates, pass --time-unit d`);
  }
}
