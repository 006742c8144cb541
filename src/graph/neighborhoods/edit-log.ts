import type { Adjacency } from '../adjacency.js';
import { IndexSet } from '../index-set.js';
import { addTo } from '../lists.js';
import { isTooWide, MAX_LOOP_DEGREE } from './cycle-search.js';

/**
 * Takes edits in constant time, and later traces the nodes on the short cycles that they made or broke.
 * It searches the graph together with the edges removed from it, since one cycle may have lost several.
 */
export class EditLog {
  /** Links scanned so far. */
  work = 0;

  /** The two ends of each edited edge, side by side. */
  private readonly ends: number[] = [];
  private readonly formerNeighbors = new Map<number, number[]>();
  /** Nodes that have become too wide or ceased to be, which changes every cycle through them. */
  private readonly crossed = new IndexSet();
  private tracedCrossings = 0;

  constructor(
    private readonly links: Adjacency,
    private readonly loops: number,
    private readonly affected: IndexSet,
  ) {}

  get isEmpty(): boolean {
    return this.ends.length === 0 && this.crossed.size === 0;
  }

  edgeAdded(node: number, other: number): void {
    this.edgeChanged(node, other);
    for (const end of [node, other]) if (this.links.degree[end] === MAX_LOOP_DEGREE + 1) this.noteCrossing(end);
  }

  edgeRemoved(node: number, other: number): void {
    this.edgeChanged(node, other);
    addTo(this.formerNeighbors, node, other);
    addTo(this.formerNeighbors, other, node);
    for (const end of [node, other]) if (this.links.degree[end] === MAX_LOOP_DEGREE) this.noteCrossing(end);
  }

  edgeChanged(node: number, other: number): void {
    this.ends.push(node, other);
    this.affected.add(node);
    this.affected.add(other);
  }

  /** Adds the nodes that one edit affects. The log must not be empty. */
  traceNext(): void {
    const { ends, crossed } = this;
    if (ends.length > 0) {
      const [node, other] = ends.splice(-2);
      if (!this.isBarrier(node) && !this.isBarrier(other)) this.traceEdge(node, other);
    } else {
      const center = crossed.members[this.tracedCrossings++];
      for (const node of this.distancesFrom(center, center, this.loops >> 1).keys()) this.affected.add(node);
    }
    if (ends.length > 0 || this.tracedCrossings < crossed.size) return;
    this.formerNeighbors.clear();
    crossed.clear();
    this.tracedCrossings = 0;
  }

  private noteCrossing(node: number): void {
    if (!this.crossed.add(node)) this.tracedCrossings = 0;
  }

  /** Cycles through a node that is too wide do not count. Those through one that crossed are traced from there. */
  private isBarrier(node: number): boolean {
    return isTooWide(this.links, node) || this.crossed.has(node);
  }

  /** Searches from both ends, half way each, for the paths that close a short cycle with the edge. */
  private traceEdge(node: number, other: number): void {
    const longest = this.loops - 1;
    const fromNode = this.distancesFrom(node, other, longest >> 1);
    const fromOther = this.distancesFrom(other, node, longest >> 1);
    for (const [near, far] of [
      [fromNode, fromOther],
      [fromOther, fromNode],
    ]) {
      for (const [candidate, distance] of near) {
        if (far.has(candidate)) this.affected.add(candidate);
        if (distance !== 1 || longest < 3 || this.affected.has(candidate)) continue;
        this.forEachNeighbor(candidate, (next) => far.has(next) && this.affected.add(candidate));
      }
    }
  }

  /** Of the nodes within `radius` steps on paths that avoid `avoided`. */
  private distancesFrom(source: number, avoided: number, radius: number): Map<number, number> {
    const distances = new Map([[source, 0]]);
    for (const [node, distance] of distances) {
      if (distance === radius) break;
      this.forEachNeighbor(node, (next) => {
        if (next !== avoided && !this.isBarrier(next) && !distances.has(next)) distances.set(next, distance + 1);
      });
    }
    return distances;
  }

  private forEachNeighbor(node: number, visit: (neighbor: number) => void): void {
    const { start, degree, neighbor } = this.links;
    const former = this.formerNeighbors.get(node);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) visit(neighbor[slot]);
    former?.forEach(visit);
    this.work += degree[node] + (former?.length ?? 0);
  }
}
