import type { Reading } from '../reading.js';
import { looksNumeric } from '../values/numbers.js';
import { quote } from '../wording.js';
import { BLANKS, cellsOf } from './cells.js';
import { varietyOf, countsRows, filled, holdsOnly, isInteger, isValue, type Row } from './column-facts.js';
import { DELIMITERS } from './delimiter.js';
import { HEADING_WORDS, wordsOf } from './heading-words.js';
import { below, firstFullRow, MOST_TITLE_LINES, type Shape } from './shape.js';

/** Whether cells are the names of columns: surely, only if they do not look like the rows below, or not at all. */
export type HeaderTest = (cells: Row) => 'yes' | 'maybe' | 'no';

/** Finds the line that names the columns, if there is one, in a table that has been cut into rows. */
export function withHeader(bare: Shape, reading: Reading, isHeader: HeaderTest): Shape {
  const { header } = reading.settings;
  const { rows, records } = bare;
  if (header === false || rows.length === 0) return bare;
  const named = underNamedHeader(bare, reading, isHeader);
  if (named) return named;

  const start = firstFullRow(rows);
  if (header) return underHeader(bare, start, reading);
  if (standsOut(rows[start], rows.slice(start + 1), bare.delimiter, isHeader)) {
    const { line, text } = records[start];
    reading.note(`took line ${line}, ${quote(text)}, for a header; if it is data, pass --no-header`);
    return underHeader(bare, start, reading);
  }
  return { ...bare, header: commentedHeader(bare.comments, rows[0].length, isHeader) };
}

/** A header of known names, which may stand below a title, and settles the delimiter too. */
function underNamedHeader(bare: Shape, reading: Reading, isHeader: HeaderTest): Shape | undefined {
  const { delimiter: common, rows, records } = bare;
  const others = common === BLANKS ? [...DELIMITERS, BLANKS] : [common, ...DELIMITERS];
  const cutAt = (delimiter: string): Shape =>
    delimiter === common
      ? bare
      : { ...bare, delimiter, margin: 0, rows: records.map(({ text }) => cellsOf(text, delimiter)) };

  for (const [index, { text }] of records.slice(0, MOST_TITLE_LINES + 1).entries()) {
    // A title such as "Calls from Ann to Bob" has the words of a header, but not the width of the rows.
    const fits = (delimiter: string): boolean => {
      if (isHeader(cellsOf(text, delimiter)) !== 'yes') return false;
      const [cells, ...body] = cutAt(delimiter).rows.slice(index);
      if (hasRowNames(cutAt(delimiter), index)) return true;
      const leastWidth = common === BLANKS ? cells.length : 2;
      if (delimiter !== BLANKS) return body.length === 0 || body.some((row) => row.length >= leastWidth);
      return common === BLANKS && (body.length === 0 || body.some((row) => row.length === cells.length));
    };
    const delimiter = (bare.isDelimiterStated ? [common] : others).find(fits);
    if (delimiter) return underHeader(cutAt(delimiter), index, reading);
    // Below rows of data, "from to" is an edge between two words.
    const isLikeTheLast = (row: Row): boolean => row.length === rows.at(-1)?.length && row.every(Boolean);
    if (rows[index].length > 1 && rows[index].slice(0, 2).every(isValue)) break;
    if (index >= 2 && rows.slice(0, index + 1).every(isLikeTheLast)) break;
  }
  return undefined;
}

function underHeader(shape: Shape, index: number, reading: Reading): Shape {
  const { line } = shape.records[index];
  const body = below(shape, index + 1);
  if (index > 0) {
    checkIsTitle(shape, index, reading);
    reading.note(`skipped the title above the header on line ${line}`);
  }
  const names = shape.rows[index];
  return { ...body, header: hasRowNames(shape, index) ? ['', ...names] : names, headerLine: line };
}

/** Lines above a header that name the nodes below it are a part of the data. */
function checkIsTitle({ rows, records, delimiter }: Shape, header: number, reading: Reading): void {
  const ids = new Set(rows.slice(header + 1).flatMap((row) => row.slice(0, 3)));
  const title = rows.slice(0, header);
  const isData = (row: Row): boolean => ids.has(row[0]) && row[0] !== '' && (delimiter !== BLANKS || row.length < 4);
  const first = title.findIndex((row) => isData(row) || /^(id|node),(label|name)$/i.test(row.slice(0, 2).join()));
  if (first < 0) return;
  const cause = `a section of data stands above the header on line ${records[header].line}`;
  reading.fail(records[first].line, `${cause}; keep one table in the file, or start its other lines with #`);
}

