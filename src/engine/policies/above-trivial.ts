import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';
import { SMALLEST_HUB } from '../equations/hubs.js';
import type { Outbox } from '../equations/outbox.js';
import type { Workspace } from '../workspace.js';
import type { Policy } from './policy.js';
import { Rings, type Relays } from './rings.js';

/** Messages whose equations have a trivial fixed point. */
export interface Ignitable {
  readonly links: Adjacency;
  /** How far the node stands from the trivial fixed point, between 0 and about 1. */
  levelOf(node: number): number;
  /** Sets the messages into the node as a cold solve starts them: as far from trivial as they go. */
  saturate(node: number): void;
}

/** So faint that a million of them, summed at a hub, stay under the tolerance. */
const GHOST_PER_TOLERANCE = 1e-7;
/** However coarse the tolerance, growth by this share for each update is seen. */
const COARSEST_GROWTH = 0.01;
/** A node that has risen this often in one round is taken to be in an unstable region, which is then restarted. */
const RISES_TO_IGNITE = 10;
/** A ring can keep a round from settling, so a long round looks for rings this often. */
const EPOCHS_BETWEEN_RINGS = 8;
const RESTART_COST = 8;

/**
 * The stable fixed point above a trivial one. The trivial one solves the equations with residual zero, so a warm start
 * would stick there.
 *
 * A ghost field keeps every level above zero. At a dormant node, one close to trivial, a rise is judged against the
 * node's own level, so growth is passed on however small it is; a fall is judged as anywhere else, so decay is cheap.
 * When no message wants to rise, the messages themselves prove that the trivial point is stable. When a node keeps
 * rising, the region that rose is restarted from above, which spares the long climb from the ghost's level.
 */
export class AboveTrivial implements Policy {
  readonly ghost: number;
  /** A node is dormant below this level. Growth by less than this share for each update goes unseen. */
  readonly dormantLevel: number;
  private readonly tolerance: number;
  private readonly rings: Rings | undefined;
  private readonly risen = new IndexSet();
  private readonly rises: Column<Uint8Array>;
  /** The first so many members of `risen` were restarted, which a round does once at most. */
  private restarted = 0;
  private dueUpTo = 0;
  private largestRise = 0;
  private epochs = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Ignitable,
    { relays, faintestGhost = 0 }: { relays?: Relays; faintestGhost?: number },
  ) {
    this.tolerance = workspace.settings.tolerance;
    this.ghost = Math.max(this.tolerance * GHOST_PER_TOLERANCE, faintestGhost);
    // A cold solve at the critical point stops at about this level too.
    this.dormantLevel = Math.min(Math.sqrt(this.tolerance), COARSEST_GROWTH);
    this.rises = workspace.nodeColumn(Uint8Array);
    this.rings = relays && new Rings(workspace, relays, this.dormantLevel);
  }

  /** Only cycles need a ghost, so a leaf has none. A hub's has room for those of as many new neighbours again. */
  ghostAt(node: number): number {
    const degree = this.kernel.links.degree[node];
    return this.ghost * (degree < SMALLEST_HUB ? Number(degree > 1) : degree);
  }

  leewayAt(node: number, hasSentFaint: boolean): number {
    const level = this.kernel.levelOf(node);
    if (level >= this.dormantLevel) return Infinity;
    return this.dormantLevel * level + (hasSentFaint ? this.ghostAt(node) / 2 : 0);
  }

  inspect(outbox: Outbox): void {
    const { node, first, count, shifts } = outbox;
    if (count < this.kernel.links.degree[node]) {
      // A hub that greets a new neighbour has no time to find its level, but all of that message is a rise.
      for (let edge = 0; edge < count; edge++) shifts[edge] = this.weigh(shifts[edge], shifts[edge]);
    } else {
      const level = outbox.level >= 0 ? outbox.level : this.kernel.levelOf(node);
      outbox.isFaint = level < this.dormantLevel;
      if (outbox.isFaint) for (let edge = 0; edge < count; edge++) shifts[edge] = this.weigh(shifts[edge], level);
    }
    this.hasSent(node, first, count);
  }

  /** What a shift counts for at this level. Call `hasSent` after the last one of a node. */
  weigh(shift: number, level: number): number {
    if (shift <= 0 || level >= this.dormantLevel) return shift;
    const magnified = (shift * this.tolerance) / (this.dormantLevel * (level + this.ghost));
    if (magnified > this.largestRise) this.largestRise = magnified;
    return Math.max(shift, magnified);
  }

  hasSent(node: number, first = this.kernel.links.start[node], count = this.kernel.links.degree[node]): void {
    this.rings?.note(node, first, count);
    const hasRisen = this.largestRise > this.tolerance;
    this.largestRise = 0;
    if (!hasRisen) return;
    const rises = this.rises.values;
    this.rises.keep(node);
    if (this.risen.add(node)) rises[node] = 0;
    if (rises[node] < RISES_TO_IGNITE && ++rises[node] === RISES_TO_IGNITE) this.ignite(node);
  }

  /** Has the node restarted from above, with all that rose in this round. */
  ignite(node: number): void {
    this.risen.add(node);
    this.dueUpTo = this.risen.size;
  }

  /** Starts a node from cold. Its neighbours wake too, as they must replace what was written in their name. */
  restart(node: number): void {
    const { workspace, kernel } = this;
    const { start, degree, neighbor } = kernel.links;
    kernel.links.keepAround(node);
    kernel.saturate(node);
    workspace.wake(node);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) workspace.wake(neighbor[slot]);
  }

  /** For new parameters that may have crossed the transition. The engine wakes every node. */
  strengthen(): void {
    this.workspace.forEachNode((node) => {
      if (this.kernel.levelOf(node) <= this.dormantLevel) this.kernel.saturate(node);
    });
  }

  startRound(): void {
    // A restart that is half done must not be dropped.
    while (this.prepareRestart() > 0);
    this.risen.clear();
    this.restarted = this.dueUpTo = this.epochs = 0;
    this.rings?.startRound();
  }

  prepare(): number {
    return this.prepareRestart() || (this.rings?.prepare() ?? 0);
  }

  sweptDensely(): void {
    this.rings?.noteAll();
  }

  endEpoch(): void {
    if (++this.epochs % EPOCHS_BETWEEN_RINGS === 0) this.review();
  }

  review(): void {
    this.rings?.startPass();
  }

  private prepareRestart(): number {
    if (this.restarted === this.dueUpTo) return 0;
    const node = this.risen.members[this.restarted++];
    if (this.workspace.graph.hasNode(node)) this.restart(node);
    return RESTART_COST * (this.kernel.links.degree[node] + 1);
  }
}
