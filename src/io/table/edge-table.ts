import type { NodeId } from '../../graph/events.js';
import type { Reading } from '../reading.js';
import type { Block } from '../text/decode.js';
import { NumberReader, plainNumber } from '../values/numbers.js';
import { TimeReader } from '../values/times.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { normalName } from './columns.js';
import type { Layout } from './layout.js';
import { NumberRow } from './number-row.js';
import { BLANKS, RecordSplitter, SPREADSHEET_ERROR } from './records.js';
import { isValue } from './shape.js';

export interface EdgeSink {
  /** An id that is a number is a whole one, and stands for its digits. */
  addEdge(source: NodeId, target: NodeId, weight: number | undefined, line: number, time?: number): void;
}

const DICT_ENTRY = /[{,]\s*u?['"]([^'"]{1,100})['"]\s*:\s*(?:(?:np|numpy)\.\w+\()?['"]?([^,})'"]*)/g;

/** Reads the rows of an edge list or CSV file whose layout is known. */
export class EdgeTable {
  directed: boolean;
  private readonly splitter: RecordSplitter;
  private readonly numberRow: NumberRow;
  private readonly numbers: NumberReader;
  private readonly weights: WeightReader;
  private readonly times: TimeReader;
  /** Gephi's column that says Directed or Undirected. */
  private readonly typeColumn: number;
  private readonly leastWidth: number;
  private narrowest = Infinity;
  private widest = 0;

  constructor(
    private readonly layout: Layout,
    private readonly reading: Reading,
    private readonly sink: EdgeSink,
  ) {
    const { source, target, weight = -1, time = -1 } = layout;
    this.directed = layout.directed;
    this.splitter = new RecordSplitter(layout, reading, (cells, line) => this.readCells(cells, line));
    this.numberRow = new NumberRow(layout.delimiter);
    this.numbers = new NumberReader(reading, layout.delimiter === ';');
    this.weights = new WeightReader(reading, this.numbers);
    this.times = new TimeReader(reading, this.numbers);
    this.typeColumn = layout.header?.map(normalName).indexOf('type') ?? -1;
    this.leastWidth = Math.max(source, target, time) + 1;
    for (const row of layout.rows) {
      this.numbers.learn(row[weight] ?? '');
      this.numbers.learn(row[time] ?? '');
      this.times.learn(row[layout.day ?? time] ?? '');
    }
  }

  push(block: Block): void {
    if (!this.splitter.isLineByLine(block)) {
      this.splitter.push(block);
      return;
    }
    const { text } = block;
    for (let at = 0, line = block.line; at < text.length; line++) {
      let next = this.numberRow.scan(text, at);
      if (next < 0 || !this.readNumbers(line)) {
        next = text.indexOf('\n', at) + 1;
        this.splitter.pushLine(text.slice(at, next - 1), line);
      }
      at = next;
    }
  }

  end(): void {
    this.splitter.end();
  }

  /** Takes the row that `numberRow` scanned, if there is nothing special about it. */
  private readNumbers(line: number): boolean {
    const { cells, width, decorated } = this.numberRow;
    const { source, target, weight, time, firstLine, bipartite, signed, day } = this.layout;
    if (width === 0) return true;
    // The general path has checked a row of each width in this range.
    if (width < this.narrowest || width > this.widest || width < this.leastWidth) return false;
    if (line < firstLine || bipartite || signed || day !== undefined) return false;
    const hasWeight = weight !== undefined && weight < width;
    if (weight !== undefined && !hasWeight && !this.layout.weightIsOptional) return false;
    if (decorated & ((1 << source) | (1 << target)) || (decorated && !this.numbers.pointIsDecimal)) return false;
    this.sink.addEdge(
      cells[source],
      cells[target],
      hasWeight ? cells[weight] : undefined,
      line,
      time === undefined ? undefined : this.times.read(cells[time], line),
    );
    return true;
  }

  private readCells(cells: string[], line: number): void {
    const { layout } = this;
    // Commas inside a data dict split it, if commas are the delimiter.
    const dictAt =
      layout.header && layout.delimiter !== BLANKS
        ? -1
        : cells.findIndex((cell, position) => position >= 2 && cell[0] === '{');
    const dict = dictAt < 0 ? undefined : cells.splice(dictAt).join(layout.delimiter);
    this.checkWidth(cells, line);
    const source = this.checkId(cells[layout.source], 'source', line);
    const target = this.checkId(cells[layout.target], 'target', line);
    if (this.typeColumn >= 0 && cells[this.typeColumn]?.toLowerCase() === 'directed') this.directed = true;

    let weight: number | undefined;
    if (dict !== undefined) weight = this.weightInDict(dict, line);
    if (layout.weight !== undefined) {
      const cell = cells[layout.weight] ?? (layout.weightIsOptional ? undefined : '');
      weight = layout.signed ? this.signIn(cell, line) : (weight ?? this.weights.read(cell, line));
    }
    const time = layout.time === undefined ? undefined : this.timeIn(cells, cells[layout.time], line);
    if (layout.bipartite) this.sink.addEdge(`L${source}`, `R${target}`, weight, line, time);
    else this.sink.addEdge(source, target, weight, line, time);
  }

  private checkId(id: string, end: string, line: number): string {
    if (id === '') this.reading.fail(line, `the ${end} is empty`);
    if (id[0] === '#' && SPREADSHEET_ERROR.test(id))
      this.reading.fail(line, `the ${end} is the spreadsheet error ${quote(id)}`);
    return id;
  }

  private signIn(cell = '', line: number): number {
    const sign = plainNumber(cell);
    if (Math.abs(sign) === 1) return sign;
    return this.reading.fail(
      line,
      `a row of a dynamic network has +1 to add an edge or -1 to remove it, not ${quote(cell)}`,
    );
  }

  private timeIn(cells: readonly string[], time: string, line: number): number {
    const { day } = this.layout;
    return this.times.read(day === undefined ? time : `${cells[day] ?? ''} ${time}`, line);
  }

  private weightInDict(dict: string, line: number): number | undefined {
    if (!dict.includes('}')) this.reading.fail(line, `the data dict ${quote(dict)} is not closed`);
    const entries = Array.from(dict.matchAll(DICT_ENTRY), ([, key, value]) => [key, value] as const);
    return this.weights.among(entries, line);
  }

  /** Rows of uneven width are how a wrong delimiter, an unquoted id or another format shows itself. */
  private checkWidth(cells: readonly string[], line: number): void {
    const { header, guessed, delimiter, rows } = this.layout;
    const width = cells.findLastIndex(Boolean) + 1;
    const refuse = (problem: string): never =>
      this.reading.fail(line, `the row ${quote(cells.join(delimiter))} has ${counted(width, 'field')}${problem}`);

    if (cells.length < this.leastWidth) {
      refuse(
        this.leastWidth === 2 ? ', but an edge needs a source and a target' : `, but ${this.leastWidth} are needed`,
      );
    }
    if (header && width > header.length) {
      refuse(`, but the header has ${header.length}; put quotes around a value with the delimiter in it`);
    }
    this.narrowest = Math.min(this.narrowest, width);
    this.widest = Math.max(this.widest, width);
    if (!guessed) return;
    const remedy = 'or pass --columns source,target to ignore the rest of each row';
    if (delimiter === BLANKS && this.widest - this.narrowest > 1) {
      const other = width === this.widest ? this.narrowest : this.widest;
      refuse(`, but an earlier one has ${other}; quote ids with spaces, name another --format, ${remedy}`);
    }
    if (delimiter === BLANKS && width > 2 && !this.reading.settings.weighted && !isValue(cells[2])) {
      const uneven = this.widest > this.narrowest || rows.some((row) => row.length !== width);
      if (uneven) refuse(', unlike others; quote ids with spaces, separate the fields with tabs, ' + remedy);
    }
  }
}