/** R names or numbers its rows, and gives that column no place in the header. */
function hasRowNames(shape: Shape, header: number): boolean {
  const { rows, records } = below(shape, header + 1);
  if (rows.length === 0 || rows.some((row) => row.length !== shape.rows[header].length + 1 || !row.at(-1))) {
    return false;
  }
  if (rows.length > 1 && countsRows(rows, 0) && rows[0][0] === '1') return true;
  if (varietyOf(rows, 0) < rows.length) return false;
  // After a subset or a sort the numbers are out of order. The quotes tell them from ids above an unnamed weight.
  const areQuoted = records.every(({ text }) => /^"\d+(\.\d+)?"/.test(text));
  return areQuoted || (holdsOnly(rows, 0, isInteger) && !holdsOnly(rows, 1, isValue) && !holdsOnly(rows, 2, isValue));
}

/** Whether a row of names that mean little to us is a header all the same, being unlike the rows below it. */
function standsOut(cells: Row, body: readonly Row[], delimiter: string, test: HeaderTest): boolean {
  const names = filled(cells);
  if (names.length < 2 || body.length === 0) return false;
  const recurs = (name: string): boolean => name !== '' && name[0] !== '{' && body.some((row) => row.includes(name));
  // pandas numbers the columns that have no names, and leaves its index column blank.
  if (names.length > 2 && names.every((name, at) => name === (at === 0 ? '' : String(at - 1)))) return true;
  if (names.every((name, at) => name === String(at))) {
    return [0, 1].every((at) => holdsOnly(body, at, (cell) => !looksNumeric(cell)));
  }

  const mayBeHeader = test(cells) === 'maybe';
  if ((!mayBeHeader && names.some(isValue)) || names.some((name) => !isValue(name) && recurs(name))) return false;
  if (isInOwnWords(names, body) || isSpeltApart(names, body)) return true;
  const isAboveValues = (name: string, at: number): boolean =>
    (name !== '' || at === 0) && !isValue(name) && body.every((row) => isValue(row[at] ?? ''));
  const contrast = names.some(isAboveValues);
  if (mayBeHeader) {
    const outline = (cell = ''): string => cell.replace(/\d+/g, '0').replace(/^\p{L}$/u, 'a');
    return contrast || (!body.some((row) => outline(row[0]) === outline(names[0])) && body[0].length >= names.length);
  }
  // In "a b NaN" it is the weight that is wrong; two ids above ids that are all numbers are something else.
  if (names.some((name) => /^[-+]?(nan?|inf(inity)?|n\/a|null|none)$/i.test(name))) return false;
  const isCode = (cell: string): boolean => /[\d@/]/.test(cell);
  const isAboveCodes = body.length >= 3 && [0, 1].every((at) => !isCode(names[at]) && holdsOnly(body, at, isCode));
  return isAboveCodes || (contrast && (delimiter !== BLANKS || body.length >= 3));
}

/** Words such as "Person" and "Friend", above ids that do not use them. */
function isInOwnWords(names: Row, body: readonly Row[]): boolean {
  const used = new Set(body.flatMap((row) => row.slice(0, 10).flatMap(wordsOf)));
  const isHeading = (name: string): boolean => wordsOf(name).some((word) => HEADING_WORDS.has(word) && !used.has(word));
  const headings = names.slice(0, 10).filter(isHeading).length;
  return headings >= (body.length > 2 ? 1 : 2);
}

/** "a,b" above "Ann,Bob", or "Gene,Partner" above "TP53,MDM2": the first two names are written as no id is. */
function isSpeltApart(names: Row, body: readonly Row[]): boolean {
  const pair = names.slice(0, 2);
  const ids = body.flatMap((row) => row.slice(0, 2));
  if (body.length < 3 || !pair.every((name) => /^\p{L}/u.test(name)) || ids.some(isValue)) return false;
  const setsApart = (trait: RegExp): boolean =>
    pair.every((name) => trait.test(name)) && !ids.some((id) => trait.test(id));
  return [/^\p{Ll}/u, /\p{Ll}/u, /^\p{Lu}/u].some(setsApart);
}

/** SNAP and Netzschleuder name their columns in a comment. */
function commentedHeader(comments: readonly string[], width: number, isHeader: HeaderTest): Row | undefined {
  for (const comment of comments.slice(-MOST_TITLE_LINES).reverse()) {
    for (const delimiter of [...DELIMITERS, BLANKS]) {
      const cells = cellsOf(comment.replace(/^[#%/\s]+(\w+:\s)?/, ''), delimiter);
      const isSentence = delimiter === BLANKS && /\b(source (to|and) target|from \S+ to)\b|->/i.test(comment);
      if (cells.length === width && !isSentence && isHeader(cells) !== 'no' && !cells.some(isValue)) return cells;
    }
  }
  return undefined;
}
