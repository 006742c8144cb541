import { inSteps, type Job } from '../../../engine/job.js';
import type { Kernel } from '../../../engine/kernel.js';
import type { Workspace } from '../../../engine/workspace.js';
import type { Column } from '../../../graph/column.js';
import { ABSENT } from '../../../graph/ids.js';
import type { TypedArray } from '../../../graph/typed-arrays.js';
import { dot } from '../../common/vectors.js';
import { EXACT, JobKernel } from '../job-kernel.js';
import type { NonBacktrackingTypes } from '../params.js';
import { roundEigenvalue, summaryOf } from '../summary.js';
import { copyArcs, NO_ARC, type Arcs } from './arcs.js';
import { Cycles } from './cycles.js';
import { isDeadEnd } from './dead-end.js';
import { Eigenvector } from './eigenvector.js';
import { findLeaders } from './leaders.js';
import { StrongParts } from './strong-parts.js';

/** Solves a directed graph again, from its last messages, after each edit that may matter. */
export class DirectedKernel extends JobKernel implements Kernel<NonBacktrackingTypes> {
  readonly messages: Column;
  readonly savedNodeColumns: readonly Column<TypedArray>[];

  protected isStale = true;
  protected outcome = EXACT;

  private readonly centralities: Column;
  /** By node: 1 if a part with the leading eigenvalue has a path to it. */
  private readonly isReached: Column<Uint8Array>;
  private eigenvalue = 0;

  constructor(workspace: Workspace) {
    super(workspace);
    this.messages = workspace.slotColumn();
    this.centralities = workspace.nodeColumn(Float64Array);
    this.isReached = workspace.nodeColumn(Uint8Array);
    this.savedNodeColumns = [this.centralities, this.isReached];
    workspace.graph.forEachEdge((_node, _other, slot) => this.clear(slot));
  }

  measure(node: number, row: Float64Array): void {
    row[0] = this.centralities.values[node];
  }

  summarize(): NonBacktrackingTypes['summary'] {
    return summaryOf(this.eigenvalue);
  }

  decodeMessage(slot: number): number {
    return Math.max(0, this.messages.values[slot]);
  }

  nodeAdded(node: number): void {
    this.centralities.values[node] = this.isReached.values[node] = 0;
  }

  edgeAdded(node: number, _other: number, slot: number): void {
    this.clear(slot);
    this.arcAdded(node, slot);
  }

  /** An arc between a node that is reached and one that is not runs to the first, and carries nothing. */
  edgeRemoved(node: number, other: number): void {
    this.isStale ||= !this.isSolved || this.isReached.values[node] + this.isReached.values[other] === 2;
  }

  weightChanged(node: number, other: number, slot: number): boolean {
    const { values } = this.messages;
    const exit = this.links.reverse[slot];
    const hasArc = this.workspace.graph.arcOutOf(slot) !== undefined;
    const hadArc = values[exit] >= 0;
    if (hasArc === hadArc) return false;
    values[exit] = hasArc ? 0 : NO_ARC;
    if (hasArc) this.arcAdded(node, slot);
    else this.edgeRemoved(node, other);
    return true;
  }

  save(): Float64Array {
    return Float64Array.of(Number(this.isSolved), this.eigenvalue);
  }

  restore([isSolved, eigenvalue]: Float64Array): void {
    this.isStale = isSolved !== 1;
    this.eigenvalue = eigenvalue;
  }

  private clear(slot: number): void {
    for (const side of [slot, this.links.reverse[slot]]) {
      this.messages.values[side] = this.workspace.graph.arcInto(side) === undefined ? NO_ARC : 0;
    }
  }

  /** An arc from a node that is not reached matters only by closing a cycle. */
  private arcAdded(source: number, slot: number): void {
    const isReached = this.isReached.values;
    this.isStale ||= !this.isSolved || isReached[source] === 1 || !isDeadEnd(this.workspace.graph, slot, isReached);
  }

  /** Edits may come at any pause. It then finishes on its copy, and the kernel is stale again. */
  protected *solve(): Job {
    this.isStale = false;
    const arcs = copyArcs(this.links, this.messages.values);
    yield arcs.messages.length;
    const parts = new StrongParts(arcs);
    yield* parts.find();
    const cycles = new Cycles(arcs);
    yield* cycles.find(parts.partOf);
    const election = yield* findLeaders(this.workspace, arcs, parts, cycles);
    const vector = new Eigenvector(this.workspace, arcs, parts, election);
    yield* vector.build(cycles);

    const norm = Math.sqrt(yield* dot(vector.centralities, vector.centralities)) || 1;
    const adopt = (from: number, to: number): void => {
      for (let node = from; node < to; node++) {
        const centrality = vector.centralities[node] / norm;
        if (centrality !== this.centralities.values[node]) this.workspace.remeasure(node);
        this.centralities.values[node] = centrality;
        this.isReached.values[node] = vector.isReached[parts.partOf[node]];
        this.adoptMessages(node, arcs, norm);
      }
    };
    yield* inSteps(arcs.nodeLimit, adopt, 4 * arcs.nodeLimit + arcs.messages.length);
    this.eigenvalue = roundEigenvalue(election.eigenvalue);
    this.outcome = { residual: election.residual, isConverged: election.isConverged && vector.isConverged };
  }

  /** Edits since the copy may have moved the node's slots, or taken arcs away. */
  private adoptMessages(node: number, arcs: Arcs, norm: number): void {
    const { links } = this;
    const { values } = this.messages;
    for (let edge = 0; edge < arcs.degree[node]; edge++) {
      const copied = arcs.start[node] + edge;
      const isInPlace = edge < links.degree[node] && links.neighbor[links.start[node] + edge] === arcs.neighbor[copied];
      const slot = isInPlace ? links.start[node] + edge : links.find(node, arcs.neighbor[copied]);
      if (slot !== ABSENT && values[slot] >= 0) values[slot] = Math.max(0, arcs.messages[copied]) / norm;
    }
  }
}
