import { Adjacency } from '../adjacency.js';
import { IndexSet } from '../index-set.js';
import type { GraphStore } from '../store.js';
import { withRoom } from '../typed-arrays.js';
import { Arranger } from './arranger.js';
import { CycleSearch } from './cycle-search.js';
import { EditLog } from './edit-log.js';
import { Levels } from './levels.js';
import {
  isSameNeighborhood,
  loneNeighborhood,
  loopEdgeCount,
  loopNodeCount,
  type Neighborhood,
} from './neighborhood.js';
import { SharedEdgeFinder } from './shared-edges.js';

/** No neighbourhood has more edges on cycles. */
export const MAX_LOOP_EDGES = 4096;
// In slots scanned: what it costs to take up a node or an edit, to put an edge in its place, and to compare one.
const STEP_COST = 100;
const ARRANGING_COST = 30;
const COMPARING_COST = 4;

export interface NeighborhoodRules {
  readonly weighted: boolean;
  /** A node falls back to shorter cycles if more edges than this lie on its cycles. At most MAX_LOOP_EDGES. */
  readonly maxEdges?: number;
  /**
   * It also falls back if this refuses its neighbourhood. The answer must follow from the branches with cycles alone.
   * The neighbourhood that the node gets in the end may lack some cycles of the one that was accepted.
   */
  readonly affords?: (neighborhood: Neighborhood) => boolean;
}

/**
 * The neighbourhood of every node, kept current under edits in small steps.
 *
 * A cycle counts if it is no longer than the level of any node on it, so it counts for all its nodes or for none.
 * Hence j is a member of i's neighbourhood just when i is one of j's, and a cycle that some node cannot afford is
 * treated everywhere as a long one is.
 */
export class Neighborhoods {
  /** Links each node to its members. */
  readonly links = new Adjacency();
  /** The nodes whose neighbourhood has changed, or one of whose cavities may have. The owner empties it. */
  readonly changed = new IndexSet();

  private readonly all: (Neighborhood | undefined)[] = [];
  /** By slot: the local index that the neighbour has in the owner's neighbourhood. */
  private readonly localIndices = this.links.slotColumn();
  private readonly unsurveyed = new IndexSet();
  private readonly unbuilt = new IndexSet();
  private readonly edits: EditLog;
  private readonly search: CycleSearch;
  private readonly arranger: Arranger;
  private readonly levels: Levels;
  private readonly finder = new SharedEdgeFinder();
  /** By node, and zero between uses. */
  private readonly marks = this.links.nodeColumn(Int32Array);
  private readonly shared = new Int32Array(MAX_LOOP_EDGES + 1);
  private slots = new Int32Array(16);
  private ownWork = 0;

  /** `onLink` hears of each new link, once for either direction. */
  constructor(
    private readonly graph: GraphStore,
    loops: number,
    private readonly rules: NeighborhoodRules,
    private readonly onLink: (slot: number) => void,
  ) {
    this.edits = new EditLog(graph.links, loops, this.unsurveyed);
    this.search = new CycleSearch(graph.links, Math.min(rules.maxEdges ?? Infinity, MAX_LOOP_EDGES));
    this.arranger = new Arranger(graph, rules.weighted);
    const levels = this.links.nodeColumn(Uint8Array);
    this.levels = new Levels(levels, graph.links, loops, this.search, this.arranger, rules.affords);
    this.links.reserveNodes(graph.links.nodeLimit);
    for (let node = 0; node < graph.links.nodeLimit; node++) this.nodeAdded(node);
  }

  /** Nothing may be read until this holds. */
  get isCurrent(): boolean {
    return this.edits.isEmpty && this.unsurveyed.size === 0 && this.unbuilt.size === 0;
  }

  /** How many nodes cannot afford the cycles asked for. */
  get fallbacks(): number {
    return this.levels.fallbacks;
  }

  /** The same object for as long as the neighbourhood stays the same. */
  of(node: number): Neighborhood {
    return this.all[node] ?? loneNeighborhood(node);
  }

