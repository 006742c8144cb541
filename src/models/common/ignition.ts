import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';

/** A kernel whose equations have a trivial fixed point, and whose answer is the one farthest from it. */
export interface Ignitable {
  readonly links: Adjacency;
  /** How far the node stands from the trivial fixed point, between 0 and about 1. */
  levelOf(node: number): number;
  /** Sets the messages into the node as a cold solve starts them: as far from trivial as they go. */
  saturate(node: number): void;
}

/** So faint that a million of them, summed at a hub, stay under the tolerance. */
const GHOST_PER_TOLERANCE = 1e-7;
const COARSEST_GROWTH = 0.01;
const RISES_TO_IGNITE = 10;

/** Starts a node from cold. Its neighbours wake too, as they must replace what was written in their name. */
export function restartNode(workspace: Workspace, kernel: Ignitable, node: number): void {
  const { start, degree, neighbor } = kernel.links;
  kernel.saturate(node);
  workspace.wake(node);
  for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) workspace.wake(neighbor[slot]);
}

/**
 * Keeps a warm start from sticking at the trivial fixed point, which solves the equations with residual zero.
 *
 * A ghost field keeps every level above zero. At a dormant node, one close to trivial, a rise is judged against the
 * node's own level, so growth is passed on however small it is; a fall is judged as anywhere else, so decay is cheap.
 * When no message wants to rise, the messages themselves prove that the trivial point is stable. When a node keeps
 * rising, the region that rose is restarted from above, which spares the long climb from the ghost's level.
 */
export class Ignition {
  readonly ghost: number;
  /** A node is dormant below this level. Growth by less than this share for each update goes unseen. */
  readonly dormantLevel: number;
  private readonly tolerance: number;
  private readonly risen = new IndexSet();
  private readonly rises: Column<Uint8Array>;
  /** The first so many members of `risen` were restarted, which a round does once at most. */
  private restarted = 0;
  private isDue = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Ignitable,
    faintestGhost = 0,
  ) {
    this.tolerance = workspace.settings.tolerance;
    this.ghost = Math.max(this.tolerance * GHOST_PER_TOLERANCE, faintestGhost);
    // A cold solve at the critical point stops at about this level too.
    this.dormantLevel = Math.min(Math.sqrt(this.tolerance), COARSEST_GROWTH);
    this.rises = workspace.nodeColumn(Uint8Array);
  }

  /** The factor by which a dormant node magnifies a rise in its messages. */
  gainAt(level: number): number {
    return this.tolerance / (this.dormantLevel * (level + this.ghost));
  }

  /** Takes the largest magnified rise among the messages that a dormant node has just sent. */
  noteRise(node: number, rise: number): void {
    if (rise <= this.tolerance) return;
    const rises = this.rises.values;
    if (this.risen.add(node)) rises[node] = 0;
    if (rises[node] < RISES_TO_IGNITE && ++rises[node] === RISES_TO_IGNITE) this.isDue = true;
  }

  startRound(): void {
    this.risen.clear();
    this.restarted = 0;
    this.isDue = false;
  }

  prepare(): void {
    if (!this.isDue) return;
    this.isDue = false;
    const { members, size } = this.risen;
    for (; this.restarted < size; this.restarted++) restartNode(this.workspace, this.kernel, members[this.restarted]);
  }

  /**
   * For new parameters that may have crossed the transition; the engine wakes every node. `transmission` is the share
   * of a small message that an edge passes on. Near 1 a ring keeps any level for ever, so no warm value is trusted.
   */
  strengthen(transmission: number): void {
    const trustedLevel = transmission > 1 - this.dormantLevel ? Infinity : this.dormantLevel;
    this.workspace.forEachNode((node) => {
      if (this.kernel.levelOf(node) <= trustedLevel) this.kernel.saturate(node);
    });
  }
}
