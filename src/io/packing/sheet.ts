import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { CHUNK_BYTES } from '../text/source.js';
import type { Element, XmlVisitor } from '../text/xml.js';
import { plainNumber } from '../values/numbers.js';
import { SECONDS_IN } from '../values/time-units.js';
import { counted, quote } from '../wording.js';

/** What the sheets of a workbook share. */
export interface Book {
  readonly texts: string[];
  /** For each style of cell, whether it shows a number as a date. */
  readonly dateStyles: boolean[];
  countsFrom1904: boolean;
}

const ELEMENTS = ['worksheet', 'sheetData', 'row', 'c', 'v', 'f', 'is', 'r', 't'];
const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 2 ** 14;
/** 1970 in a spreadsheet's count of days, from 1900 and from 1904. */
const EPOCH_DAYS = [25_569, 24_107];
/** Just past the year 9999, where a spreadsheet's dates end. */
const LAST_DAY = 3e6;

/** Turns the cells of a sheet into CSV. */
export class SheetVisitor implements XmlVisitor {
  private rows: { number: number; cells: Map<number, string> }[] = [];
  private cells = new Map<number, string>();
  private row = 0;
  private column = 0;
  private value: string | undefined;
  private hasFormula = false;
  private rowLength = 0;
  private width = 0;
  private linesTaken = 0;

  constructor(
    private readonly book: Book,
    private readonly reading: Reading,
  ) {}

  open(element: Element): boolean {
    const { name, attributes } = element;
    if (name === 'v' || name === 't') element.text = '';
    if (name === 'row') {
      this.row = this.next(this.row, attributes.r === undefined ? undefined : Number(attributes.r), MOST_ROWS);
      [this.cells, this.column, this.rowLength] = [new Map(), 0, 0];
    } else if (name === 'c') {
      this.column = this.next(this.column, columnOf(attributes.r), MOST_COLUMNS);
      [this.value, this.hasFormula] = [undefined, false];
    }
    return ELEMENTS.includes(name);
  }

  close(element: Element): void {
    const { name, text } = element;
    if (text !== undefined) {
      this.value = (this.value ?? '') + text;
      this.checkLength(this.value.length);
    } else if (name === 'f') this.hasFormula = true;
    else if (name === 'row' && this.cells.size > 0) this.rows.push({ number: this.row, cells: this.cells });
    else if (name === 'c') {
      const shown = this.shown(element);
      if (shown === '') return;
      this.checkLength((this.rowLength += shown.length));
      this.cells.set(this.column - 1, shown);
      this.width = Math.max(this.width, this.column);
    }
  }

  /** The rows that have ended, in pieces, since each cell may stand for a long text. */
  *takeLines(): Generator<string> {
    // The mark makes the text UTF-8, whatever encoding the user has named.
    let lines = this.linesTaken === 0 && this.rows.length > 0 ? '\ufeff' : '';
    for (const { number, cells } of this.rows.splice(0)) {
      const line = Array.from({ length: this.width }, (_, column) => quoted(cells.get(column) ?? '')).join(',');
      lines += `${'\n'.repeat(Math.max(0, number - this.linesTaken - 1))}${line}\n`;
      this.linesTaken = number;
      if (lines.length < CHUNK_BYTES) continue;
      yield lines;
      lines = '';
    }
    if (lines) yield lines;
  }

  private next(last: number, stated: number | undefined, most: number): number {
    const next = stated ?? last + 1;
    if (!(next > last && next <= most)) this.reading.fail(undefined, 'the cells of the sheet are out of order');
    return next;
  }

  private checkLength(length: number): void {
    if (length <= LIMITS.rowLength) return;
    this.reading.fail(this.row, `the row is longer than the limit of ${counted(LIMITS.rowLength, 'character')}`);
  }

  private shown({ attributes: { t: type = 'n', s: style, r: place = '' } }: Element): string {
    const { book, reading, value = '' } = this;
    if (value === '' && this.hasFormula && type !== 'str') {
      reading.fail(this.row, `the formula in ${quote(place)} has no value yet; open the workbook, and save it again`);
    }
    if (value === '') return '';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    if (type === 's') return unescaped(book.texts[Number(value)] ?? reading.fail(this.row, 'a text is missing'));
    const number = type === 'n' ? plainNumber(value) : NaN;
    if (Number.isNaN(number)) return unescaped(value);
    if (book.dateStyles[Number(style ?? 0)] && number >= 0 && number < LAST_DAY) return this.dateOf(number);
    return /^\d+$/.test(value) ? value : String(number);
  }

  private dateOf(days: number): string {
    const milliseconds = Math.round((days - EPOCH_DAYS[Number(this.book.countsFrom1904)]) * SECONDS_IN.d * 1000);
    const [day, clock] = new Date(milliseconds)
      .toISOString()
      .replace(/(\.000)?Z$/, '')
      .split('T');
    if (days < 1) return clock;
    return Number.isInteger(days) ? day : `${day}T${clock}`;
  }
}

/** From 1, for a place such as `AB12`. */
function columnOf(place: string | undefined): number | undefined {
  const letters = place?.slice(0, 4).replace(/\d+$/, '').toUpperCase();
  return letters ? [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) : undefined;
}

/** Excel spells a carriage return `_x000D_`. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function quoted(cell: string): string {
  return /[\s,;|"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
