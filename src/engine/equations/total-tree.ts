import type { Algebra } from './equations.js';
import type { Hub, HubTotal } from './hubs.js';

/**
 * A hub's total for worths that cannot be taken out again: a binary tree of partial combinations, with a leaf for each
 * place in the hub's block. Where a change leaves a branch as it was, only the edges under that branch can tell.
 */
export class TotalTree<Worth> implements HubTotal<Worth> {
  readonly shares = [];
  /** The root is at 1, the children of `at` are at 2 at and 2 at + 1, and the leaves begin at `leafCount`. */
  private readonly branches: Worth[];
  private readonly leafCount: number;
  private readonly stalePlaces = new Set<number>();
  private oldPlace = 0;

  constructor(
    private readonly hub: Hub<Worth>,
    private readonly algebra: Algebra<Worth>,
    private readonly isSame: (one: Worth, other: Worth) => boolean,
  ) {
    const leafCount = (this.leafCount = 2 ** Math.ceil(Math.log2(this.degree + 1)));
    const branches = (this.branches = new Array<Worth>(2 * leafCount).fill(algebra.identity));
    for (let place = 0; place < this.degree; place++) {
      if (this.first + place !== hub.newSlot) branches[leafCount + place] = this.worthAt(place);
    }
    for (let at = leafCount - 1; at > 0; at--) branches[at] = algebra.combine(branches[2 * at], branches[2 * at + 1]);
  }

  get total(): Worth {
    return this.branches[1];
  }

  get strain(): number {
    return this.stalePlaces.size > 0 ? 1 : 0;
  }

  remember(slot: number): void {
    this.oldPlace = slot - this.first;
  }

  replace(slot: number): boolean {
    return this.add(slot);
  }

  /** The last edge of the block has taken its place. */
  remove(): boolean {
    this.stalePlaces.add(this.oldPlace).add(this.degree);
    return this.degree < this.leafCount;
  }

  add(slot: number): boolean {
    this.stalePlaces.add(slot - this.first);
    return this.degree <= this.leafCount;
  }

  catchUp(send: (first: number, count: number, outside: Worth) => void): boolean {
    const unmoved = new Set([...this.stalePlaces].map((place) => this.climbFrom(place)));
    this.stalePlaces.clear();
    // A change that has come as far as the root may tell on every edge.
    if (unmoved.has(0) || unmoved.has(1)) return false;
    for (const branch of unmoved) {
      let outside = this.algebra.identity;
      let size = this.leafCount;
      for (let at = branch; at > 1; at >>= 1, size /= 2) outside = this.algebra.combine(outside, this.branches[at ^ 1]);
      const place = branch * size - this.leafCount;
      if (place < this.degree) send(this.first + place, Math.min(size, this.degree - place), outside);
    }
    return true;
  }

  private get first(): number {
    return this.hub.links.start[this.hub.node];
  }

  private get degree(): number {
    return this.hub.links.degree[this.hub.node];
  }

  private worthAt(place: number): Worth {
    return place < this.degree ? this.hub.equations.receive(this.first + place) : this.algebra.identity;
  }

  /** Renews a leaf and what lies above it. Returns the first branch that stays as it was, or 0. */
  private climbFrom(place: number): number {
    const { branches } = this;
    let at = this.leafCount + place;
    for (let worth = this.worthAt(place); !this.isSame(worth, branches[at]);) {
      branches[at] = worth;
      at >>= 1;
      if (at === 0) break;
      worth = this.algebra.combine(branches[2 * at], branches[2 * at + 1]);
    }
    return at;
  }
}
