import type { Column } from '../graph/column.js';
import type { BulkRule, Kernel } from './model.js';
import type { Workspace } from './workspace.js';

/** Few enough that their messages are still in the nearest cache when the kernel comes to them. */
const NODES_PER_BLOCK = 128;

/**
 * Sweeps for when most of the graph is active.
 *
 * To report its changes, a sender must read each old message and its receiver's residual, from all over memory, and
 * wait for both. Here it only writes, and each receiver finds the changes itself, against a copy that lies in sweep
 * order. That is about three times as fast for each message, but every node must be looked at.
 */
export class DenseSweeps {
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
    this.seen.values.set(kernel.messages.values);
  }

  /** Sweeps the next block of nodes, from `first` on. Returns the node after it. */
  sweepBlock(first: number): number {
    const end = Math.min(first + NODES_PER_BLOCK, this.kernel.links.nodeLimit);
    const count = this.collect(first, end);
    const { degree } = this.kernel.links;
    const pending = this.workspace.pending.values;
    let messages = 0;
    for (let at = 0; at < count; at++) {
      const node = this.block[at];
      pending[node] = 0;
      messages += degree[node];
      this.workspace.unmeasured.add(node);
    }
    this.rule.sendAll(this.block, count);
    this.workspace.messageUpdates += messages;
    this.activeCount += count;
    return end;
  }

  /** Returns whether more than this share of the nodes was active in the sweep. */
  endSweep(share: number): boolean {
    const isDense = this.activeCount > share * this.kernel.links.nodeLimit;
    this.activeCount = 0;
    return isDense;
  }

  /** Leaves every change in the residuals, as if the senders had reported it. */
  finish(): void {
    const { nodeLimit } = this.kernel.links;
    for (let first = 0; first < nodeLimit; first += NODES_PER_BLOCK) {
      this.collect(first, Math.min(first + NODES_PER_BLOCK, nodeLimit));
    }
    this.workspace.free(this.seen);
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
}
