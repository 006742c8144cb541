import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Block } from '../text/decode.js';
import { linesOf, type TextInput } from '../text/text-input.js';
import { counted } from '../wording.js';
import { BLANKS, cellsOf, endsInQuotes, isComment, isEndOfNodes, isRule, parseQuoted, tidy } from './cells.js';
import { countsRows, holdsOnly, isValue } from './column-facts.js';
import type { Shape } from './shape.js';

type Visitor = (cells: string[], line: number, text: string) => void;

interface TextRecord {
  text: string;
  readonly line: number;
}

export async function readRecords(input: TextInput, shape: Shape, reading: Reading, visit: Visitor): Promise<void> {
  const splitter = new RecordSplitter(shape, reading, visit);
  for await (const block of input.lineBlocks(LIMITS.rowLength)) splitter.push(block);
  splitter.end();
}

/** Cuts blocks of lines into the records of a table, leaving out its preamble, comments and blank rows. */
export class RecordSplitter {
  /** A record whose quoted cell runs on into the next line. */
  private open: TextRecord | undefined;

  constructor(
    private readonly shape: Shape,
    private readonly reading: Reading,
    private readonly visit: Visitor,
  ) {}

  /** Whether each line of the block is a record of its own, so that `pushLine` will do. */
  isLineByLine(block: Block): boolean {
    return this.shape.delimiter === BLANKS || (!this.open && !block.text.includes('"'));
  }

  pushLine(text: string, line: number): void {
    if (!this.skips(text, line)) this.emit(cellsOf(text, this.shape.delimiter), line, text);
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
      if (!cells) {
        this.reading.fail(line, 'text follows a closing quote; a quote inside a quoted cell is written twice');
      }
      this.emit(text.includes('"') ? cells.map(tidy) : cellsOf(text, delimiter), line, text);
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
    if (!isComment(text)) return line < firstLine || isRule(text);
    if (line > firstLine && isEndOfNodes(text)) this.checkNoNodesAbove(line);
    if (!/^\s*[#%][^\s#%]/.test(text) || (header && line < firstLine)) return true;
    // Under a header, `#tag,other` is a row. Elsewhere it may be one, so the user hears of it.
    const width = cellsOf(text, delimiter).length;
    if (delimiter !== BLANKS && width === header?.length) return false;
    if (width > 1) this.reading.tally('skipped # as comments; quote an id that starts with # or %', 'line', line);
    return true;
  }

  private checkNoNodesAbove(line: number): void {
    const { comments, rows, records } = this.shape;
    const above = rows.filter((_, index) => records[index].line < line);
    const isNodeList = above.length > 2 && countsRows(above, 0) && !holdsOnly(above, 1, isValue);
    if (this.reading.settings.format || (!isNodeList && !/^#\s*(nodes|vertices):?$/i.test(comments.at(-1) ?? ''))) {
      return;
    }
    this.reading.fail(
      line,
      'a section of nodes seems to end here; pass --format tgf, or --format edgelist if all are edges',
    );
  }

  private emit(cells: string[], line: number, text: string): void {
    const { margin, header } = this.shape;
    if (margin > 0 && cells.splice(0, margin).some(Boolean)) {
      this.reading.fail(line, 'the row starts to the left of the table');
    }
    if (cells.every((cell) => cell === '')) return;
    // Files that were joined end to end repeat their header. One of numbers is a row like any other.
    if (header?.every((name, position) => name === cells[position]) && !header.every(isValue)) return;
    this.visit(cells, line, text);
  }
}
