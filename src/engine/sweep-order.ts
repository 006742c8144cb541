import type { Adjacency } from '../graph/adjacency.js';
import { Search } from '../graph/search.js';

/** Most solves end sooner, and never pay for the search. */
const SWEEPS_BEFORE_SEARCH = 40;
/** A graph is deep if the search finds this many layers in one component. */
const SMALLEST_DEEP = 50;

/**
 * The order in which sweeps visit the nodes.
 *
 * Index order is the fastest, but it moves news along a chain by a node or two each sweep, which is quadratic on
 * a long path. So a deep graph that is slow to settle is swept in breadth-first order, inwards and outwards in turn.
 * That solves a tree in two sweeps.
 */
export class SweepOrder {
  /** Undefined for index order. */
  nodes: Int32Array | undefined;
  private sweeps = 0;
  private search: Search | undefined;
  private seed = 0;
  /** Where the search's present layer ends, how far that is from its seed, and the most that any has been. */
  private layerEnd = 0;
  private depth = 0;
  private deepest = 0;

  constructor(private readonly links: Adjacency) {}

  endSweep(): void {
    if (this.nodes !== undefined && this.nodes.length < this.links.nodeLimit) this.reset();
    if (++this.sweeps === SWEEPS_BEFORE_SEARCH) this.search = new Search(this.links);
    this.nodes = this.nodes?.slice().reverse();
  }

  reset(): void {
    this.nodes = this.search = undefined;
    this.sweeps = this.seed = this.layerEnd = this.deepest = 0;
  }

  /** Goes on with the search, if there is one, for about `budget` links. Returns whether there was. */
  searchOn(budget: number): boolean {
    const { search, links } = this;
    if (search === undefined) return false;
    const { reached } = search;
    for (const end = search.work + this.seed + budget; search.work + this.seed < end;) {
      if (!search.isExhausted) {
        if (search.expanded >= this.layerEnd) {
          this.layerEnd = reached.size;
          this.deepest = Math.max(this.deepest, this.depth++);
        }
        search.step();
      } else if (this.seed < links.nodeLimit) {
        reached.add(this.seed++);
        this.depth = 0;
      } else {
        if (this.deepest >= SMALLEST_DEEP) this.nodes = reached.members.slice(0, reached.size).reverse();
        this.search = undefined;
        break;
      }
    }
    return true;
  }
}
