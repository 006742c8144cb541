import type { Adjacency } from '../adjacency.js';
import { IndexSet } from '../index-set.js';
import { withRoom } from '../typed-arrays.js';

/** A node of higher degree is too wide: no cycle through it counts, so no search has to scan its links. */
export const MAX_LOOP_DEGREE = 4096;

export function isTooWide(links: Adjacency, node: number): boolean {
  return links.degree[node] > MAX_LOOP_DEGREE;
}

/**
 * Finds the edges on cycles of three, four and five edges through one node, the centre, without listing the cycles.
 * An edge at the centre is a spoke, and the others form the rim. The anchors of a node are those of its neighbours
 * that have a spoke.
 */
export class CycleSearch {
  center = 0;
  /** The lower of the two slots of each rim edge found. */
  readonly rim = new IndexSet();
  /** The ends of those edges. */
  readonly members = new IndexSet();
  /** Slots scanned so far. */
  work = 0;

  private readonly adjacent = new IndexSet();
  private spokeCount = 0;
  private readonly anchored = new IndexSet();
  private anchorCount = new Int32Array(0);
  /** All anchors of a node joined by exclusive or, which gives the second of two when the first is known. */
  private anchorBits = new Int32Array(0);
  private firstAnchorSlot = new Int32Array(0);

  constructor(
    private readonly links: Adjacency,
    private readonly maxEdges: number,
  ) {}

  /** A search stops as soon as this holds, and what it has found by then is of no use. */
  get isOverLimit(): boolean {
    return this.rim.size + this.spokeCount > this.maxEdges;
  }

  startAt(center: number): void {
    const { start, degree, neighbor, nodeLimit } = this.links;
    this.center = center;
    this.rim.clear();
    this.members.clear();
    this.adjacent.clear();
    this.spokeCount = 0;
    this.anchorCount = withRoom(this.anchorCount, nodeLimit);
    this.anchorBits = withRoom(this.anchorBits, nodeLimit);
    this.firstAnchorSlot = withRoom(this.firstAnchorSlot, nodeLimit);
    if (degree[center] < 2 || isTooWide(this.links, center)) return;
    for (let slot = start[center], end = slot + degree[center]; slot < end; slot++) this.adjacent.add(neighbor[slot]);
  }

  /** Adds the cycles of `length` edges that avoid the nodes which are too wide or, given `levels`, below that length. */
  addCycles(length: number, levels?: Uint8Array): void {
    const { links, adjacent, anchored, center } = this;
    const { start, degree, neighbor } = links;
    const isOpen = (node: number): boolean => (levels === undefined ? !isTooWide(links, node) : levels[node] >= length);
    anchored.clear();
    for (let at = 0; at < adjacent.size && !this.isOverLimit; at++) {
      const anchor = adjacent.members[at];
      if (!isOpen(anchor)) continue;
      this.work += degree[anchor];
      for (let slot = start[anchor], end = slot + degree[anchor]; slot < end; slot++) {
        const node = neighbor[slot];
        if (length === 3) {
          if (adjacent.has(node) && isOpen(node)) this.addEdge(slot);
        } else if (node !== center && isOpen(node)) {
          this.addAnchor(node, anchor, slot);
        }
      }
    }
    if (length === 5) this.addPentagons();
  }

  /** Two anchors close a square. */
  private addAnchor(node: number, anchor: number, slot: number): void {
    if (this.anchored.add(node)) {
      this.anchorCount[node] = 1;
      this.anchorBits[node] = anchor;
      this.firstAnchorSlot[node] = slot;
      return;
    }
    if (++this.anchorCount[node] === 2) this.addEdge(this.firstAnchorSlot[node]);
    this.anchorBits[node] ^= anchor;
    this.addEdge(slot);
  }

  /** An edge closes a pentagon if its ends have different anchors besides each other. */
  private addPentagons(): void {
    const { anchored, adjacent, anchorCount, anchorBits, firstAnchorSlot } = this;
    const { start, degree, neighbor } = this.links;
    for (let at = 0; at < anchored.size && !this.isOverLimit; at++) {
      const node = anchored.members[at];
      const isAnchor = Number(adjacent.has(node));
      this.work += degree[node];
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        const other = neighbor[slot];
        if (other < node || !anchored.has(other)) continue;
        const isOtherAnchor = Number(adjacent.has(other));
        const choices = (anchorCount[node] - isOtherAnchor) * (anchorCount[other] - isAnchor);
        if (choices === 0) continue;
        if (choices === 1 && (anchorBits[node] ^ (isOtherAnchor * other)) === (anchorBits[other] ^ (isAnchor * node))) {
          continue;
        }
        this.addEdge(slot);
        // Where an end has more anchors, the edges to them all are in squares already.
        this.addEdge(firstAnchorSlot[node]);
        this.addEdge(firstAnchorSlot[other]);
      }
    }
  }

  private addEdge(slot: number): void {
    const { neighbor, reverse } = this.links;
    if (!this.rim.add(Math.min(slot, reverse[slot]))) return;
    this.addMember(neighbor[slot]);
    this.addMember(neighbor[reverse[slot]]);
  }

  private addMember(node: number): void {
    if (this.members.add(node) && this.adjacent.has(node)) this.spokeCount++;
  }
}
