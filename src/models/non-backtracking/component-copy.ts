import { STEP, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { withRoom } from '../../graph/typed-arrays.js';

/** Marks start again from 1 here, which leaves room for any component below 2³¹. */
const LAST_MARK = 2 ** 30;

/** A connected simple graph on the places 0, 1, 2 and so on. */
export interface ComponentCopy {
  /** By place: the graph's own index. */
  readonly nodes: Int32Array;
  /** The places at the two ends of each edge, side by side. */
  readonly ends: Int32Array;
}

/**
 * Copies components, one at a time, so that work on them can go on while the graph is edited.
 *
 * An edge is taken from the end that is reached first. So even if edits come in mid-copy, the result is connected
 * and simple.
 */
export class ComponentCopier {
  /** By node: `firstMark` plus its place, or less if this copy has not reached it. So nothing needs clearing. */
  private readonly marks: Column<Int32Array>;
  private firstMark = 1;
  private nodes = new Int32Array(0);
  private ends = new Int32Array(0);
  private nodeCount = 0;
  private endCount = 0;
  private expanded = 0;

  constructor(private readonly workspace: Workspace) {
    this.marks = workspace.nodeColumn(Int32Array);
  }

  *copy(label: number): Job<ComponentCopy> {
    const { components, links, ids } = this.workspace.graph;
    this.firstMark += this.nodeCount;
    if (this.firstMark > LAST_MARK) {
      this.marks.values.fill(0);
      this.firstMark = 1;
    }
    const size = components.sizeOf(label);
    // These are guesses with a little to spare. `expand` makes more room if need be.
    this.nodes = new Int32Array(size + (size >> 4));
    this.ends = new Int32Array(Math.ceil((2.1 * links.edgeCount * size) / ids.size));
    this.nodes[0] = components.firstMemberOf(label);
    this.marks.values[this.nodes[0]] = this.firstMark;
    this.nodeCount = 1;
    this.endCount = this.expanded = 0;
    while (this.expanded < this.nodeCount) yield this.expand();
    const copy = { nodes: this.nodes.subarray(0, this.nodeCount), ends: this.ends.subarray(0, this.endCount) };
    this.nodes = this.ends = new Int32Array(0);
    return copy;
  }

  /** A step of a breadth-first search. Returns its cost. */
  private expand(): number {
    const { start, degree, neighbor } = this.workspace.graph.links;
    const marks = this.marks.values;
    const { firstMark } = this;
    let { nodes, ends, nodeCount, endCount, expanded: place } = this;
    let spent = 0;
    for (; place < nodeCount && spent < STEP; place++) {
      const first = start[nodes[place]];
      const count = degree[nodes[place]];
      nodes = withRoom(nodes, nodeCount + count);
      ends = withRoom(ends, endCount + 2 * count);
      for (let slot = first; slot < first + count; slot++) {
        const other = neighbor[slot];
        let otherPlace = marks[other] - firstMark;
        if (otherPlace < 0) {
          otherPlace = nodeCount++;
          marks[other] = firstMark + otherPlace;
          nodes[otherPlace] = other;
        }
        // Always writing is faster than a branch that goes either way by chance.
        ends[endCount] = place;
        ends[endCount + 1] = otherPlace;
        endCount += 2 * Number(otherPlace > place);
      }
      spent += count + 1;
    }
    Object.assign(this, { nodes, ends, nodeCount, endCount, expanded: place });
    return spent;
  }
}
