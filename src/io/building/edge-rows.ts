import type { NodeId } from '../../graph/ids.js';
import { grown } from '../../graph/typed-arrays.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { counted } from '../wording.js';
import type { EdgeSink } from './edge-sink.js';
import { IdIndex } from './id-index.js';

const FIRST_ROWS = 1024;
/** What the file says of the direction of one row. */
const [UNMARKED, ARC, UNDIRECTED] = [0, 1, 2];

/** Edges as the file lists them, in typed arrays. */
export class EdgeRows implements EdgeSink {
  readonly nodes = new IdIndex();
  count = 0;
  sources = new Int32Array(FIRST_ROWS);
  targets = new Int32Array(FIRST_ROWS);
  /** Made when the first weight comes. NaN marks a row without one. */
  weights: Float64Array | undefined;
  /** Made when the first row says whether it is directed. */
  protected marks: Int32Array | undefined;

  constructor(protected readonly reading: Reading) {}

  /** The index of a node, which is added if it is new. */
  addNode(id: NodeId, line: number): number {
    const index = this.nodes.find(id);
    if (index >= 0) return index;
    if (this.nodes.ids.length === LIMITS.nodes) this.checkDeclared(LIMITS.nodes + 1, 0, line);
    return this.nodes.add(id);
  }

  addEdge(source: NodeId, target: NodeId, weight: number | undefined, line: number): void {
    this.addRow(this.addNode(source, line), this.addNode(target, line), weight, line);
  }

  /** Like `addEdge`, between nodes given by index. */
  addRow(source: number, target: number, weight: number | undefined, line: number): void {
    if (this.count === this.sources.length) this.grow(line);
    const row = this.count++;
    this.sources[row] = source;
    this.targets[row] = target;
    this.setWeight(row, weight);
  }

  setWeight(row: number, weight: number | undefined): void {
    if (weight !== undefined) this.weights ??= new Float64Array(this.sources.length).fill(NaN, 0, this.count);
    if (this.weights) this.weights[row] = weight ?? NaN;
  }

  weightOf(row: number): number | undefined {
    return this.weights && !Number.isNaN(this.weights[row]) ? this.weights[row] : undefined;
  }

  /** Records what the file says of the direction of the latest row alone. A mutual edge is not directed. */
  markLastRow(isDirected: boolean | undefined): void {
    if (isDirected === undefined) return;
    this.marks ??= new Int32Array(this.sources.length);
    this.marks[this.count - 1] = isDirected ? ARC : UNDIRECTED;
  }

  markOf(row: number): boolean | undefined {
    const mark = this.marks?.[row] ?? UNMARKED;
    return mark === UNMARKED ? undefined : mark === ARC;
  }

  protected keepRows(keeps: (row: number) => boolean): void {
    const columns = [this.sources, this.targets, this.weights, this.marks].filter((column) => column !== undefined);
    let kept = 0;
    for (let row = 0; row < this.count; row++) {
      if (!keeps(row)) continue;
      for (const column of columns) column[kept] = column[row];
      kept++;
    }
    this.count = kept;
  }

  /** Puts the reverse of some rows right after them, so that a later row of either arc still has the last word. */
  protected mirrorRows(isMutual: (row: number) => boolean): number {
    const { count } = this;
    const isMirrored = (row: number): boolean => this.sources[row] !== this.targets[row] && isMutual(row);
    let added = 0;
    for (let row = 0; row < count; row++) if (isMirrored(row)) added++;
    if (added === 0) return 0;
    this.checkDeclared(0, count + added, undefined);
    if (count + added > this.sources.length) this.resize(count + added);

    const { sources, targets, weights, marks } = this;
    let place = (this.count += added);
    function copy(row: number, source: number, target: number): void {
      sources[--place] = source;
      targets[place] = target;
      if (weights) weights[place] = weights[row];
      if (marks) marks[place] = marks[row];
    }
    for (let row = count - 1; row >= 0; row--) {
      if (isMirrored(row)) copy(row, targets[row], sources[row]);
      copy(row, sources[row], targets[row]);
    }
    return added;
  }

  /** Refuses counts past the limits before anything is made for them. */
  checkDeclared(nodes: number, edges: number, line: number | undefined): void {
    if (nodes > LIMITS.nodes) {
      this.reading.fail(line, `${counted(nodes, 'node')} are more than the limit of ${counted(LIMITS.nodes, 'node')}`);
    }
    if (edges > LIMITS.edgeRows) {
      this.reading.fail(
        line,
        `${counted(edges, 'edge')} are more than the limit of ${counted(LIMITS.edgeRows, 'edge')}`,
      );
    }
  }

  private grow(line: number): void {
    this.checkDeclared(0, this.count + 1, line);
    this.resize(Math.min(this.count * 2, LIMITS.edgeRows));
  }

  private resize(length: number): void {
    this.sources = grown(this.sources, length);
    this.targets = grown(this.targets, length);
    this.weights &&= grown(this.weights, length);
    this.marks &&= grown(this.marks, length);
  }
}
