import type { Reading } from '../reading.js';
import type { Sample } from '../text/text-input.js';
import { cellsOf, endsInQuotes, isComment, isRule } from './cells.js';
import type { Row } from './column-facts.js';
import { DELIMITERS, findDelimiter } from './delimiter.js';

const SAMPLE_ROWS = 200;
export const MOST_TITLE_LINES = 20;

/** How a table is written, whatever its columns mean. */
export interface Shape {
  readonly delimiter: string;
  /** Whether the file or the user has said which delimiter it is. */
  readonly isDelimiterStated: boolean;
  /** The blank columns to the left of the table, which are no part of its rows. */
  readonly margin: number;
  readonly header: Row | undefined;
  /** The line of the header, or else of the first row. */
  readonly headerLine: number;
  /** Lines before this one hold no rows. */
  readonly firstLine: number;
  /** The comments above the first row. */
  readonly comments: readonly string[];
  /** The first few rows, as cells and as they are written. */
  readonly rows: readonly Row[];
  readonly records: readonly SampleRecord[];
  /** Whether those are all the rows. */
  readonly complete: boolean;
}

interface SampleRecord {
  readonly text: string;
  readonly line: number;
  readonly nextLine: number;
}

/** The table as if it had no header. */
export function bareShape(sample: Sample, { settings }: Reading, known = settings.delimiter): Shape {
  const { records, comments, declared } = splitSample(sample.text);
  const stated = known ?? declared;
  const texts = records.map(({ text }) => text);
  const delimiter = stated ?? findDelimiter(texts, settings.format === 'edgelist');
  const rows = texts.map((text) => cellsOf(text, delimiter));
  // The positions that a user gives count every column.
  const margin = settings.columns ? 0 : marginOf(rows);
  const firstLine = records[0]?.line ?? 1;
  return {
    delimiter,
    isDelimiterStated: stated !== undefined,
    margin,
    header: undefined,
    comments,
    records,
    headerLine: firstLine,
    firstLine,
    complete: sample.complete && records.length < SAMPLE_ROWS,
    rows: rows.map((row) => (row.slice(0, margin).some(Boolean) ? row : row.slice(margin))),
  };
}

/** The table without its first `count` rows. */
export function below(shape: Shape, count: number): Shape {
  if (count === 0) return shape;
  const { records, rows } = shape;
  const firstLine = records[count - 1].nextLine;
  return { ...shape, headerLine: firstLine, firstLine, rows: rows.slice(count), records: records.slice(count) };
}

/** The first row that is not a title with one filled cell. */
export function firstFullRow(rows: readonly Row[]): number {
  const index = rows.slice(0, MOST_TITLE_LINES + 1).findIndex((row) => row.filter(Boolean).length > 1);
  return Math.max(0, index);
}

function marginOf(rows: readonly Row[]): number {
  const body = rows.slice(firstFullRow(rows));
  return body.length < 2 ? 0 : Math.max(0, Math.min(...body.map((row) => row.findIndex(Boolean))));
}

/** Tells the records from the comments above them. `declared` is the delimiter in Excel's line `sep=;`. */
function splitSample(text: string): { records: SampleRecord[]; comments: string[]; declared: string | undefined } {
  const records: SampleRecord[] = [];
  const comments: string[] = [];
  let declared: string | undefined;
  const all = text.split('\n');
  for (let index = 0; index < all.length && records.length < SAMPLE_ROWS; index++) {
    const line = all[index];
    const excelHint = records.length === 0 && /^"?sep=([^"])"?[\s,;]*$/i.exec(line);
    if (excelHint) declared = excelHint[1];
    else if (!isComment(line)) {
      const end = recordEnd(all, index);
      const record = all.slice(index, end + 1).join('\n');
      if (/[^\s,;"]/.test(record) && !isRule(record)) {
        records.push({ text: record, line: index + 1, nextLine: end + 2 });
      }
      index = end;
    } else if (records.length === 0) comments.push(line.trim());
  }
  return { records, comments, declared };
}

/** The last line of the record that starts at `start`: a later one if a quoted cell runs on. */
function recordEnd(lines: readonly string[], start: number): number {
  const hasOddQuotes = lines[start].split('"').length % 2 === 0;
  const delimiter = hasOddQuotes && DELIMITERS.find((each) => endsInQuotes(lines[start], each, false));
  if (!delimiter) return start;
  return Math.max(
    start,
    lines.findIndex((line, index) => index > start && !endsInQuotes(line, delimiter, true)),
  );
}
