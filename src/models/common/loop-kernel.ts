import { STEP, type Job } from '../../engine/job.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { Neighborhoods, type NeighborhoodRules } from '../../graph/neighborhoods/neighborhoods.js';

/** What it costs to take up a node, however little there is to compile. */
const COMPILE_COST = 200;

/**
 * What all loop-corrected kernels share: messages between each node and the members of its neighbourhood, which
 * follow the graph. A kernel that overrides a hook calls this one too.
 */
export abstract class LoopKernel {
  readonly links: Adjacency;
  readonly messages: Column;
  protected readonly neighborhoods: Neighborhoods;
  private unfinished: { node: number; steps: Job } | undefined;

  constructor(
    protected readonly workspace: Workspace,
    messageWidth: number,
    rules: NeighborhoodRules,
  ) {
    const { graph, settings } = workspace;
    this.neighborhoods = new Neighborhoods(graph, settings.loops, rules, (slot) => this.startMessage(slot));
    this.links = this.neighborhoods.links;
    this.messages = this.links.slotColumn(messageWidth);
  }

  /** Writes the first value of a new message. Neighbourhoods cannot be read at this time. */
  protected abstract startMessage(slot: number): void;

  /**
   * Renews whatever the kernel derives from the node's neighbourhood and cavities, one of which has changed. All
   * neighbourhoods are current, and the node is woken afterwards. Returns the cost.
   * Where that may be very high, return a job; it is dropped if the node changes again.
   */
  protected abstract compile(node: number): number | Job;

  nodeAdded(node: number): void {
    this.neighborhoods.nodeAdded(node);
  }

  nodeRemoved(node: number): void {
    this.neighborhoods.nodeRemoved(node);
  }

  // Neighbourhoods need only the two ends. The full signatures are for the kernels that override these.
  edgeAdded(node: number, other: number, slot: number): void;
  edgeAdded(node: number, other: number): void {
    this.neighborhoods.edgeAdded(node, other);
  }

  edgeRemoved(node: number, other: number, weight: number): void;
  edgeRemoved(node: number, other: number): void {
    this.neighborhoods.edgeRemoved(node, other);
  }

  weightChanged(node: number, other: number, slot: number, oldWeight: number): boolean;
  weightChanged(node: number, other: number): boolean {
    return this.neighborhoods.weightChanged(node, other);
  }

  prepare(): number {
    const { neighborhoods } = this;
    if (!neighborhoods.isCurrent) {
      neighborhoods.advance(STEP);
      return STEP;
    }
    return this.unfinished !== undefined || neighborhoods.changed.size > 0 ? COMPILE_COST + this.compileNext() : 0;
  }

  report(): Partial<Status> {
    return { fallbacks: this.neighborhoods.fallbacks };
  }

  protected receiverAt(slot: number): number {
    return this.links.neighbor[this.links.reverse[slot]];
  }

  /** Has every node compiled again, in slices. */
  protected recompileAll(): void {
    this.workspace.forEachNode((node) => this.neighborhoods.changed.add(node));
  }

  private compileNext(): number {
    const { workspace, unfinished } = this;
    const { changed } = this.neighborhoods;
    const node = unfinished?.node ?? changed.pop();
    this.unfinished = undefined;
    if (changed.has(node) || !workspace.graph.ids.isAlive(node)) return 0;
    const steps = unfinished?.steps ?? this.compile(node);
    if (typeof steps !== 'number') {
      const next = steps.next();
      if (!next.done) {
        this.unfinished = { node, steps };
        return next.value;
      }
    }
    workspace.wake(node);
    workspace.remeasure(node);
    return typeof steps === 'number' ? steps : 0;
  }
}
