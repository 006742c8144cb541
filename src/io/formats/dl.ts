import type { NodeId } from '../../graph/ids.js';
import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import { markIn } from '../table/matrix-layout.js';
import type { TextInput } from '../text/text-input.js';
import { plainNumber } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { DlHeader, type Side } from './dl-header.js';
import { checkNodesAreListed, numberIn } from './numbered.js';

const WORD = /"[^"]*"|[^\s,;"]+/g;

/** UCINET's DL: a header, and after "data:" a matrix, a list of edges or a list of neighbours. */
export async function readDl(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const header = new DlHeader(reading, builder);
  let data: DlData | undefined;
  const lastLine = await input.eachLine((text, line) => {
    const rest = data ? text : header.read(text, line);
    if (rest === undefined) return;
    data ??= new DlData(header, reading, builder, line);
    const words = rest.match(WORD)?.map((word) => word.replace(/^"|"$/g, ''));
    if (words) data.read(words, line);
  });
  if (!data) reading.fail(lastLine, 'the UCINET file has no "data:"');
  data.end(lastLine);
}

/** The nodes of the rows, or of the columns. They are numbered from 1, unless the data names them. */
class DlNodes {
  /** By label in upper case, since UCINET takes no notice of case. */
  private readonly named = new Map<string, string>();
  readonly ids: NodeId[] = [];

  constructor(
    private readonly side: Side,
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
    private readonly first: number,
    line: number,
  ) {
    const { count, labels, isEmbedded } = side;
    if (labels.length > count) {
      reading.fail(line, `there are ${counted(labels.length, 'label')} for ${counted(count, 'node')}`);
    }
    if (isEmbedded) for (const label of labels) this.find(label, line);
    else this.numberTheRest(line);
  }

  find(word: string, line: number): NodeId {
    const { count, isEmbedded } = this.side;
    if (!isEmbedded) return this.ids[numberIn(word, count, this.reading, line) - 1];
    const known = this.named.get(word.toUpperCase());
    if (known !== undefined) return known;
    if (this.ids.length === count) {
      this.reading.fail(line, `${quote(word)} is one more than the ${counted(count, 'node')} declared`);
    }
    // The two kinds of nodes of a two-mode network may have the same labels.
    const id = this.builder.nodes.find(word) < 0 ? word : `${word} (${this.first + this.ids.length})`;
    this.named.set(word.toUpperCase(), id);
    this.add(id, line);
    return id;
  }

  /** Adds the nodes that are declared and have no name. */
  numberTheRest(line: number): void {
    const { count, labels, isEmbedded } = this.side;
    for (let at = this.ids.length; at < count; at++) {
      const number = this.first + at;
      this.add(isEmbedded ? `(${number})` : number, line);
      if (!isEmbedded && at < labels.length) this.builder.setAttribute(number, 'label', labels[at]);
    }
  }

  private add(id: NodeId, line: number): void {
    this.ids.push(id);
    this.builder.addNode(id, line);
  }
}

class DlData {
  private readonly rows: DlNodes;
  private readonly columns: DlNodes;
  private readonly weights: WeightReader;
  /** Is given the words of a matrix one by one, since its line ends mean nothing. */
  private readonly matrix: Generator<void, void, string> | undefined;
  private isMatrixWhole = false;
  private line: number;

  constructor(
    private readonly header: DlHeader,
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
    line: number,
  ) {
    const { rows, columns, isTwoMode, format, matrices } = header;
    this.line = line;
    this.rows = new DlNodes(rows, reading, builder, 1, line);
    this.columns = isTwoMode ? new DlNodes(columns, reading, builder, rows.count + 1, line) : this.rows;
    this.weights = new WeightReader(reading);
    builder.isMatrix = true;
    if (format === 'lowerhalf' || format === 'upperhalf') builder.directed = false;
    if (matrices > 1) reading.note(`joined the ${matrices} relations of the file into one graph`);
    if (isTwoMode && !columns.isEmbedded) {
      reading.note(`the network has two modes, so its columns are the nodes from ${rows.count + 1} on`);
    }
    if (format === 'edgelist' || format === 'nodelist') return;
    this.matrix = this.readMatrices();
    this.isMatrixWhole = this.matrix.next().done === true;
  }

  read(words: readonly string[], line: number): void {
    const { matrix, reading } = this;
    this.line = line;
    // This ends each relation of a list.
    if (words[0] === '!') return;
    if (matrix) {
      for (const word of words) {
        if (this.isMatrixWhole) reading.fail(line, `${quote(word)} follows the end of the matrix; N may be wrong`);
        this.isMatrixWhole = matrix.next(word).done === true;
      }
      return;
    }
    const source = this.rows.find(words[0], line);
    if (this.header.format === 'nodelist') {
      for (const word of words.slice(1)) this.add(source, this.columns.find(word, line), '1');
    } else if (words.length > 3) {
      reading.fail(line, 'an edge has two ends and a value; put quotes around a label with a space');
    } else if (words.length > 1) this.add(source, this.columns.find(words[1], line), words[2] ?? '1');
  }

  end(line: number): void {
    if (this.matrix && !this.isMatrixWhole) this.reading.fail(line, 'the file ends before the matrix does');
    this.rows.numberTheRest(line);
    this.columns.numberTheRest(line);
    checkNodesAreListed(this.builder, line, this.reading);
  }

  private *readMatrices(): Generator<void, void, string> {
    const { rows, columns, format, hasDiagonal, matrices, isTwoMode } = this.header;
    for (let matrix = 0; matrix < matrices && rows.count * columns.count > 1; matrix++) {
      const targets: NodeId[] = columns.isEmbedded ? [] : this.columns.ids;
      while (columns.isEmbedded && targets.length < columns.count) targets.push(this.columns.find(yield, this.line));
      for (let row = 0; row < rows.count; row++) {
        const source = rows.isEmbedded ? this.rows.find(yield, this.line) : this.rows.ids[row];
        const last = format === 'lowerhalf' ? row : columns.count - 1;
        for (let column = format === 'upperhalf' ? row : 0; column <= last; column++) {
          if (column !== row || hasDiagonal || isTwoMode) this.add(source, targets[column], yield);
        }
      }
    }
  }

  private add(source: NodeId, target: NodeId, word: string): void {
    const value = markIn(word) ?? plainNumber(word);
    if (Number.isNaN(value)) this.reading.fail(this.line, `the value ${quote(word)} is not a number`);
    if (value !== 0) {
      this.builder.addEdge(source, target, value === 1 ? undefined : this.weights.read(value, this.line), this.line);
    }
  }
}
