import type { Kernel } from '../../engine/kernel.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';
import { BaseKernel } from './base-kernel.js';
import { LoopRule } from './loop-rule.js';
import type { Messages } from './messages.js';
import type { PairwiseParams, PairwiseTypes } from './types.js';

const WAKE_COST = 8;

/** Loop-corrected messages: keeps the factors, the neighbourhoods and the exact zeros in step. */
export class PairwiseLoopKernel extends BaseKernel implements Kernel<PairwiseTypes> {
  readonly updater: LoopRule;
  readonly links: Adjacency;
  readonly messages: Column;

  protected readonly rows: Messages;
  private readonly rule: LoopRule;
  /** One end of each edge with a new table. Every neighbourhood that holds the edge is this node's or a member's. */
  private readonly endsOfNewTables = new IndexSet();

  constructor(workspace: Workspace, params: PairwiseParams) {
    super(workspace, params);
    this.updater = this.rule = new LoopRule(workspace, this.factors, this.zeros);
    this.links = this.rule.links;
    this.messages = this.rule.messages;
    this.rows = this.rule.rows;
  }

  override report(totals: Float64Array): Partial<Status> {
    return { ...super.report(totals), ...this.rule.report() };
  }

  override nodeAdded(node: number): void {
    super.nodeAdded(node);
    this.rule.nodeAdded(node);
  }

  override nodeRemoved(node: number): void {
    super.nodeRemoved(node);
    this.rule.nodeRemoved(node);
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.factors.edgeChanged(node, slot);
    this.rule.edgeAdded(node, other, slot);
  }

  edgeRemoved(node: number, other: number, weight: number): void {
    this.rule.edgeRemoved(node, other, weight);
  }

  prepare(): number {
    return this.factors.prepare() || this.rule.prepare() || this.wakeAroundNewTable() || this.zeros.prepare();
  }

  /** Which cycles a node can afford depends on the numbers of states around it, so a new kernel has to judge again. */
  statesChanged(): void {
    this.factors.isOutgrown = true;
  }

  tableBound(slot: number): void {
    const { neighbor, reverse, degree } = this.workspace.graph.links;
    const [one, other] = [neighbor[slot], neighbor[reverse[slot]]];
    this.endsOfNewTables.add(degree[one] < degree[other] ? one : other);
  }

  lift(sender: number, slot: number): boolean {
    const row = this.liftedRow(sender, slot);
    if (row === undefined) return false;
    this.replaceMessage(slot, row);
    return true;
  }

  private wakeAroundNewTable(): number {
    if (this.endsOfNewTables.size === 0) return 0;
    const { start, degree, neighbor } = this.links;
    const node = this.endsOfNewTables.pop();
    for (const member of [node, ...neighbor.subarray(start[node], start[node] + degree[node])]) {
      this.workspace.wake(member);
      this.zeros.suspect(member);
    }
    return WAKE_COST * (degree[node] + 1);
  }
}
