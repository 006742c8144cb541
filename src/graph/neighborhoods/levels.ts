import type { Adjacency } from '../adjacency.js';
import type { Column } from '../column.js';
import type { Arranger } from './arranger.js';
import { isTooWide, type CycleSearch } from './cycle-search.js';
import type { Neighborhood } from './neighborhood.js';

/** The level of a node that corrects for no cycles. */
const PLAIN = 2;
/** The level of an index that no node holds, or whose node has not been surveyed. */
const UNKNOWN = 0;

/**
 * The longest cycles that each node can afford: its level.
 *
 * A level is judged on all cycles through the node that count at all, whatever the levels of the other nodes on them.
 * So it depends only on the graph nearby, and a change of level sets off no other.
 */
export class Levels {
  /** How many nodes stand below the level asked for. */
  fallbacks = 0;

  constructor(
    readonly column: Column<Uint8Array>,
    private readonly links: Adjacency,
    private readonly loops: number,
    private readonly search: CycleSearch,
    private readonly arranger: Arranger,
    private readonly affords: ((neighborhood: Neighborhood) => boolean) | undefined,
  ) {}

  /** Returns whether the node had another level before. */
  survey(node: number): boolean {
    return this.set(node, this.highestAffordable(node));
  }

  forget(node: number): void {
    this.set(node, UNKNOWN);
  }

  private highestAffordable(node: number): number {
    if (isTooWide(this.links, node)) return PLAIN;
    const { search, affords } = this;
    search.startAt(node);
    for (let length = PLAIN + 1; length <= this.loops; length++) {
      const known = search.rim.size;
      search.addCycles(length);
      if (search.isOverLimit) return length - 1;
      if (affords !== undefined && search.rim.size > known && !affords(this.arranger.arrange(search))) {
        return length - 1;
      }
    }
    return this.loops;
  }

  private set(node: number, level: number): boolean {
    const old = this.column.values[node];
    this.column.values[node] = level;
    this.fallbacks += Number(this.isFallback(level)) - Number(this.isFallback(old));
    return old !== UNKNOWN && level !== old;
  }

  private isFallback(level: number): boolean {
    return level !== UNKNOWN && level < this.loops;
  }
}
