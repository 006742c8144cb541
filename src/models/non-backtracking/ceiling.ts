import { untilDone, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';
import { forEachMember } from './members.js';

/** A message is raised by this factor more than it must be, so that it is not raised again for every trifle. */
const HEADROOM = 1.05;
/** A proof is given up when it has cost this many passes over the nodes that it has reached. */
const MOST_PASSES = 30;
/** Past this, rounding in a sum of messages could hide a shortfall. */
const LARGEST_TOTAL = 1e9;

/** The claim that a component's eigenvalue is at most `height`, once the nodes that are exempt are taken out. */
export interface Ceiling {
  readonly label: number;
  readonly height: number;
  readonly isExempt?: (node: number) => boolean;
  /** The nodes at which edits may have broken the proof. Absent until there is one. */
  suspects?: Set<number>;
}

/**
 * Proves with local work that a component's eigenvalue stays under a ceiling r.
 *
 * It does so if there are positive messages with r m(i←j) ≥ Σ over k ≠ i of m(j←k) on every edge (the bound of
 * Collatz and Wielandt). Removing an edge keeps that true. A new edge may break it at its two ends, and raising the
 * messages that fall short mends it within a few steps, unless the eigenvalue is close to r or above it.
 */
export class Prover {
  /** By slot: m − 1, so that a new column holds the smallest messages. */
  private readonly messages: Column;
  private readonly waiting = new IndexSet();
  private readonly reached = new IndexSet();

  constructor(private readonly workspace: Workspace) {
    this.messages = workspace.slotColumn();
  }

  edgeAdded(slot: number): void {
    this.messages.values[slot] = this.messages.values[this.workspace.graph.links.reverse[slot]] = 0;
  }

  /** Returns whether the ceiling holds, but for suspects that arise meanwhile. One that fails is of no more use. */
  *prove(ceiling: Ceiling): Job<boolean> {
    const { waiting, reached, workspace } = this;
    const { components, links } = workspace.graph;
    let layer = ceiling.suspects ? [...ceiling.suspects] : this.reset(ceiling.label);
    ceiling.suspects = new Set();
    let next: number[] = [];
    let credit = 0;
    yield* untilDone(() => {
      if (layer.length === 0) {
        [layer, next] = [next, layer];
        waiting.clear();
      }
      const node = credit < 0 ? undefined : layer.pop();
      if (node === undefined) return 0;
      if (components.labelOf(node) !== ceiling.label || ceiling.isExempt?.(node)) return 1;
      const degree = links.degree[node];
      credit += (reached.add(node) ? MOST_PASSES : -1) * (degree + 1);
      if (!this.mend(node, ceiling.height, next)) credit = -1;
      workspace.messageUpdates += degree;
      return degree + 1;
    });
    waiting.clear();
    reached.clear();
    return credit >= 0;
  }

  /** Sets the messages of a component back to 1, and lists its nodes. */
  private reset(label: number): number[] {
    const { start, degree } = this.workspace.graph.links;
    const nodes: number[] = [];
    forEachMember(this.workspace, label, (node) => {
      this.messages.values.fill(0, start[node], start[node] + degree[node]);
      nodes.push(node);
    });
    return nodes;
  }

  /** Lists in `next` the receivers of the messages that it raises. Returns false if they have grown out of range. */
  private mend(node: number, height: number, next: number[]): boolean {
    const { start, degree, neighbor, reverse } = this.workspace.graph.links;
    const messages = this.messages.values;
    const end = start[node] + degree[node];
    let total = degree[node];
    for (let slot = start[node]; slot < end; slot++) total += messages[slot];
    for (let slot = start[node]; slot < end; slot++) {
      const needed = (total - 1 - messages[slot]) / height;
      if (needed <= 1 + messages[reverse[slot]]) continue;
      messages[reverse[slot]] = HEADROOM * needed - 1;
      if (this.waiting.add(neighbor[slot])) next.push(neighbor[slot]);
    }
    return total < LARGEST_TOTAL;
  }
}
