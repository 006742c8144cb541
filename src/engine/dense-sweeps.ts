import type { Column } from '../graph/column.js';
import type { BulkRule, Kernel } from './model.js';
import type { Workspace } from './workspace.js';

/** Few enough that their messages are still in the nearest cache when the kernel comes to them. */
const NODES_PER_BLOCK = 128;
/** The share of nodes that must be active for another sweep of this kind. */
const LEAST_ACTIVE = 1 / 8;

/**
 * Sweeps for when most of the graph is active.
 *
 * To report its changes, a sender must read each old message and its receiver's residual, from all over memory, and
 * wait for both. Here it only writes, and each receiver finds the changes itself, against a copy that lies in sweep
 * order. That is about three times as fast for each message, but every node must be looked at.
 *
 * The first pass makes the copy, unless every node will send anyway. The last only moves what has arrived into the
 * residuals, and leaves them as if the senders had reported.
 */
export class DenseSweeps {
  pass: 'copy' | 'send' | 'collect' | 'done';
  private activeCount = 0;
  /** The messages as their receivers last saw them. */
  private readonly seen: Column;
  private readonly block = new Int32Array(NODES_PER_BLOCK);

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
    private readonly rule: BulkRule,
  ) {
    this.seen = workspace.slotColumn();
    this.pass = workspace.frontier.hasMoreActiveThan(workspace.graph.ids.size - 1) ? 'send' : 'copy';
  }

  /** Takes the pass through one block of nodes, from `first` on. Returns the node after it. */
  advance(first: number): number {
    const end = Math.min(first + NODES_PER_BLOCK, this.kernel.links.nodeLimit);
    if (this.pass === 'copy') this.copy(first, end);
    else if (this.pass === 'send') this.send(this.collect(first, end));
    else this.collect(first, end);
    return end;
  }

  endPass(mayGoOn: boolean): void {
    const isDense = this.pass === 'copy' || this.activeCount > LEAST_ACTIVE * this.kernel.links.nodeLimit;
    this.activeCount = 0;
    if (this.pass !== 'collect') {
      this.pass = isDense && mayGoOn ? 'send' : 'collect';
    } else {
      this.pass = 'done';
      this.workspace.free(this.seen);
    }
  }

  /** Ends at once, wherever the pass stands. */
  finish(): void {
    const hasSent = this.pass !== 'copy';
    this.pass = 'collect';
    if (hasSent) for (let node = 0; node < this.kernel.links.nodeLimit;) node = this.advance(node);
    this.endPass(false);
  }

  private copy(first: number, end: number): void {
    const { start, degree } = this.kernel.links;
    const messages = this.kernel.messages.values;
    const seen = this.seen.values;
    for (let node = first; node < end; node++) {
      for (let slot = start[node], last = slot + degree[node]; slot < last; slot++) seen[slot] = messages[slot];
    }
  }

  /** Adds what has arrived to the residuals, and lists the active nodes in `block`. Returns how many there are. */
  private collect(first: number, end: number): number {
    const { start, degree } = this.kernel.links;
    const { tolerance } = this.workspace.settings;
    const { influence } = this.rule;
    const { block } = this;
    const messages = this.kernel.messages.values;
    const pending = this.workspace.pending.values;
    const seen = this.seen.values;
    let count = 0;
    for (let node = first; node < end; node++) {
      let change = 0;
      for (let slot = start[node], last = slot + degree[node]; slot < last; slot++) {
        const message = messages[slot];
        change += Math.abs(message - seen[slot]);
        seen[slot] = message;
      }
      pending[node] += influence * change;
      if (pending[node] > tolerance) block[count++] = node;
    }
    return count;
  }

  private send(count: number): void {
    const { block, workspace } = this;
    const { degree } = this.kernel.links;
    const pending = workspace.pending.values;
    let messages = 0;
    for (let at = 0; at < count; at++) {
      const node = block[at];
      pending[node] = 0;
      messages += degree[node];
      workspace.unmeasured.add(node);
    }
    this.rule.sendAll(block, count);
    workspace.messageUpdates += messages;
    this.activeCount += count;
  }
}
