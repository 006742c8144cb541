import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { plainNumber } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { addNumberedNodes, checkNodesAreListed, countIn, numberIn } from './numbered.js';

export const MATRIX_MARKET_BANNER = /^\s*%+\s*matrixmarket/i;

/** Matrix Market, sparse or dense. A matrix that is not square is a two-mode network, columns numbered after rows. */
export async function readMatrixMarket(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const parser = new MatrixParser(reading, builder);
  parser.end(await input.eachLine((text, line) => parser.read(text, line)));
}

class MatrixParser {
  private banner: string[] = [];
  private sizeLine = 0;
  /** Some files of Network Repository have their size only in a comment. */
  private commentedSize: { readonly words: string[]; readonly line: number } | undefined;
  private rows = 0;
  private columns = 0;
  private declared = 0;
  private seen = 0;
  /** Where the next entry of a dense matrix goes. */
  private readonly next = { row: 1, column: 1 };
  private readonly weights: WeightReader;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
  ) {
    this.weights = new WeightReader(reading);
  }

  read(text: string, line: number): void {
    if (this.sizeLine === 0 && MATRIX_MARKET_BANNER.test(text)) this.readBanner(text, line);
    if (this.sizeLine === 0 && /^%+\s*\d+\s+\d+\s+\d+$/.test(text)) {
      this.commentedSize = { words: text.match(/\d+/g) ?? [], line };
    }
    if (text === '' || text[0] === '%') return;
    const words = text.split(/[\s,]+/, 5);
    if (this.sizeLine === 0 && this.commentedSize && this.isFirstEntry(words, this.commentedSize.words)) {
      this.readSize(this.commentedSize.words, this.commentedSize.line);
    }
    if (this.sizeLine === 0) this.readSize(words, line);
    else if (++this.seen > this.declared) {
      this.reading.fail(
        line,
        `there are more than the ${counted(this.declared, 'entry', 'entries')} that line ${this.sizeLine} declares`,
      );
    } else if (this.banner.includes('array')) this.readDenseEntry(words, line);
    else this.readSparseEntry(words, line);
  }

  end(line: number): void {
    checkNodesAreListed(this.builder, line, this.reading);
    if (this.sizeLine === 0) this.reading.fail(line, 'the line with the size of the matrix is missing');
    if (this.seen < this.declared) {
      this.reading.fail(
        line,
        `the file ends after ${this.seen} of the ${this.declared} entries that line ${this.sizeLine} declares`,
      );
    }
  }

  private get isTriangle(): boolean {
    return this.banner.some((word) => /symmetric|hermitian/.test(word));
  }

  /** How far below the diagonal each column starts: a skew-symmetric matrix leaves the diagonal out. */
  private get diagonalGap(): number {
    return this.banner.includes('skew-symmetric') ? 1 : 0;
  }

  /** Whether the first line that is no comment fits in the size that a comment gave, and is not that size again. */
  private isFirstEntry([row, column, value]: string[], [rows, columns]: string[]): boolean {
    if (this.banner.includes('array') || (row === rows && column === columns && value !== undefined)) return false;
    return Number(row) <= Number(rows) && Number(column) <= Number(columns);
  }

  private readBanner(text: string, line: number): void {
    this.banner = text.toLowerCase().split(/\s+/, 8);
    if (this.banner.includes('vector')) this.reading.fail(line, 'the file holds a vector, not a matrix');
    if (!this.banner.includes('complex')) return;
    if (this.reading.settings.weighted) {
      this.reading.fail(line, 'complex entries cannot be weights; leave out --weighted');
    }
    this.reading.note('ignored the values of the entries, which are complex');
  }

  private readSize(words: string[], line: number): void {
    const { reading, builder } = this;
    this.sizeLine = line;
    const rows = (this.rows = countIn(words[0], 'rows', reading, line));
    const columns = (this.columns = countIn(words[1], 'columns', reading, line));
    if (this.isTriangle && rows !== columns) reading.fail(line, `a symmetric matrix cannot be ${rows} by ${columns}`);
    if (!this.banner.includes('array')) this.declared = countIn(words[2], 'entries', reading, line);
    else this.declared = this.isTriangle ? (rows * (rows + 1)) / 2 - this.diagonalGap * rows : rows * columns;
    this.next.row += this.diagonalGap;

    const nodes = rows === columns ? rows : rows + columns;
    builder.checkDeclared(nodes, this.declared, line);
    addNumberedNodes(builder, nodes, line);
    if (this.isTriangle) builder.directed = this.diagonalGap > 0;
    else if (rows === columns && this.banner.includes('general')) builder.directed = true;
    if (rows !== columns) {
      reading.note(`the matrix is not square, so its columns are the nodes ${rows + 1} to ${nodes}`);
    }
  }

  private readSparseEntry([row, column, value, imaginary]: string[], line: number): void {
    const { reading, banner } = this;
    const needsValue = banner.includes('real') || banner.includes('integer');
    if (needsValue && value === undefined && reading.settings.weighted) reading.fail(line, 'the entry has no value');
    const weight = banner.includes('complex') ? undefined : this.weights.read(fromFortran(value), line);
    const ends = [numberIn(row, this.rows, reading, line), numberIn(column, this.columns, reading, line)];
    const parts = banner.includes('complex') ? [value, imaginary] : [value];
    if (!banner.includes('pattern') && parts.every((part) => plainNumber(fromFortran(part) ?? '') === 0)) {
      reading.tally('made no edge for #', 'stored zero', line);
    } else this.add(ends[0], ends[1], weight, line);
  }

  /** Dense entries run down each column in turn. */
  private readDenseEntry(words: string[], line: number): void {
    const { next } = this;
    const parts = words.map((word) => plainNumber(fromFortran(word) ?? ''));
    const isComplex = this.banner.includes('complex');
    if (parts.length !== (isComplex ? 2 : 1) || parts.some(Number.isNaN)) {
      this.reading.fail(line, `expected one entry but found ${quote(words.join(' '))}`);
    }
    if (parts.some(Boolean)) {
      this.add(next.row, next.column, isComplex ? undefined : this.weights.read(parts[0], line), line);
    }
    if (++next.row <= this.rows) return;
    next.column++;
    next.row = this.isTriangle ? next.column + this.diagonalGap : 1;
  }

  private add(row: number, column: number, weight: number | undefined, line: number): void {
    this.builder.addEdge(row, this.rows === this.columns ? column : this.rows + column, weight, line);
    // The half that a skew-symmetric matrix leaves out has the opposite sign.
    if (this.diagonalGap > 0 && this.reading.settings.directed) {
      this.builder.addEdge(column, row, weight && -weight, line);
    }
  }
}

/** Fortran writes the exponent of a double with D. */
function fromFortran(word: string | undefined): string | undefined {
  return word?.replace(/d(?=[+-]?\d+$)/i, 'e');
}
