// Signs that a table may not mean what it is about to be read as.
import type { Reading } from '../reading.js';
import { looksLikeDate } from '../values/dates.js';
import { plainNumber } from '../values/numbers.js';
import { quote } from '../wording.js';
import { isValue, type Shape } from './shape.js';

/** SocioPatterns and others put the time first, with no header to say so. */
export function checkEndsComeFirst({ rows, headerLine }: Shape, reading: Reading): void {
  const isTime = (cell: string): boolean => looksLikeDate(cell) || isEpochSized(cell);
  const remedy = 'say what the columns are, as in --columns time,source,target';
  if (rows.every((row) => looksLikeDate(row[0]) && !looksLikeDate(row[1] ?? ''))) {
    reading.fail(headerLine, `the first column holds dates such as ${quote(rows[0][0])}, not ids; ${remedy}`);
  }
  const isMatrixRow = (row: readonly string[]): boolean =>
    row.length > 3 && row.every((cell) => /^[01](\.0*)?(e\+00)?$/.test(cell));
  if (rows.length > 3 && rows.every(isMatrixRow)) {
    reading.fail(headerLine, 'this looks like an adjacency matrix; save it as an edge list or as Matrix Market');
  }
  const seconds = new Set(rows.map((row) => row[1]));
  const rising = rows.every((row, index) => index === 0 || Number(row[0]) >= Number(rows[index - 1][0]));
  const apart = rows.length > 1 && rising && !rows.some((row) => seconds.has(row[0]));
  const thirdLikeSecond = rows.some((row) => seconds.has(row[2]));
  if (rows.every((row) => isTime(row[0]) && !isTime(row[1] ?? '')) || (apart && thirdLikeSecond && rows.length > 20)) {
    reading.note(`the first column was read as ids but may be a time; if so, ${remedy}`);
  }
}

/** Names above names, as in "Person,Friend", cannot be told from an edge. */
export function warnOfUnseenHeader({ rows, delimiter, headerLine }: Shape, reading: Reading): void {
  if (rows.length < 2 || !',;'.includes(delimiter) || reading.settings.header === false) return;
  const [first, ...rest] = rows;
  if (first.some(isValue) || rest.some((row) => first.includes(row[0]) || first.includes(row[1]))) return;
  reading.note(`read line ${headerLine}, ${listOf(first)}, as an edge; if it is a header, pass --header`);
}

/** What a spreadsheet or pandas does to numbers: ids gain a decimal point, and dates become counts of days. */
export function warnOfSpreadsheetNumbers(
  { header, rows }: Shape,
  ends: readonly number[],
  time: number | undefined,
  reading: Reading,
): void {
  const ids = rows.flatMap((row) => ends.map((end) => row[end] ?? ''));
  const decimal = ids.find((id) => /^\d+(\.0+|(\.\d+)?e\+\d+)$/i.test(id));
  if (decimal) reading.note(`ids are text, so ${quote(decimal)} is not the node ${quote(String(Number(decimal)))}`);

  if (time === undefined || rows.length === 0 || reading.settings.timeUnit) return;
  const times = rows.map((row) => plainNumber(row[time]?.replace(',', '.') ?? ''));
  const fromOurDays = times.every((days) => days > 30_000 && days < 60_000);
  if (fromOurDays && (/date/i.test(header?.[time] ?? '') || !times.every(Number.isInteger))) {
    reading.note(`read times such as ${times[0]} as seconds; if they are a spreadsheet's dates, pass --time-unit d`);
  }
}

export function isEpochSized(cell = ''): boolean {
  // From 1973 in seconds to 2096 in nanoseconds.
  return plainNumber(cell) >= 1e8 && plainNumber(cell) < 4e18;
}

export function listOf(names: readonly string[]): string {
  return names.slice(0, 12).map(quote).join(', ');
}
