import FastPriorityQueue from 'fastpriorityqueue';
import { hashKey } from './hash.js';
import { ABSENT, type NodeKey } from './ids.js';
import { IndexSet } from './index-set.js';
import type { GraphStore } from './store.js';

interface Candidate {
  readonly label: number;
  readonly size: number;
  /** The member that comes first in `precedes` order. */
  readonly leader: NodeKey;
}

/** The ranking is built anew once it holds this many candidates for each component, and so many more. */
const MOST_CANDIDATES_EACH = 4;
const SPARE_CANDIDATES = 64;

/**
 * A fixed order of ids that breaks ties whatever the history. It is scrambled because a window drops its oldest ids
 * first, and each loss of a leader costs a scan of the component.
 */
function precedes(one: NodeKey, other: NodeKey): boolean {
  const difference = hashKey(one) - hashKey(other);
  return difference === 0 ? String(one) < String(other) : difference < 0;
}

function outranks(one: Candidate, other: Candidate): boolean {
  return one.size === other.size ? precedes(one.leader, other.leader) : one.size > other.size;
}

/** Follows which component is the largest. Its owner passes every move of a node on to `moved`. */
export class LargestComponent {
  /** Checked first: a component with most of the nodes needs no ranking. */
  private favorite = ABSENT;
  /** Built on first need. Holds outdated candidates too, which are skipped. */
  private ranking: FastPriorityQueue<Candidate> | undefined;
  private readonly resized = new IndexSet();
  /** By label, where known. */
  private readonly leaders = new Map<number, NodeKey>();

  constructor(private readonly graph: GraphStore) {}

  moved(node: number, from: number, to: number): void {
    if (this.ranking === undefined) return;
    const key = this.graph.ids.keyOf(node);
    if (from !== ABSENT) {
      this.resized.add(from);
      if (this.leaders.get(from) === key) this.leaders.delete(from);
    }
    if (to !== ABSENT) {
      this.resized.add(to);
      const leader = this.leaders.get(to);
      if (leader !== undefined && precedes(key, leader)) this.leaders.set(to, key);
    }
  }

  /** The label of the largest component, or ABSENT in an empty graph. */
  find(): number {
    this.graph.components.refresh();
    if (!this.favoriteHasMajority()) this.favorite = this.rank();
    return this.favorite;
  }

  private favoriteHasMajority(): boolean {
    return this.favorite !== ABSENT && 2 * this.graph.components.sizeOf(this.favorite) > this.graph.ids.size;
  }

  private rank(): number {
    const { components, links } = this.graph;
    if (this.ranking === undefined || this.ranking.size > MOST_CANDIDATES_EACH * components.count + SPARE_CANDIDATES) {
      for (this.favorite = 0; this.favorite < links.nodeLimit; this.favorite++) {
        if (this.favoriteHasMajority()) return this.favorite;
        if (components.sizeOf(this.favorite) > 0) this.resized.add(this.favorite);
      }
      this.ranking = new FastPriorityQueue(outranks);
    }
    while (this.resized.size > 0) {
      const label = this.resized.pop();
      const size = components.sizeOf(label);
      if (size > 0) this.ranking.add({ label, size, leader: this.leaderOf(label) });
    }
    for (let best = this.ranking.peek(); best !== undefined; best = this.ranking.peek()) {
      if (components.sizeOf(best.label) === best.size && this.leaders.get(best.label) === best.leader) {
        return best.label;
      }
      this.ranking.poll();
    }
    return ABSENT;
  }

  private leaderOf(label: number): NodeKey {
    const known = this.leaders.get(label);
    if (known !== undefined) return known;
    const { components, ids } = this.graph;
    let leader = ABSENT;
    components.forEachMember(label, (node) => {
      if (leader === ABSENT || precedes(ids.keyOf(node), ids.keyOf(leader))) leader = node;
    });
    this.leaders.set(label, ids.keyOf(leader));
    return ids.keyOf(leader);
  }
}
