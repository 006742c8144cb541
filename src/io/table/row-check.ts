import type { Reading } from '../reading.js';
import { counted, quote } from '../wording.js';
import { BLANKS, SPREADSHEET_ERROR } from './cells.js';
import { filledWidth, isValue, type Row } from './column-facts.js';
import type { Layout } from './layout.js';

const SECTION = /^(source,target|id,(label|name)|(nodes|edges|links|vertices),)$/i;
/** Spares nearly every row the joining of its ends. */
const SECTION_START = /^(source|id|nodes|edges|links|vertices)$/i;
const FOOTER = /^((grand |sub)?totals?|sum|gesamt|summe):?$|^\(\d+ rows?( affected)?\)$/i;

/** Stops the rows that show a table to be something other than what its first rows suggested. */
export class RowCheck {
  /** The least and the greatest width of the rows that have passed `checkWidth`. */
  narrowest = Infinity;
  widest = 0;
  readonly leastWidth: number;
  private readonly idsHaveSpaces: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly reading: Reading,
  ) {
    const { source, target, rows } = layout;
    this.leastWidth = Math.max(source, target) + 1;
    this.idsHaveSpaces = rows.some((row) => row[target] && /\s/.test(`${row[source]}${row[target]}`));
  }

  /** False for a row of totals, or a remark that fills only the first cell. */
  isData(cells: Row, line: number): boolean {
    const { header, source, target, delimiter } = this.layout;
    if (header === undefined || (cells[1] && cells[target] && !(source === 0 && FOOTER.test(cells[0])))) return true;
    const isTotal =
      FOOTER.test(cells[0]) && (!cells[target] || (source === 0 && isValue(cells[target]) && !this.hasNumericTargets));
    const isRemark =
      !cells[1] && delimiter !== BLANKS && !this.idsHaveSpaces && /\s/.test(cells[0]) && filledWidth(cells) === 1;
    if (isTotal || isRemark) this.reading.tally('skipped # of totals or remarks', 'line', line);
    return !isTotal && !isRemark;
  }

  private get hasNumericTargets(): boolean {
    return isValue(this.layout.rows[0]?.[this.layout.target] ?? '');
  }

  /** Rows of uneven width are how a wrong delimiter, an unquoted id or another format shows itself. */
  checkWidth(cells: Row, line: number): void {
    const { header, guessed, delimiter, rows } = this.layout;
    const width = filledWidth(cells);
    const refuse = (problem: string): never =>
      this.reading.fail(line, `the row ${quote(cells.join(delimiter))} has ${counted(width, 'field')}${problem}`);

    if (cells.length < this.leastWidth) {
      const list =
        guessed && width === 1
          ? '; name its --delimiter, or pass --format adjlist if it is a node of an adjacency list'
          : '';
      refuse(
        this.leastWidth === 2
          ? `, but an edge needs a source and a target${list}`
          : `, but ${this.leastWidth} are needed`,
      );
    }
    if (header && width > header.length) {
      const remedy = delimiter === BLANKS ? 'an id with a space in it' : 'a value with the delimiter in it';
      refuse(`, but the header has ${header.length}; put quotes around ${remedy}`);
    }
    // Blank cells are in order where every row has its place for them.
    const size = delimiter === BLANKS || !guessed ? width : cells.length;
    this.narrowest = Math.min(this.narrowest, size);
    this.widest = Math.max(this.widest, size);
    if (!guessed) return;
    const remedy = 'or pass --columns source,target to ignore the rest of each row';
    if (this.widest - this.narrowest > 1) {
      const other = size === this.widest ? this.narrowest : this.widest;
      const format = 'name another --format, such as adjlist for an adjacency list';
      refuse(`, but an earlier one has ${other}; quote ids with spaces or delimiters in them, ${format}, ${remedy}`);
    }
    if (delimiter === BLANKS && width > 2 && !this.reading.settings.weighted && !isValue(cells[2])) {
      const uneven = this.widest > this.narrowest || rows.some((row) => row.length !== width);
      if (uneven) refuse(', unlike others; quote ids with spaces, separate the fields with tabs, ' + remedy);
    }
  }

  private checkIsNoError(end: string, id: string, line: number): void {
    if (id[0] !== '#' || !SPREADSHEET_ERROR.test(id)) return;
    this.reading.fail(line, `the ${end} is the spreadsheet error ${quote(id)}`);
  }

  checkEnds(source: string, target: string, line: number): void {
    const { layout, reading } = this;
    if (source === '') reading.fail(line, 'the source is empty; if cells are merged, repeat the id in each row');
    if (target === '' && !layout.header) reading.fail(line, 'the target is empty');
    if (target[0] === '{' && layout.guessed && /^\{('|\}$)/.test(target)) {
      reading.fail(line, "a data dict stands in place of the target; save networkx's graph with write_edgelist");
    }
    this.checkIsNoError('source', source, line);
    this.checkIsNoError('target', target, line);
    if (
      SECTION_START.test(source) &&
      line > layout.headerLine &&
      reading.settings.header !== false &&
      SECTION.test(`${source},${target}`) &&
      (layout.delimiter !== BLANKS || !layout.guessed || /^s/i.test(source))
    ) {
      reading.fail(
        line,
        `another section or header starts here, with ${quote(source)}; keep one table in the file, or pass --no-header if this is an edge`,
      );
    }
  }
}
