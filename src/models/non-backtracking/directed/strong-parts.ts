import { untilDone, type Job } from '../../../engine/job.js';
import { ABSENT } from '../../../graph/ids.js';
import type { Arcs } from './arcs.js';

/** The strongly connected parts, numbered so that every arc between two of them runs to the higher number. */
export class StrongParts {
  count = 0;
  /** By node. */
  readonly partOf: Int32Array;
  /** The nodes, part after part and upstream first, and where each part starts among them. */
  readonly nodes: Int32Array;
  readonly starts: Int32Array;

  constructor(private readonly arcs: Arcs) {
    this.partOf = new Int32Array(arcs.nodeLimit).fill(ABSENT);
    this.nodes = new Int32Array(arcs.nodeLimit);
    this.starts = new Int32Array(arcs.nodeLimit + 1);
  }

  sizeOf(part: number): number {
    return this.starts[part + 1] - this.starts[part];
  }

  membersOf(part: number): Int32Array {
    return this.nodes.subarray(this.starts[part], this.starts[part + 1]);
  }

  /** Tarjan's search, against the arcs. */
  find(): Job {
    const { nodeLimit, start, degree, neighbor, messages } = this.arcs;
    const { partOf } = this;
    const rank = new Int32Array(nodeLimit);
    const lowest = new Int32Array(nodeLimit);
    const cursor = start.slice();
    const path: number[] = [];
    const finished: number[] = [];
    let nextRoot = 0;
    let ranked = 0;
    const enter = (node: number): number => {
      rank[node] = lowest[node] = ++ranked;
      path.push(node);
      return 1 + degree[node];
    };
    return untilDone(() => {
      if (path.length === 0) {
        if (nextRoot === nodeLimit) return 0;
        const root = nextRoot++;
        return rank[root] > 0 ? 1 : enter(root);
      }
      const node = path[path.length - 1];
      for (const end = start[node] + degree[node]; cursor[node] < end; cursor[node]++) {
        const source = neighbor[cursor[node]];
        if (messages[cursor[node]] < 0 || partOf[source] !== ABSENT) continue;
        // The cursor stays, so this arc is read again once its source is done.
        if (rank[source] === 0) return enter(source);
        lowest[node] = Math.min(lowest[node], lowest[source]);
      }
      path.pop();
      finished.push(node);
      if (lowest[node] === rank[node]) this.close(finished, (other) => rank[other] < rank[node]);
      return 1 + degree[node];
    });
  }

  /** Makes a part of the nodes at the end of `finished`. */
  private close(finished: number[], isOutside: (node: number) => boolean): void {
    let first = finished.length - 1;
    while (first > 0 && !isOutside(finished[first - 1])) first--;
    let filled = this.starts[this.count];
    for (let at = first; at < finished.length; at++) {
      this.partOf[finished[at]] = this.count;
      this.nodes[filled++] = finished[at];
    }
    finished.length = first;
    this.starts[++this.count] = filled;
  }
}
