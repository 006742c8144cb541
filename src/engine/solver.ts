import type { GraphStore } from '../graph/store.js';
import { PIECE, spend } from './job.js';
import type { Kernel } from './kernel.js';
import { Ledger } from './ledger.js';
import type { Model, ModelTypes } from './model.js';
import { Scheduler } from './scheduler.js';
import type { Settings } from './settings.js';
import type { Status } from './status.js';
import { Workspace } from './workspace.js';

/** A piece of work takes well under a millisecond, so that time slices end promptly. */
const NUMBERS_PER_PIECE = 8192;
/** A message over a wider neighbourhood is a sum of many terms. */
const LOOP_MESSAGE_COST = 64;

/** One kernel, from its cold start on, with the scheduler and the ledger that serve it. */
export class Solver<Types extends ModelTypes> {
  readonly workspace: Workspace;
  readonly kernel: Kernel<Types>;
  readonly ledger: Ledger;
  readonly scheduler: Scheduler;
  private readonly piece: number;
  private isPrepared = false;
  private isReviewed = false;

  constructor(graph: GraphStore, model: Model<Types>, params: Types['params'], settings: Settings) {
    this.workspace = new Workspace(graph, settings);
    this.kernel = model.createKernel(this.workspace, params);
    this.scheduler = new Scheduler(this.workspace, this.kernel);
    this.ledger = new Ledger(this.workspace, this.kernel);
    const { messages, messageCost = Math.max(1, messages.width) } = this.kernel;
    this.piece = Math.ceil(NUMBERS_PER_PIECE / messageCost / (settings.loops > 2 ? LOOP_MESSAGE_COST : 1));
    this.workspace.wakeAll();
  }

  /** How many nodes wait to be measured, or undefined while the kernel prepares. */
  get backlog(): number | undefined {
    return this.isPrepared ? this.workspace.unmeasured.size : undefined;
  }

  observe(node: number, evidence: Types['evidence'] | undefined): void {
    this.workspace.graph.links.keepNode(node);
    this.kernel.observe?.(node, evidence);
    this.kernel.policy?.nodeChanged?.(node);
    this.touch(node);
  }

  nodeAdded(node: number): void {
    this.kernel.nodeAdded?.(node);
    this.touch(node);
  }

  nodeRemoved(node: number): void {
    this.kernel.nodeRemoved?.(node);
    this.ledger.nodeRemoved(node);
    this.workspace.hubs?.forget(node);
    this.workspace.pending.values[node] = 0;
  }

  edgeAdded(node: number, other: number, slot: number): void {
    const { hubs, graph } = this.workspace;
    this.kernel.edgeAdded?.(node, other, slot);
    this.kernel.policy?.edgeAdded?.(slot);
    this.touch(node, hubs?.edgeAdded(node, slot));
    this.touch(other, hubs?.edgeAdded(other, graph.links.reverse[slot]));
  }

  edgeChanging(slot: number): void {
    const { neighbor, reverse } = this.workspace.graph.links;
    this.workspace.hubs?.edgeChanging(neighbor[reverse[slot]], slot);
    this.workspace.hubs?.edgeChanging(neighbor[slot], reverse[slot]);
  }

  edgeRemoved(node: number, other: number, weight: number): void {
    this.kernel.edgeRemoved?.(node, other, weight);
    for (const end of [node, other]) {
      this.kernel.policy?.edgeRemoved?.(end);
      this.touch(end, this.workspace.hubs?.edgeRemoved(end));
    }
  }

  /** Returns whether the weight matters. */
  weightChanged(node: number, other: number, slot: number, oldWeight: number): boolean {
    if (!this.kernel.weightChanged?.(node, other, slot, oldWeight)) return false;
    const { hubs, graph } = this.workspace;
    for (const end of [node, other]) {
      this.kernel.policy?.nodeChanged?.(end);
      this.touch(end, hubs?.weightChanged(end, end === node ? slot : graph.links.reverse[slot]));
    }
    return true;
  }

  takeEdits(): void {
    this.isReviewed = false;
    this.scheduler.takeEdits();
    this.kernel.policy?.startRound?.();
    this.kernel.startRound?.();
  }

  /** Does one piece of work. Returns true once the round is complete and measured. */
  advance(): boolean {
    if (!this.prepare()) return false;
    if (this.scheduler.hasWork) {
      this.isReviewed = false;
      this.scheduler.run(this.piece);
    } else if (!this.ledger.isCurrent) {
      this.ledger.measure(this.piece);
    } else if (!this.isReviewed && !this.scheduler.hasGivenUp) {
      this.isReviewed = true;
      this.kernel.review?.(this.ledger.totals());
      this.kernel.policy?.review?.();
    } else {
      return spend(PIECE, () => this.kernel.refine?.() ?? 0) === 0;
    }
    return false;
  }

  /** Does one piece of the work that publishing in mid-round needs. Returns true once all is measured. */
  advanceMeasuring(): boolean {
    return this.prepare() && this.ledger.measureEarly(this.piece);
  }

  /** Reads off the results, and closes the round if it is complete. */
  conclude(isComplete: boolean): { summary: Types['summary']; status: Omit<Status, 'messageUpdates'> } {
    const totals = this.ledger.totals();
    const summary = this.kernel.summarize(totals);
    const status = { ...this.scheduler.status(), ...this.kernel.report?.(totals) };
    if (isComplete) this.scheduler.endRound();
    return { summary, status: isComplete ? status : { ...status, state: 'running' } };
  }

  /**
   * Wakes an edited node. A hub whose total has taken the edit in keeps that total. The node is measured even if no
   * sweep has come by, so that a publication in mid-round has every node.
   */
  private touch(node: number, isInTotal = false): void {
    if (isInTotal) this.workspace.frontier.wake(node);
    else this.workspace.wake(node);
    this.workspace.remeasure(node);
  }

  private prepare(): boolean {
    const { kernel } = this;
    const spent = spend(PIECE, () => (kernel.isOutgrown ? 0 : kernel.prepare?.() || (kernel.policy?.prepare() ?? 0)));
    this.isPrepared = spent < PIECE && !kernel.isOutgrown;
    this.isReviewed &&= spent === 0;
    return this.isPrepared;
  }
}
