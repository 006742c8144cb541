import { FEWEST_NODES } from '../../engine/dense-sweeps.js';
import type { Sweeps } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';

/** The share of nodes that must be active at the start, since all are measured again at the end. */
const LEAST_ACTIVE_TO_START = 1 / 8;
/** With fewer, the scheduler goes back to its queue. */
const LEAST_ACTIVE_TO_GO_ON = 1 / 128;
/** A step takes nodes until their messages hold about this many numbers. */
const NUMBERS_PER_STEP = 8192;

/** A model's own loop over the active nodes. */
export interface ActiveRule {
  /**
   * Visits each node from `first` up to `end` that is active when its turn comes: clears its residual, and does what
   * `Updater.update` does. Neither the journal nor any hub need hear of it. Returns how many messages were sent.
   */
  sendActive(first: number, end: number): number;
  /** True if the rule has lost its speed, so that the sweeps should end with this pass, and start anew. */
  readonly isSpent?: boolean;
  /** The sweeps are over. */
  release?(): void;
}

export function isWorthSweeping({ frontier, graph }: Workspace): boolean {
  const { nodeLimit } = graph.links;
  return nodeLimit >= FEWEST_NODES && frontier.hasMoreActiveThan(nodeLimit * LEAST_ACTIVE_TO_START);
}

/**
 * The scheduler's sweeps, with the same visits in the same order, but with its bookkeeping done once for the whole
 * graph. That leaves a model free to run many nodes in one tight loop.
 */
export class ActiveSweeps implements Sweeps {
  constructor(
    private readonly workspace: Workspace,
    private readonly rule: ActiveRule,
    private readonly messageWidth: number,
  ) {
    workspace.journal.keepAll();
    workspace.hubs?.suspend();
    workspace.remeasureAll();
  }

  advance(first: number): number {
    const { workspace } = this;
    const { degree, nodeLimit } = workspace.graph.links;
    let end = first;
    for (let left = Math.ceil(NUMBERS_PER_STEP / this.messageWidth); left > 0 && end < nodeLimit;) {
      left -= degree[end++] + 1;
    }
    workspace.messageUpdates += this.rule.sendActive(first, end);
    // A publication in mid-round has measured some.
    if (workspace.unmeasured.size < nodeLimit) for (let node = first; node < end; node++) workspace.remeasure(node);
    return end;
  }

  endPass(mustEnd: boolean): boolean {
    const { frontier, graph } = this.workspace;
    const goesOn =
      !mustEnd && !this.rule.isSpent && frontier.hasMoreActiveThan(graph.links.nodeLimit * LEAST_ACTIVE_TO_GO_ON);
    if (!goesOn) this.abandon();
    return goesOn;
  }

  abandon(): void {
    this.rule.release?.();
  }
}
