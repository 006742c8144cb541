import type { Reading } from '../reading.js';
import type { Sample } from '../text/text-input.js';
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric, plainNumber } from '../values/numbers.js';
import { quote } from '../wording.js';
import { BLANKS, cellsOf, endsInQuotes, isComment } from './records.js';

const SAMPLE_ROWS = 200;
const MOST_TITLE_LINES = 20;
const DELIMITERS = ['\t', ';', ',', '|'];

/** How a table is written, whatever its columns mean. */
export interface Shape {
  readonly delimiter: string;
  readonly header: readonly string[] | undefined;
  /** The line of the header, or else of the first row. */
  readonly headerLine: number;
  /** Lines before this one hold no rows. */
  readonly firstLine: number;
  /** The comments above the first row. */
  readonly comments: readonly string[];
  /** The first few rows. */
  readonly rows: readonly (readonly string[])[];
}

/** Whether cells are the names of columns: surely, only if they do not look like the rows below, or not at all. */
export type HeaderTest = (cells: readonly string[]) => 'yes' | 'maybe' | 'no';

interface Line {
  readonly text: string;
  readonly line: number;
  readonly nextLine: number;
}

export function isValue(cell: string): boolean {
  return looksNumeric(cell) || looksLikeDate(cell);
}

export function findShape(sample: Sample, reading: Reading, isHeader: HeaderTest): Shape {
  const { settings } = reading;
  const { lines, comments, declared } = sortLines(sample.text);
  const stated = settings.delimiter ?? declared;
  const common = stated ?? commonDelimiter(lines, settings.format === 'edgelist');
  const rowsFrom = (index: number, delimiter: string): string[][] =>
    lines.slice(index).map(({ text }) => cellsOf(text, delimiter));

  function underHeader(index: number, delimiter: string): Shape {
    if (index > 0) reading.note(`skipped the title above the header on line ${lines[index].line}`);
    const [names, ...rows] = rowsFrom(index, delimiter);
    const header = hasRowNumbers(names, rows) ? ['', ...names] : names;
    return { delimiter, header, headerLine: lines[index].line, firstLine: lines[index].nextLine, comments, rows };
  }

  const rows = rowsFrom(0, common);
  const firstLine = lines[0]?.line ?? 1;
  const bare: Shape = { delimiter: common, header: undefined, headerLine: firstLine, firstLine, comments, rows };
  if (settings.header === false || lines.length === 0) return bare;

  for (const [index, { text }] of lines.slice(0, MOST_TITLE_LINES + 1).entries()) {
    // A title such as "Calls from Ann to Bob" has the words of a header, but not the width of the rows.
    const fits = (delimiter: string): boolean => {
      const cells = cellsOf(text, delimiter);
      if (isHeader(cells) !== 'yes') return false;
      const below = rowsFrom(index + 1, delimiter);
      if (hasRowNumbers(cells, below)) return true;
      const leastWidth = common === BLANKS ? cells.length : 2;
      if (delimiter !== BLANKS) return below.length === 0 || below.some((row) => row.length >= leastWidth);
      return common === BLANKS && (below.length === 0 || below.some((row) => row.length === cells.length));
    };
    const candidates = stated ? [stated] : common === BLANKS ? [...DELIMITERS, BLANKS] : [common, ...DELIMITERS];
    const delimiter = candidates.find(fits);
    if (delimiter) return underHeader(index, delimiter);
    // Below rows of data, "from to" is an edge between two words.
    const isLikeTheLast = (row: string[]): boolean => row.length === rows.at(-1)?.length && row.every(Boolean);
    if (rows[index].length > 1 && rows[index].slice(0, 2).every(isValue)) break;
    if (index >= 2 && rows.slice(0, index + 1).every(isLikeTheLast)) break;
  }

  const start = firstFullRow(rows);
  if (settings.header) return underHeader(start, common);
  if (standsOut(rows[start], rows.slice(start + 1), common, isHeader)) {
    reading.note(
      `took line ${lines[start].line}, ${quote(lines[start].text)}, for a header; if it is data, pass --no-header`,
    );
    return underHeader(start, common);
  }
  return { ...bare, header: commentedHeader(comments, rows[0].length, isHeader) };
}

