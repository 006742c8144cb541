import type { Job } from '../../engine/job.js';
import type { Kernel } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import type { TypedArray } from '../../graph/typed-arrays.js';
import { Centralities } from './centralities.js';
import { Contest } from './contest.js';
import { EXACT, JobKernel, type Outcome } from './job-kernel.js';
import type { NonBacktrackingTypes } from './params.js';
import { summaryOf } from './summary.js';

/** For an undirected graph. The messages are not stored: they follow from the centralities at their two ends. */
export class NonBacktrackingKernel extends JobKernel implements Kernel<NonBacktrackingTypes> {
  readonly messages: Column;
  readonly savedNodeColumns: readonly Column<TypedArray>[];

  private readonly centralities: Centralities;
  private readonly contest: Contest;
  /** True from the restoring of a complete result until an edge changes. */
  private isResting = false;

  constructor(workspace: Workspace) {
    super(workspace);
    this.messages = workspace.slotColumn(0);
    this.centralities = new Centralities(workspace);
    this.contest = new Contest(workspace, this.centralities);
    this.savedNodeColumns = [this.centralities.values, this.centralities.remoteness, this.contest.leads];
  }

  measure(node: number, row: Float64Array): void {
    row[0] = this.shareOf(node) * this.centralities.values.values[node];
  }

  summarize(): NonBacktrackingTypes['summary'] {
    return summaryOf(this.contest.eigenvalue);
  }

  decodeMessage(slot: number): number {
    const sender = this.links.neighbor[slot];
    const receiver = this.links.neighbor[this.links.reverse[slot]];
    return this.shareOf(sender) * this.centralities.message(sender, receiver, this.contest.eigenvalue);
  }

  nodeAdded(node: number): void {
    this.centralities.values.values[node] = 0;
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.isResting = false;
    this.contest.edgeAdded(node, other, slot);
  }

  edgeRemoved(node: number, other: number): void {
    this.isResting = false;
    this.contest.edgeRemoved(node, other);
  }

  override startRound(): void {
    this.workspace.graph.components.refresh();
    super.startRound();
  }

  save(): Float64Array {
    return Float64Array.of(Number(this.isSolved), this.contest.eigenvalue, this.contest.leaderCount);
  }

  restore([isSolved, eigenvalue, leaderCount]: Float64Array): void {
    this.isResting = isSolved === 1;
    this.contest.eigenvalue = eigenvalue;
    this.contest.leaderCount = leaderCount;
  }

  protected get isStale(): boolean {
    return !this.isResting && this.contest.hasWork;
  }

  protected get outcome(): Outcome {
    return this.contest.weakest ?? EXACT;
  }

  protected solve(): Job {
    return this.contest.run();
  }

  /** Components that tie for the lead share alike. */
  private shareOf(node: number): number {
    return this.contest.leads.values[node] === 1 ? 1 / Math.sqrt(this.contest.leaderCount) : 0;
  }
}
