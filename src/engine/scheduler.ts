import { IndexSet } from '../graph/index-set.js';
import { Damper } from './damper.js';
import type { Frontier } from './frontier.js';
import type { Kernel, Sweeps } from './kernel.js';
import { prefetch } from './prefetch.js';
import { Progress } from './progress.js';
import { LARGEST_BATCH, ReadAhead } from './read-ahead.js';
import type { Status } from './status.js';
import { SweepOrder } from './sweep-order.js';
import type { Workspace } from './workspace.js';

/** Small regions are cheap, so they get more than one pass to an epoch. */
const SMALLEST_EPOCH = 1000;
/** What skipping an inactive node costs, in messages. */
const SKIP_COST = 0.125;

/** Works off the frontier: largest residual first while it is small, and in sweeps while it is large. */
export class Scheduler {
  private readonly frontier: Frontier;
  private readonly damper: Damper;
  private readonly order: SweepOrder;
  private readonly readAhead: ReadAhead;
  private progress: Progress;
  private dense: Sweeps | undefined;
  private cursor = 0;
  private readonly batch = new Int32Array(LARGEST_BATCH);
  /** The nodes visited in this round, and what one pass over them costs: the length of an epoch. */
  private readonly reached = new IndexSet();
  private reachedCost = 0;
  private epochCost = 0;
  /** Nodes to visit ahead of the queue. */
  private overdue: number[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
  ) {
    this.frontier = workspace.frontier;
    this.frontier.links = kernel.links;
    this.frontier.hasCostlyMessages = kernel.messages.width > 1 && workspace.hubs !== undefined;
    this.damper = new Damper(workspace, kernel);
    this.order = new SweepOrder(kernel.links);
    this.readAhead = new ReadAhead(workspace, kernel);
    this.progress = this.startProgress();
  }

  get hasWork(): boolean {
    return !this.frontier.isEmpty && !this.hasGivenUp;
  }

  get hasGivenUp(): boolean {
    return this.progress.failure !== undefined && !this.frontier.isEmpty;
  }

  /** False during dense sweeps, which leave changes out of the residuals. */
  get hasWholeResiduals(): boolean {
    return this.dense === undefined;
  }

  private get isPlain(): boolean {
    return this.progress.damping === 0 && this.order.nodes === undefined;
  }

  status(): Omit<Status, 'messageUpdates'> {
    const { frontier, progress } = this;
    const residual = frontier.isEmpty ? frontier.leftover : frontier.residuals().largest;
    const damping = progress.damping > 0 ? { damping: progress.damping } : {};
    if (this.hasGivenUp) return { state: 'unconverged', residual, cause: progress.failure, ...damping };
    return { state: frontier.isEmpty ? 'settled' : 'running', residual, ...damping };
  }

  takeEdits(): void {
    if (this.kernel.updater.sweeper === undefined) this.leaveDenseSweeps();
    this.progress.renew();
  }

  /** Nodes that were given up stay on the frontier, and the next round tries them again. */
  endRound(): void {
    this.leaveDenseSweeps();
    this.progress = this.startProgress();
    this.order.reset();
    this.reached.clear();
    this.frontier.leftover = this.reachedCost = this.epochCost = this.cursor = 0;
    this.overdue = [];
    this.workspace.hubs?.resume();
  }

  /** Computes about `budget` messages. Where it stops never depends on the clock, so results are repeatable. */
  run(budget: number): void {
    for (let left = budget; left > 0 && this.hasWork;) {
      left -= this.frontier.isSweeping ? this.sweep(left) : this.drainQueue();
    }
    if (this.frontier.isEmpty) this.progress.forgetResiduals();
  }

  private startProgress(): Progress {
    const { settings } = this.workspace;
    return new Progress(this.kernel.policy?.forbidsDamping ? { ...settings, damping: 0 } : settings);
  }

  private drainQueue(): number {
    const { frontier, batch } = this;
    const count = this.takeBatch();
    if (count > 1) this.prefetchBatch(count);
    let spent = count + 1;
    let visited = 0;
    for (let at = 0; at < count; at++) {
      const node = batch[at];
      if (frontier.pending.values[node] <= frontier.tolerance) continue;
      spent += this.visit(node);
      batch[visited++] = node;
    }
    frontier.offerAround(batch, visited);
    frontier.sweepIfCrowded();
    this.endEpochIfDue();
    return spent;
  }

