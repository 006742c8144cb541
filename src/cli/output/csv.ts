import type { Cell, Table } from './table.js';

const STARTS_FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;
const BYTE_ORDER_MARK = '\ufeff';

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet runs a formula even inside quotes. The apostrophe is its own mark for "this is text".
  const text = STARTS_FORMULA.test(cell) && !NEGATIVE_NUMBER.test(cell) ? `'${cell}` : cell;
  return `"${text.replaceAll('"', '""')}"`;
}

export function csvRow(cells: readonly Cell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

export function csvHeader(headings: readonly string[]): string {
  return `${headings.map((heading) => (/^[a-z][\w[\]]*$/i.test(heading) ? heading : csvCell(heading))).join(',')}\n`;
}

/** Iterates the rows twice. */
export function* csvLines({ headings, rows }: Table): Generator<string> {
  // Excel reads UTF-8 only after a mark, which trips some other readers; so plain ASCII goes without.
  for (const row of rows) {
    if (!row.some((cell) => typeof cell === 'string' && /\P{ASCII}/u.test(cell))) continue;
    yield BYTE_ORDER_MARK;
    break;
  }
  yield csvHeader(headings);
  for (const row of rows) yield csvRow(row);
}
