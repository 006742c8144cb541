// This build carries its own Buffer, so the same import serves Node and a browser.
import { parse } from 'csv-parse/browser/esm/sync';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Block } from '../text/decode.js';
import { linesOf } from '../text/text-input.js';
import { counted } from '../wording.js';

/** As a delimiter, it stands for any run of blanks. */
export const BLANKS = ' ';

export const SPREADSHEET_ERROR = /^#(N\/A|NAME\?|(DIV\/0|REF|VALUE|NUM|NULL)!)/;

const BLANK_SEPARATED = /"((?:[^"]|""){0,2000})"(?!\S)|\([^()]{0,200}\)(?!\S)|\S+/g;
const DAY = /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}$/;
const AFTER_DAY = /^(\d\d?:\d\d|[ap]m$|utc$|[+-]\d\d:\d\d$)/i;

export function isComment(text: string): boolean {
  return /^\s*(#|%|\/\/\s)/.test(text) && !SPREADSHEET_ERROR.test(text);
}

/** The trimmed cells of one record. Broken quotes are left in place, for `RecordSplitter` to report. */
export function cellsOf(text: string, delimiter: string): string[] {
  if (delimiter === BLANKS) return splitOnBlanks(text.trim());
  const cells = (text.includes('"') && parseQuoted([text], delimiter)?.[0]) || text.split(delimiter);
  return cells.map((cell) => cell.trim());
}

/** A quoted id, a tuple, a date with its clock time and a networkx data dict are one cell each. */
function splitOnBlanks(text: string): string[] {
  if (!/["({#%:]/.test(text)) return text.split(/\s+/);
  const cells: string[] = [];
  let inDate = false;
  for (const { 0: word, 1: quoted, index } of text.matchAll(BLANK_SEPARATED)) {
    if (cells.length >= 2 ? word[0] === '#' || word[0] === '%' : word === '#' && cells.length > 0) break;
    if (cells.length >= 2 && word[0] === '{') return [...cells, text.slice(index)];
    if (inDate && AFTER_DAY.test(word)) cells[cells.length - 1] += ` ${word}`;
    else {
      cells.push(quoted?.replaceAll('""', '"').trim() ?? word);
      inDate = DAY.test(word);
    }
  }
  return cells;
}

function parseQuoted(records: readonly string[], delimiter: string): string[][] | undefined {
  try {
    const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true, trim: true };
    const rows = parse(`${records.join('\n')}\n`, options);
    return rows.length === records.length ? rows : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a line ends inside a quoted cell. A quote opens one only at the start of a cell. */
export function endsInQuotes(text: string, delimiter: string, startsInQuotes: boolean): boolean {
  let inQuotes = startsInQuotes;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    if (!inQuotes) {
      let before = at - 1;
      while (before >= 0 && text[before] !== delimiter && /\s/.test(text[before])) before--;
      inQuotes = before < 0 || text[before] === delimiter;
    } else if (text[at + 1] === '"') at++;
    else inQuotes = false;
  }
  return inQuotes;
}

interface TextRecord {
  text: string;
  readonly line: number;
}

/** Cuts blocks of lines into the records of a table, leaving out its preamble, comments and blank rows. */
export class RecordSplitter {
  /** A record whose quoted cell runs on into the next line. */
  private open: TextRecord | undefined;

  constructor(
    private readonly shape: { delimiter: string; firstLine: number; header: readonly string[] | undefined },
    private readonly reading: Reading,
    private readonly visit: (cells: string[], line: number) => void,
  ) {}

  /** Whether each line of the block is a record of its own, so that `pushLine` will do. */
  isLineByLine(block: Block): boolean {
    return this.shape.delimiter === BLANKS || (!this.open && !block.text.includes('"'));
  }

  pushLine(text: string, line: number): void {
    if (!this.skips(text, line)) this.emit(cellsOf(text, this.shape.delimiter), line);
  }

  push(block: Block): void {
    if (this.isLineByLine(block)) {
      linesOf(block).forEach((text, offset) => this.pushLine(text, block.line + offset));
      return;
    }
    const { delimiter } = this.shape;
    const records = this.wholeRecords(block);
    // One call for the block is fast; a call for each record finds the one at fault.
    const rows = parseQuoted(
      records.map(({ text }) => text),
      delimiter,
    );
    records.forEach(({ text, line }, index) => {
      const cells = rows?.[index] ?? parseQuoted([text], delimiter)?.[0];
      if (!cells)
        this.reading.fail(line, 'text follows a closing quote; a quote inside a quoted cell is written twice');
      this.emit(
        cells.map((cell) => cell.trim()),
        line,
      );
    });
  }

  end(): void {
    if (this.open) this.reading.fail(this.open.line, 'a quote opens here and is never closed');
  }

  private wholeRecords(block: Block): TextRecord[] {
    const records: TextRecord[] = [];
    for (const [offset, text] of linesOf(block).entries()) {
      if (!this.open && this.skips(text, block.line + offset)) continue;
      const record = this.open ?? { text, line: block.line + offset };
      if (this.open) record.text += `\n${text}`;
      if (record.text.length > LIMITS.rowLength) {
        const limit = counted(LIMITS.rowLength, 'character');
        this.reading.fail(record.line, `a quote opens here and is not closed within the limit of ${limit}`);
      }
      this.open = endsInQuotes(text, this.shape.delimiter, this.open !== undefined) ? record : undefined;
      if (!this.open) records.push(record);
    }
    return records;
  }

  private skips(text: string, line: number): boolean {
    const { delimiter, firstLine, header } = this.shape;
    if (text.trim() === '') return true;
    if (!isComment(text)) return line < firstLine;
    if (!/^\s*[#%][^\s#%]/.test(text) || (header && line < firstLine)) return true;
    // Under a header, `#tag,other` is a row. Elsewhere it may be one, so the user hears of it.
    const width = cellsOf(text, delimiter).length;
    if (delimiter !== BLANKS && width === header?.length) return false;
    if (width > 1) this.reading.tally('skipped # as comments; quote an id that starts with # or %', 'line', line);
    return true;
  }

  private emit(cells: string[], line: number): void {
    if (cells.every((cell) => cell === '')) return;
    // Files that were joined end to end repeat their header.
    if (this.shape.header?.every((name, position) => name === cells[position])) return;
    this.visit(cells, line);
  }
}
