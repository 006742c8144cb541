// What the first rows of a table show about its columns.
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric, plainNumber } from '../values/numbers.js';
import { MISSING_WORDS } from './missing.js';

export type Row = readonly string[];

/** Of a wider table, only this many columns are searched for a role. */
export const MOST_COLUMNS = 100;

/** A number or a date, as against a name. */
export function isValue(cell: string): boolean {
  return looksNumeric(cell) || looksLikeDate(cell);
}

export function isInteger(cell: string): boolean {
  return /^\d+$/.test(cell);
}

export function isEpochSized(cell = ''): boolean {
  // From 1973 in seconds to 2096 in nanoseconds.
  return plainNumber(cell) >= 1e8 && plainNumber(cell) < 4e18;
}

/** Not counting the blank cells at its end, with which a spreadsheet pads a row. */
export function filledWidth(row: Row): number {
  return row.findLastIndex(Boolean) + 1;
}

export function filled(row: Row): Row {
  return row.slice(0, filledWidth(row));
}

export function widthOf(rows: readonly Row[]): number {
  return rows.reduce((most, row) => Math.max(most, filledWidth(row)), 0);
}

/** The cells of a column that say something. */
export function cellsIn(rows: readonly Row[], column: number): string[] {
  return rows.map((row) => row[column] ?? '').filter((cell) => cell !== '' && !MISSING_WORDS.has(cell));
}

export function holdsOnly(rows: readonly Row[], column: number, test: (cell: string) => boolean): boolean {
  const cells = cellsIn(rows, column);
  return cells.length > 0 && cells.every(test);
}

/** How many different cells a column has. */
export function varietyOf(rows: readonly Row[], column: number): number {
  return new Set(cellsIn(rows, column)).size;
}

/** The two ends of edges name the same nodes, which other columns seldom do. */
export function shareIds(rows: readonly Row[], one: number, other: number): boolean {
  const ids = new Set(cellsIn(rows, one));
  return cellsIn(rows, other).some((id) => ids.has(id));
}

/** Whether a column numbers the rows, from 0 or from 1. */
export function countsRows(rows: readonly Row[], column: number): boolean {
  const start = Number(rows[0]?.[column] === '1');
  return rows.length > 0 && rows.every((row, index) => row[column] === String(start + index));
}

/** The share of `cells` that are among `ids`. */
export function shareAmong(cells: readonly string[], ids: ReadonlySet<string>): number {
  return cells.filter((cell) => ids.has(cell)).length / Math.max(1, cells.length);
}