  /** Where memory is the bottleneck, takes several nodes at once: too few of the queue to upset its order. */
  private takeBatch(): number {
    const { queue } = this.frontier;
    const count = this.readAhead.isWorthwhile ? Math.min(LARGEST_BATCH, 1 + (queue.size >> 1)) : 1;
    let taken = 0;
    for (let left = count; left > 0 && !this.frontier.isSweeping; left--) {
      const node = this.overdue.pop() ?? queue.take();
      if (!this.isAbsorbed(node)) this.batch[taken++] = node;
    }
    return taken;
  }

  private prefetchBatch(count: number): void {
    this.readAhead.forUpdating(this.batch, count);
    for (const set of [this.reached, this.workspace.unmeasured]) {
      set.reserve(this.kernel.links.nodeLimit);
      prefetch(set.flags, this.batch, count);
    }
  }

  private sweep(budget: number): number {
    if (this.order.searchOn(budget)) return budget;
    if (this.cursor === 0) this.dense ??= this.startDenseSweeps();
    return this.dense === undefined ? this.sweepActive(budget) : this.sweepDensely(this.dense);
  }

  private startDenseSweeps(): Sweeps | undefined {
    return this.isPlain ? this.kernel.updater.sweeper?.startSweeps(this.workspace, this.kernel) : undefined;
  }

  private leaveDenseSweeps(): void {
    this.dense?.abandon();
    this.dense = undefined;
  }

  private sweepDensely(dense: Sweeps): number {
    const { nodeLimit, edgeCount } = this.kernel.links;
    const first = this.cursor;
    const before = this.workspace.messageUpdates;
    this.cursor = dense.advance(first);
    const spent = this.workspace.messageUpdates - before + this.cursor - first;
    this.epochCost += spent;
    this.reachedCost = Math.max(this.reachedCost, 2 * edgeCount + nodeLimit);
    if (this.cursor === nodeLimit) {
      if (!dense.endPass(!this.isPlain)) this.dense = undefined;
      this.endSweep();
    }
    return spent;
  }

  private sweepActive(budget: number): number {
    const { tolerance } = this.frontier;
    const pending = this.frontier.pending.values;
    const order = this.order.nodes;
    const end = order?.length ?? this.kernel.links.nodeLimit;
    let fetchedUpTo = order === undefined && this.readAhead.isWorthwhile ? this.cursor : end;
    let { cursor } = this;
    let spent = 0;
    for (; cursor < end && spent < budget; cursor++) {
      if (cursor === fetchedUpTo) fetchedUpTo = this.readAhead.forSweeping(cursor);
      const node = order === undefined ? cursor : order[cursor];
      spent += pending[node] > tolerance && !this.isAbsorbed(node) ? this.visit(node) : SKIP_COST;
    }
    this.cursor = cursor;
    if (cursor >= end) this.endSweep();
    return spent;
  }

  private endSweep(): void {
    this.cursor = 0;
    this.order.endSweep();
    this.kernel.afterSweep?.();
    if (this.dense === undefined) this.frontier.queueIfSparse();
    this.endEpochIfDue();
  }

  /** Whether the node is a hub that has taken its changes in without sending everything again. */
  private isAbsorbed(node: number): boolean {
    const { workspace } = this;
    if (!workspace.hubs?.absorbs(node)) return false;
    workspace.unmeasured.add(node);
    return true;
  }

  /** Returns the cost. */
  private visit(node: number): number {
    const { workspace } = this;
    const { damping } = this.progress;
    const degree = this.kernel.links.degree[node];
    // A propagator tells the journal of just what it writes.
    if (workspace.hubs === undefined) this.kernel.links.keepAround(node);
    workspace.pending.set(node, 0);
    if (damping === 0) this.kernel.updater.update(node);
    else this.damper.update(node, damping);
    workspace.unmeasured.add(node);
    workspace.messageUpdates += degree;
    if (this.reached.add(node)) this.reachedCost += degree + 1;
    this.epochCost += degree + 1;
    return degree + 1;
  }

  private endEpochIfDue(): void {
    if (this.epochCost < this.reachedCost || this.epochCost < SMALLEST_EPOCH) return;
    this.epochCost = 0;
    this.kernel.policy?.endEpoch?.();
    this.progress.endEpoch(this.kernel.mayOscillate ? this.frontier.residuals().total : undefined);
    // An oscillation would keep the head of the queue to itself, and starve the parts that can settle.
    if (this.progress.hasStalled) this.overdue = this.frontier.queue.nodes();
  }
}