  /** By local index: the slot of `links` for the message from that member. Valid until the next call or edit. */
  slotsOf(node: number): Int32Array {
    const { start, degree } = this.links;
    const localIndices = this.localIndices.values;
    const slots = (this.slots = withRoom(this.slots, degree[node] + 1));
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) slots[localIndices[slot]] = slot;
    return slots;
  }

  /**
   * The edges of the node's neighbourhood that lie in that of its member `local` too; the others are the cavity for
   * the message to that member. They are not sorted, and may lie in several branches. Valid until the next call.
   */
  sharedEdges(node: number, local: number): Int32Array {
    const own = this.of(node);
    let count = this.finder.list(own, this.of(own.nodes[local]), this.links.nodeLimit, this.shared);
    if (local >= loopNodeCount(own)) this.shared[count++] = loopEdgeCount(own) + local - loopNodeCount(own);
    return this.shared.subarray(0, count);
  }

  nodeAdded(node: number): void {
    this.links.reserveNodes(node + 1);
    this.all[node] = undefined;
    this.unsurveyed.add(node);
  }

  /** Its links go at once, since another node may take its index before the next step. */
  nodeRemoved(node: number): void {
    const { links } = this;
    while (links.degree[node] > 0) this.unlink(links.start[node] + links.degree[node] - 1);
    this.all[node] = undefined;
    this.levels.forget(node);
  }

  edgeAdded(node: number, other: number): void {
    this.edits.edgeAdded(node, other);
  }

  edgeRemoved(node: number, other: number): void {
    this.edits.edgeRemoved(node, other);
  }

  /** Returns whether the weight matters. */
  weightChanged(node: number, other: number): boolean {
    if (this.rules.weighted) this.edits.edgeChanged(node, other);
    return this.rules.weighted;
  }

  /** Catches up with the graph by about as much work as scanning `budget` slots. */
  advance(budget: number): void {
    const { edits, unsurveyed, unbuilt } = this;
    for (const end = this.work + budget; this.work < end && !this.isCurrent; this.ownWork += STEP_COST) {
      if (!edits.isEmpty) edits.traceNext();
      else if (unsurveyed.size > 0) this.survey(unsurveyed.pop());
      else this.build(unbuilt.pop());
    }
  }

  private get work(): number {
    return this.ownWork + this.search.work + this.edits.work;
  }

  private survey(node: number): void {
    if (!this.graph.ids.isAlive(node)) return;
    const { search, unbuilt } = this;
    const { start, degree, neighbor } = this.links;
    const hasChanged = this.levels.survey(node);
    if (this.rules.affords !== undefined) this.ownWork += ARRANGING_COST * search.rim.size;
    unbuilt.add(node);
    if (!hasChanged) return;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) unbuilt.add(neighbor[slot]);
    this.findCycles(node);
    for (let at = 0; at < search.members.size; at++) unbuilt.add(search.members.members[at]);
  }

  private findCycles(node: number, levels?: Uint8Array): void {
    const level = this.levels.column.values[node];
    this.search.startAt(node);
    for (let length = 3; length <= level; length++) this.search.addCycles(length, levels);
  }

  private build(node: number): void {
    if (!this.graph.ids.isAlive(node)) return;
    this.findCycles(node, this.levels.column.values);
    const fresh = this.arranger.arrange(this.search);
    const old = this.all[node];
    this.ownWork += ARRANGING_COST * fresh.from.length;
    this.relink(node, fresh);
    if (old !== undefined && isSameNeighborhood(old, fresh)) return;
    this.all[node] = fresh;
    this.changed.add(node);
    if (old !== undefined && old.loopBranches + fresh.loopBranches > 0) this.noteChangedCavities(old, fresh);
  }

  private relink(node: number, { nodes }: Neighborhood): void {
    const { links } = this;
    const marks = this.marks.values;
    for (let local = 1; local < nodes.length; local++) marks[nodes[local]] = local;
    for (let slot = links.start[node] + links.degree[node] - 1; slot >= links.start[node]; slot--) {
      const member = links.neighbor[slot];
      this.localIndices.values[slot] = marks[member];
      if (marks[member] === 0) this.unlink(slot);
      marks[member] = 0;
    }
    for (let local = 1; local < nodes.length; local++) {
      if (marks[nodes[local]] === 0) continue;
      marks[nodes[local]] = 0;
      const slot = links.link(node, nodes[local]);
      this.localIndices.values[slot] = local;
      this.noteLinkChange(slot);
      this.onLink(slot);
      this.onLink(links.reverse[slot]);
    }
  }

  private unlink(slot: number): void {
    this.noteLinkChange(slot);
    this.links.unlink(slot);
  }

  /** Either end may find its neighbourhood as it was, if an edit was undone or an index has passed to another node. */
  private noteLinkChange(slot: number): void {
    const { neighbor, reverse } = this.links;
    this.changed.add(neighbor[slot]);
    this.changed.add(neighbor[reverse[slot]]);
  }

  /** A member's cavity changes if it holds an edge that the neighbourhood has gained or lost. */
  private noteChangedCavities(old: Neighborhood, fresh: Neighborhood): void {
    const { finder, shared, changed } = this;
    const { nodeLimit } = this.links;
    for (const member of fresh.nodes) {
      if (changed.has(member)) continue;
      const theirs = this.of(member);
      const before = shared.slice(0, finder.list(theirs, old, nodeLimit, shared)).sort();
      const after = shared.subarray(0, finder.list(theirs, fresh, nodeLimit, shared)).sort();
      if (before.length !== after.length || before.some((edge, at) => edge !== after[at])) changed.add(member);
      this.ownWork += STEP_COST + COMPARING_COST * (loopEdgeCount(theirs) + loopEdgeCount(fresh));
    }
  }
}
