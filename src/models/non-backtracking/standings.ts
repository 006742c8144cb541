import { ABSENT } from '../../graph/ids.js';
import type { GraphStore } from '../../graph/store.js';
import type { Ceiling } from './ceiling.js';
import type { Repair } from './repair.js';
import type { Solution } from './solve.js';

/** What is known of a component that may have a cycle. */
export interface Standing {
  /** Its eigenvalue is at most this. */
  bound: number;
  /** Whether its centralities are up to date or in the care of `repair`. The bound is then the eigenvalue. */
  isCurrent: boolean;
  /** From the last time that it was solved. */
  solution?: Solution;
  /** For a large component that is well behind. */
  ceiling?: Ceiling;
  /** For a large component that leads. */
  repair?: Repair;
}

/** Under repair, `bound` is only an estimate, which edits may have left behind. */
function provedBound({ bound, repair }: Standing): number {
  return repair ? Infinity : bound;
}

/**
 * Follows edits with an upper bound on each component's eigenvalue, and passes those in a leader on to its repair.
 *
 * Removing an edge never raises an eigenvalue, joining on a tree leaves it as it is, and the first cycle makes it 1.
 */
export class Standings {
  /** By label. A component that is not here is a tree. */
  readonly byLabel = new Map<number, Standing>();
  /** The labels of those that have changed or gone, until the contest has looked at them. */
  readonly edited = new Set<number>();
  /** Whether the edge about to be announced has joined two components. */
  private hasMerged = false;

  constructor(private readonly graph: GraphStore) {}

  /** Takes in a component of which no more is known. */
  enter(label: number, bound: number): void {
    this.byLabel.set(label, { bound, isCurrent: false });
    this.edited.add(label);
  }

  /** Gives up the repair of a component, so that it is solved again. */
  outdate(label: number): void {
    const standing = this.byLabel.get(label);
    if (standing?.repair === undefined) return;
    standing.repair.abandon();
    this.enter(label, Infinity);
  }

  moved(node: number, from: number, to: number): void {
    const { components, links } = this.graph;
    const origin = this.noteEdit(from);
    const target = this.noteEdit(to);
    origin?.repair?.nodeLeft();
    target?.repair?.nodeJoined(node);
    target?.ceiling?.suspects?.add(node);
    const startsNewPart = to !== ABSENT && components.sizeOf(to) === 1 && links.degree[node] > 0;
    if (origin && startsNewPart) this.enter(to, provedBound(origin));
    if (from === ABSENT || components.sizeOf(from) > 0) return;
    this.byLabel.delete(from);
    this.hasMerged = to !== ABSENT;
    if (!origin || !this.hasMerged) return;
    this.outdate(to);
    this.addCycles(to, provedBound(origin));
  }

  edgeAdded(node: number, other: number): void {
    const label = this.graph.components.labelOf(node);
    const standing = this.noteEdit(label);
    standing?.ceiling?.suspects?.add(node).add(other);
    const repair = standing?.repair;
    const closesCycle = !this.hasMerged;
    if (closesCycle && repair) repair.cycleEdited(node, other, 1);
    else if (closesCycle) this.addCycles(label, 1);
    else if (repair && !repair.treeJoined(node, other)) this.outdate(label);
    this.hasMerged = false;
  }

  /** A split has been announced as moves by now. */
  edgeRemoved(node: number, other: number): void {
    const [one, two] = [node, other].map((end) => this.graph.components.labelOf(end));
    // The side that has broken away has a new standing, which has no repair.
    const [label, part] = this.byLabel.get(two)?.repair ? [two, one] : [one, two];
    const repair = this.noteEdit(label)?.repair;
    if (repair === undefined) return;
    if (part === label) repair.cycleEdited(node, other, -1);
    else if (this.isTree(part) && repair.treeLeft(node, other, part)) this.byLabel.delete(part);
    else this.outdate(label);
  }

  private isTree(label: number): boolean {
    const { components, links } = this.graph;
    let excess = 0;
    components.forEachMember(label, (node) => (excess += links.degree[node] - 2));
    return excess < 0;
  }

  /** `bound` is that of the new cycles alone. */
  private addCycles(label: number, bound: number): void {
    const standing = this.byLabel.get(label);
    if (standing === undefined) this.enter(label, bound);
    else standing.bound = Infinity;
  }

  private noteEdit(label: number): Standing | undefined {
    const standing = this.byLabel.get(label);
    if (standing === undefined) return undefined;
    standing.isCurrent = standing.repair !== undefined;
    this.edited.add(label);
    return standing;
  }
}
