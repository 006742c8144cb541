import type { Column } from '../graph/column.js';
import { ChangeSample } from './change-sample.js';
import type { Kernel, Sweeper, Sweeps, Updater } from './kernel.js';
import type { Workspace } from './workspace.js';

/** Few enough that their messages are still in the nearest cache when the kernel comes to them. */
const NODES_PER_BLOCK = 256;
/** On a smaller graph the scheduler's own sweeps take no time worth saving. */
export const FEWEST_NODES = 2048;
/** With a smaller budget no round would reach the end of the passes, even from messages that stand still. */
const FEWEST_SWEEPS = 4;
/** The share of nodes that must be active at the start. */
const LEAST_ACTIVE = 1 / 6;
/** The next pass is the last if it would leave no more than this share of the nodes active. */
const MOST_LEFT_ACTIVE = 1 / 8;
/** Of what reaches a node in a sweep, about this share comes after its own turn and counts against the tolerance. */
const SHARE_LEFT_PENDING = 1 / 4;

/** What dense sweeps need of a model with one number to a message on the graph's own links. */
export interface DenseRule extends Sweeper {
  /** No unit of change in a message moves its receiver by more than this. */
  readonly influence: number;
  /**
   * Like `update` for the indices from `first` up to `end`, with or without a node, but it need not add to the
   * receivers' residuals, nor, if `isBlind`, touch residuals at all. It leaves the nodes that need more care to
   * `updater`. Returns how many messages were sent.
   */
  sendAll(first: number, end: number, isBlind: boolean, updater: Updater): number;
}

/** Gives undefined if too little of the graph is active. */
export function startDenseSweeps(workspace: Workspace, kernel: Kernel): Sweeps | undefined {
  const { frontier, graph, settings } = workspace;
  const { nodeLimit } = graph.links;
  if (nodeLimit < FEWEST_NODES || settings.maxSweeps < FEWEST_SWEEPS) return undefined;
  if (!frontier.hasMoreActiveThan(nodeLimit * LEAST_ACTIVE)) return undefined;
  return new DenseSweeps(workspace, kernel, kernel.updater.sweeper as DenseRule);
}

/**
 * Sweeps for when most of the graph is active.
 *
 * To report its changes, a sender must read each old message and its receiver's residual, from all over memory, and
 * wait for both. Here every node sends and only writes, which is several times as fast. There are three kinds of pass:
 *
 * 1. In blind passes all nodes stay active. A sample tells when the end is near, and a wrong guess costs only time.
 * 2. In the last pass each node first copies its incoming messages.
 * 3. Collecting then adds what has arrived since to the residuals, which are as if the senders had reported.
 */
class DenseSweeps implements Sweeps {
  private pass: 'blind' | 'last' | 'collecting' = 'blind';
  private readonly sample: ChangeSample;
  /** The messages as their receivers saw them in the last pass. */
  private seen: Column | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
    private readonly rule: DenseRule,
  ) {
    this.sample = new ChangeSample(kernel);
    kernel.links.journal.keepAll();
    workspace.hubs?.suspend();
    // This also puts the nodes that were edited back in the order of memory.
    workspace.remeasureAll();
  }

  /** Takes the pass through one block of nodes, from `first` on. Returns the node after it. */
  advance(first: number): number {
    const end = Math.min(first + NODES_PER_BLOCK, this.kernel.links.nodeLimit);
    if (this.pass === 'collecting') this.collect(first, end);
    else this.send(first, end);
    return end;
  }

  /** Returns whether another pass follows. `mustEnd` makes it the last. */
  endPass(mustEnd: boolean): boolean {
    if (this.pass === 'collecting') {
      this.freeCopy();
      this.kernel.policy?.sweptDensely?.();
      return false;
    }
    if (this.pass === 'last') {
      this.pass = 'collecting';
    } else {
      this.sample.take();
      this.keepAllActive();
      const smallestActive = this.workspace.settings.tolerance / (this.rule.influence * SHARE_LEFT_PENDING);
      if (mustEnd || this.sample.shareAbove(smallestActive) <= MOST_LEFT_ACTIVE) this.pass = 'last';
    }
    return true;
  }

  /** Ends at once, wherever the pass stands. Every node must then send again. */
  abandon(): void {
    this.keepAllActive();
    this.freeCopy();
  }

  private send(first: number, end: number): void {
    const { workspace } = this;
    if (this.pass === 'last') {
      this.copy(first, end);
      workspace.pending.values.fill(0, first, end);
    }
    workspace.messageUpdates += this.rule.sendAll(first, end, this.pass === 'blind', this.kernel.updater);
    if (workspace.unmeasured.size === this.kernel.links.nodeLimit) return;
    for (let node = first; node < end; node++) workspace.remeasure(node);
  }

  /** Gives every node the largest residual of the sample, in place of those that nobody has reported. */
  private keepAllActive(): void {
    const { pending, settings } = this.workspace;
    const residual = Math.max(this.rule.influence * this.sample.largest, 2 * settings.tolerance);
    pending.values.fill(residual, 0, this.kernel.links.nodeLimit);
  }

  private copy(first: number, end: number): void {
    const { start, degree } = this.kernel.links;
    const messages = this.kernel.messages.values;
    const seen = this.copyOfMessages();
    for (let node = first; node < end;) {
      // Blocks that lie end to end go in one loop.
      const firstSlot = start[node];
      let endSlot = firstSlot;
      while (node < end && start[node] === endSlot) endSlot += degree[node++];
      for (let slot = firstSlot; slot < endSlot; slot++) seen[slot] = messages[slot];
    }
  }

  private collect(first: number, end: number): void {
    const { start, degree } = this.kernel.links;
    const { influence } = this.rule;
    const messages = this.kernel.messages.values;
    const pending = this.workspace.pending.values;
    const seen = this.copyOfMessages();
    for (let node = first; node < end; node++) {
      let change = 0;
      for (let slot = start[node], last = slot + degree[node]; slot < last; slot++) {
        change += Math.abs(messages[slot] - seen[slot]);
      }
      pending[node] += influence * change;
    }
  }

  private copyOfMessages(): Float64Array {
    return (this.seen ??= this.workspace.slotColumn()).values;
  }

  private freeCopy(): void {
    if (this.seen !== undefined) this.workspace.free(this.seen);
  }
}