function sortLines(text: string): { lines: Line[]; comments: string[]; declared: string | undefined } {
  const lines: Line[] = [];
  const comments: string[] = [];
  let declared: string | undefined;
  const all = text.split('\n');
  for (let index = 0; index < all.length && lines.length < SAMPLE_ROWS; index++) {
    const line = all[index];
    const excelHint = lines.length === 0 && /^"?sep=([^"])"?[\s,;]*$/i.exec(line);
    if (excelHint) declared = excelHint[1];
    else if (!isComment(line)) {
      const end = recordEnd(all, index);
      const record = all.slice(index, end + 1).join('\n');
      if (/[^\s,;"]/.test(record)) lines.push({ text: record, line: index + 1, nextLine: end + 2 });
      index = end;
    } else if (lines.length === 0) comments.push(line.trim());
  }
  return { lines, comments, declared };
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

/** The delimiter that most lines have, outside quotes, data dicts, decimal commas and ids such as sp|P04637. */
function commonDelimiter(lines: readonly Line[], prefersBlanks: boolean): string {
  const bare = lines.map(({ text }) =>
    text
      .slice(0, 1000)
      .replace(/"[^"]*"|^\([^()]*\) \([^()]*\)/g, 'x')
      .replace(/\s(\{|[#%]\s).*/, '')
      .trimEnd()
      .replace(/^(\s*[^\s,;]+ +[^\s,;]+)(?=.*,)(\s+[-+]?\d+(,\d+)?)+$/, '$1')
      .replace(/^[^\s|]+\|\S*[^\s|] [^\s|]+\|\S+/, 'x x'),
  );
  const share = (delimiter: string): number => bare.filter((text) => text.includes(delimiter)).length;
  if (prefersBlanks && bare.every((text) => /[^\s,;]\s+[^\s,;]/.test(text)) && share('\t') < bare.length) return BLANKS;
  const best = DELIMITERS.reduce((leader, next) => (share(next) > share(leader) ? next : leader));
  if (share(best) * 2 < Math.max(1, bare.length)) return BLANKS;
  // Numbers have no spaces in them, so tabs among them are just blanks, as in KONECT's "1 2 1<tab>1199145600".
  const onlyNumbers = (text: string): boolean =>
    !/^\t|\t *\t/.test(text) && cellsOf(text, BLANKS).every((cell) => !Number.isNaN(plainNumber(cell)));
  if (best === '\t' && bare.every(onlyNumbers)) return BLANKS;
  // Some lines with tabs and the others with spaces.
  if (best === '\t' && share('\t') < bare.length && bare.every((text) => /^\s*\S+\s+\S+(\s+[-\d.]+)*$/.test(text))) {
    return BLANKS;
  }
  return best;
}

/** R numbers its rows, and gives that column no place in the header. */
function hasRowNumbers(names: readonly string[], rows: readonly string[][]): boolean {
  return rows.length > 1 && rows.every((row, index) => row.length === names.length + 1 && row[0] === String(index + 1));
}

/** The first row that is not a title with one filled cell. */
function firstFullRow(rows: readonly (readonly string[])[]): number {
  const index = rows.slice(0, MOST_TITLE_LINES + 1).findIndex((row) => row.filter(Boolean).length > 1);
  return Math.max(0, index);
}

/** Whether a row of names that mean little to us is a header all the same, being unlike the rows below it. */
function standsOut(cells: readonly string[], below: readonly string[][], delimiter: string, test: HeaderTest): boolean {
  // pandas numbers the columns that have no names, and leaves its index column blank.
  if (cells.length > 2 && cells.every((cell, position) => cell === (position === 0 ? '' : String(position - 1)))) {
    return true;
  }
  if (below.length === 0 || cells.length < 2 || cells.some(isValue)) return false;
  const names = cells.filter(Boolean);
  if (below.some((row) => row.some((cell) => cell[0] !== '{' && names.includes(cell)))) return false;
  const aboveValues = (position: number): boolean =>
    (cells[position] !== '' || position === 0) && below.every((row) => isValue(row[position] ?? ''));
  const contrast = cells.some((_, position) => aboveValues(position));
  if (test(cells) === 'maybe') {
    const outline = (cell = ''): string => cell.replace(/\d+/g, '0').replace(/^\p{L}$/u, 'a');
    return contrast || (delimiter !== BLANKS && !below.some((row) => outline(row[0]) === outline(cells[0])));
  }
  // In "a b NaN" it is the weight that is wrong; two ids above ids that are all numbers are something else.
  const isBadValue = /^[-+]?(nan?|inf(inity)?|n\/a|null|none)$/i;
  if (cells.some((cell) => isBadValue.test(cell))) return false;
  return contrast && (delimiter !== BLANKS || below.length >= 3);
}

/** SNAP and Netzschleuder name their columns in a comment. */
function commentedHeader(comments: readonly string[], width: number, isHeader: HeaderTest): string[] | undefined {
  for (const comment of comments.slice(-MOST_TITLE_LINES).reverse()) {
    for (const delimiter of [...DELIMITERS, BLANKS]) {
      const cells = cellsOf(comment.replace(/^[#%/\s]+(\w+:\s)?/, ''), delimiter);
      const isSentence = delimiter === BLANKS && /\b(source (to|and) target|from \S+ to)\b|->/i.test(comment);
      if (cells.length === width && !isSentence && isHeader(cells) !== 'no' && !cells.some(isValue)) return cells;
    }
  }
  return undefined;
}
