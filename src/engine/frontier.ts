import type { Adjacency } from '../graph/adjacency.js';
import type { Column } from '../graph/column.js';
import { withRoom } from '../graph/typed-arrays.js';
import { prefetch } from './prefetch.js';
import { ResidualQueue } from './residual-queue.js';

/** A turn through the queue costs about as much as scanning this many nodes in a sweep. */
const NODES_PER_QUEUED_TO_SWEEP = 32;
/** Costly messages stay longer with the queue: a sweep answers small changes too, and so computes more of them. */
const NODES_PER_COSTLY_TO_SWEEP = 2;
/** Well apart from the above, so that the mode does not flip at every turn. */
const NODES_PER_ACTIVE_TO_QUEUE = 128;
/** However small the graph, sweeps need more active nodes than the first to start, and end at the second. */
const SMALLEST_SWEEP = 16;
const SMALLEST_CONTINUED_SWEEP = 4;
/** The residual of a node that was edited: as much as a probability can change. */
export const WOKEN = 1;

/**
 * The nodes that have changes to pass on.
 *
 * `pending[node]` sums the changes that have reached a node since it last sent its messages, so small changes add up,
 * over time and over neighbours. A node is active while that sum exceeds the tolerance. Few active nodes wait in the
 * queue; when there are many, the queue stands empty and sweeps find them in `pending`.
 */
export class Frontier {
  isSweeping = false;
  /** True if a message costs far more than a turn through the queue. */
  hasCostlyMessages = false;
  /** The largest residual seen in this round that was too small to pass on. */
  leftover = 0;
  readonly queue: ResidualQueue;
  private active = new Int32Array(16);

  constructor(
    readonly pending: Column<Float32Array>,
    ranks: Column<Uint8Array>,
    public links: Adjacency,
    public tolerance: number,
  ) {
    this.queue = new ResidualQueue(ranks);
  }

  get isEmpty(): boolean {
    return !this.isSweeping && this.queue.size === 0;
  }

  wake(node: number): void {
    this.pending.set(node, Math.max(this.pending.values[node], 0) + WOKEN);
    if (this.isSweeping) return;
    this.offer(node);
    this.sweepIfCrowded();
  }

  /** Wakes every index below the node limit. */
  wakeAll(): void {
    this.startSweeping();
    this.pending.values.fill(WOKEN, 0, this.links.nodeLimit);
  }

  /** Queues the node if it is active. */
  offer(node: number): void {
    const residual = this.pending.values[node];
    if (residual > this.tolerance) this.queue.add(node, residual, this.links.degree[node]);
    else if (residual > this.leftover) this.leftover = residual;
  }

  /** Queues the active ones among the first `count` of these nodes and their receivers. */
  offerAround(nodes: Int32Array, count: number): void {
    const { start, degree, neighbor } = this.links;
    const { tolerance } = this;
    const pending = this.pending.values;
    let { leftover, active } = this;
    let activeCount = 0;
    for (let at = 0; at < count; at++) {
      const sender = nodes[at];
      this.offer(sender);
      const first = start[sender];
      const end = first + degree[sender];
      if (activeCount + end - first > active.length) active = this.active = withRoom(active, activeCount + end - first);
      for (let slot = first; slot < end; slot++) {
        const node = neighbor[slot];
        const residual = pending[node];
        if (residual > tolerance) active[activeCount++] = node;
        else if (residual > leftover) leftover = residual;
      }
    }
    this.leftover = Math.max(this.leftover, leftover);
    if (count > 1) {
      prefetch(degree, active, activeCount);
      prefetch(this.queue.ranks.values, active, activeCount);
    }
    for (let at = 0; at < activeCount; at++) this.offer(active[at]);
  }

  sweepIfCrowded(): void {
    const { size } = this.queue;
    const nodesPerQueued = this.hasCostlyMessages ? NODES_PER_COSTLY_TO_SWEEP : NODES_PER_QUEUED_TO_SWEEP;
    if (size > SMALLEST_SWEEP && size * nodesPerQueued > this.links.nodeLimit) this.startSweeping();
  }

  startSweeping(): void {
    this.queue.clear();
    this.isSweeping = true;
  }

  hasMoreActiveThan(count: number): boolean {
    const { tolerance } = this;
    const pending = this.pending.values;
    let active = 0;
    for (let node = 0, end = this.links.nodeLimit; node < end; node++) {
      if (pending[node] > tolerance && ++active > count) return true;
    }
    return false;
  }

  /** Call between sweeps. */
  queueIfSparse(): void {
    const { nodeLimit } = this.links;
    if (this.hasMoreActiveThan(Math.max(SMALLEST_CONTINUED_SWEEP, nodeLimit / NODES_PER_ACTIVE_TO_QUEUE))) return;
    this.isSweeping = false;
    for (let node = 0; node < nodeLimit; node++) this.offer(node);
  }

  /** The sum and the largest of the residuals of active nodes. */
  residuals(): { total: number; largest: number } {
    const pending = this.pending.values;
    const queued = this.isSweeping ? undefined : this.queue.nodes();
    let total = 0;
    let largest = 0;
    for (let at = 0, end = queued?.length ?? this.links.nodeLimit; at < end; at++) {
      const residual = pending[queued === undefined ? at : queued[at]];
      if (residual > this.tolerance) total += residual;
      if (residual > largest) largest = residual;
    }
    return { total, largest: Math.min(largest, Number.MAX_VALUE) };
  }
}
