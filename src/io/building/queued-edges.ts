import type { NodeId } from '../../graph/ids.js';
import type { EdgeSink } from './edge-sink.js';
import type { GraphBuilder } from './graph-builder.js';

const QUEUE_ROWS = 1024;

/**
 * Passes on rows with small whole-number ids in runs. Looking up an id of a large graph misses the cache, and the
 * processor waits for many such misses at once only if nothing else lies between them.
 */
export class QueuedEdges implements EdgeSink {
  private readonly ends = new Int32Array(2 * QUEUE_ROWS);
  private readonly found = new Int32Array(2 * QUEUE_ROWS);
  private readonly weights = new Float64Array(QUEUE_ROWS);
  private readonly lines = new Int32Array(QUEUE_ROWS);
  private size = 0;

  constructor(private readonly rows: GraphBuilder) {}

  addEdge(source: NodeId, target: NodeId, weight: number | undefined, line: number): void {
    if (typeof source !== 'number' || typeof target !== 'number' || Math.max(source, target) >= 2 ** 31) {
      this.flush();
      this.rows.addEdge(source, target, weight, line);
      return;
    }
    const row = this.size++;
    this.ends[2 * row] = source;
    this.ends[2 * row + 1] = target;
    this.weights[row] = weight ?? NaN;
    this.lines[row] = line;
    if (this.size === QUEUE_ROWS) this.flush();
  }

  addNode(id: NodeId, line: number): void {
    this.flush();
    this.rows.addNode(id, line);
  }

  setAttribute(id: NodeId, name: string, value: string): void {
    this.rows.setAttribute(id, name, value);
  }

  markLastRow(isDirected: boolean | undefined): void {
    if (isDirected === undefined) return;
    this.flush();
    this.rows.markLastRow(isDirected);
  }

  flush(): void {
    const { ends, found, weights, lines, size, rows } = this;
    this.size = 0;
    rows.nodes.findSmall(ends, 2 * size, found);
    for (let at = 0; at < 2 * size; at++) if (found[at] < 0) found[at] = rows.addNode(ends[at], lines[at >> 1]);
    for (let row = 0; row < size; row++) {
      rows.addRow(
        found[2 * row],
        found[2 * row + 1],
        Number.isNaN(weights[row]) ? undefined : weights[row],
        lines[row],
      );
    }
  }
}
