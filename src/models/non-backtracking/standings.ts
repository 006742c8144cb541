import type { Components } from '../../graph/components.js';
import { ABSENT } from '../../graph/ids.js';
import { IndexSet } from '../../graph/index-set.js';
import type { Solution } from './centralities.js';

/** What is known of a component that may have a cycle. */
export interface Standing {
  /** From the last time that it was solved. */
  solution: Solution | undefined;
  /** Whether it has been left alone since. */
  isCurrent: boolean;
  /** Its eigenvalue is at most this. */
  bound: number;
  /** And at most this, once its suspects are cleared; see `Ceilings`. */
  ceiling: number;
}

export function limitOf({ bound, ceiling }: Standing): number {
  return Math.min(bound, ceiling);
}

/**
 * Follows edits with an upper bound on each component's eigenvalue, in constant time for each.
 *
 * Removing an edge never raises an eigenvalue, joining on a tree leaves it as it is, and the first cycle makes it 1.
 */
export class Standings {
  /** By label. A component that is not here is a tree. */
  readonly byLabel = new Map<number, Standing>();
  /** The nodes at which the proof of a ceiling may be broken. */
  readonly suspects = new IndexSet();
  /** The eigenvalue that it takes to lead. */
  threshold = 0;
  /** Set when a component that may reach the threshold is edited. */
  isContested = true;
  /** Whether the edge about to be announced has joined two components. */
  private hasMerged = false;

  constructor(private readonly components: Components) {}

  /** Takes in a component of which nothing is known. */
  enter(label: number, bound = Infinity, ceiling = Infinity): void {
    this.byLabel.set(label, { solution: undefined, isCurrent: false, bound, ceiling });
  }

  moved(node: number, from: number, to: number, isAlone: boolean): void {
    const { byLabel, components } = this;
    const origin = byLabel.get(from);
    this.noteEdit(from);
    if (origin !== undefined && to !== ABSENT && components.sizeOf(to) === 1 && !isAlone) {
      this.enter(to, origin.bound, origin.ceiling);
    }
    if (from !== ABSENT && components.sizeOf(from) === 0) {
      byLabel.delete(from);
      this.hasMerged = to !== ABSENT;
      if (this.hasMerged && origin !== undefined) this.addCycles(to, origin.bound);
    }
    this.noteEdit(to);
    this.suspect(node, to);
  }

  edgeAdded(node: number, other: number): void {
    const label = this.components.labelOf(node);
    if (!this.hasMerged) this.addCycles(label, 1);
    this.hasMerged = false;
    this.noteEdit(label);
    this.suspect(node, label);
    this.suspect(other, label);
  }

  /** A split has been announced as moves by now, so one end is enough. */
  edgeRemoved(node: number): void {
    this.noteEdit(this.components.labelOf(node));
  }

  dropCeiling(label: number): void {
    const standing = this.byLabel.get(label);
    if (standing === undefined) return;
    standing.ceiling = Infinity;
    this.isContested ||= standing.bound >= this.threshold;
  }

  /** `bound` is that of the new cycles alone. */
  private addCycles(label: number, bound: number): void {
    const standing = this.byLabel.get(label);
    if (standing === undefined) this.enter(label, bound);
    else standing.bound = Infinity;
  }

  private noteEdit(label: number): void {
    const standing = this.byLabel.get(label);
    if (standing === undefined) return;
    standing.isCurrent = false;
    this.isContested ||= limitOf(standing) >= this.threshold;
  }

  private suspect(node: number, label: number): void {
    if ((this.byLabel.get(label)?.ceiling ?? Infinity) < Infinity) this.suspects.add(node);
  }
}
