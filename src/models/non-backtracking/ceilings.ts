import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';
import { untilDone, type Job } from './pieces.js';

/** A message is raised by this factor more than it must be, so that it is not raised again for every trifle. */
const HEADROOM = 1.05;
/** A proof is given up when it has cost this many passes over the nodes that it has reached. */
const MOST_PASSES = 30;
/** Past this, rounding in a sum of messages could hide a shortfall. */
const LARGEST_TOTAL = 1e9;

/**
 * Proves with local work that a component's eigenvalue stays under a ceiling r.
 *
 * It does so if there are positive messages with r m(i←j) ≥ Σ over k ≠ i of m(j←k) on every edge (the bound of
 * Collatz and Wielandt). Removing an edge or raising r keeps that true. A new edge may break it at its two ends, and
 * raising the messages that fall short mends it within a few steps, unless the eigenvalue is close to r or above it.
 */
export class Ceilings {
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

  /** Sets the messages into a node back to 1, ahead of a proof for its whole component. */
  reset(node: number): void {
    const { start, degree } = this.workspace.graph.links;
    this.messages.values.fill(0, start[node], start[node] + degree[node]);
  }

  /** Mends the inequalities, which hold at all nodes but `suspects`. Returns the nodes at which it gave up, if any. */
  *prove(ceiling: number, suspects: number[]): Job<number[]> {
    const { waiting, reached, workspace } = this;
    let layer = suspects;
    let next: number[] = [];
    let credit = 0;
    yield* untilDone(() => {
      if (layer.length === 0) {
        [layer, next] = [next, layer];
        waiting.clear();
      }
      const node = layer.at(-1);
      if (node === undefined || credit < 0) return 0;
      const degree = workspace.graph.links.degree[node];
      credit += (reached.add(node) ? MOST_PASSES : -1) * (degree + 1);
      if (this.mend(node, ceiling, next)) layer.pop();
      else credit = -1;
      workspace.messageUpdates += degree;
      return degree + 1;
    });
    waiting.clear();
    reached.clear();
    return layer.concat(next);
  }

  /** Lists in `next` the receivers of the messages that it raises. Returns false if they have grown out of range. */
  private mend(node: number, ceiling: number, next: number[]): boolean {
    const { start, degree, neighbor, reverse } = this.workspace.graph.links;
    const messages = this.messages.values;
    const end = start[node] + degree[node];
    let total = degree[node];
    for (let slot = start[node]; slot < end; slot++) total += messages[slot];
    for (let slot = start[node]; slot < end; slot++) {
      const needed = (total - 1 - messages[slot]) / ceiling;
      if (needed <= 1 + messages[reverse[slot]]) continue;
      messages[reverse[slot]] = HEADROOM * needed - 1;
      if (this.waiting.add(neighbor[slot])) next.push(neighbor[slot]);
    }
    return total < LARGEST_TOTAL;
  }
}
