import { inSteps, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { dot } from '../common/vectors.js';
import { ComponentCopier } from './component-copy.js';
import { EXACT } from './job-kernel.js';
import { Skeleton } from './skeleton.js';
import { solveSkeleton, type Solution } from './solve.js';

/** The leading eigenvector of each component, as it was when the component was last solved or repaired. */
export class Centralities {
  /** By node. Within a component that has a cycle, the squares sum to 1. */
  readonly values: Column;
  /** By node: 0 among the cycles, and in a tree known to hang from them a number that grows towards the leaves. */
  readonly remoteness: Column<Int32Array>;
  /** By node, in a leading component: the sum of its neighbours' values. */
  readonly totals: Column;
  private readonly copier: ComponentCopier;

  constructor(private readonly workspace: Workspace) {
    this.values = workspace.nodeColumn(Float64Array);
    this.remoteness = workspace.nodeColumn(Int32Array);
    this.totals = workspace.nodeColumn(Float64Array);
    this.copier = new ComponentCopier(workspace);
  }

  *solve(label: number, wantsGap: boolean): Job<Solution> {
    const component = yield* this.copier.copy(label);
    const { nodes, ends } = component;
    const cycles = ends.length / 2 - nodes.length + 1;
    if (cycles === 0) return { eigenvalue: 0, gap: 0, ...EXACT };
    const skeleton = new Skeleton(component);
    yield* skeleton.build();
    const [solution, byPlace] =
      cycles === 1
        ? [{ eigenvalue: 1, gap: 0, ...EXACT }, new Float64Array(nodes.length).fill(1)]
        : yield* solveSkeleton(this.workspace, skeleton, (place) => this.values.values[nodes[place]], wantsGap);

    const norm = Math.sqrt(yield* dot(byPlace, byPlace));
    yield* inSteps(nodes.length, (from, to) => {
      for (let place = from; place < to; place++) {
        this.values.values[nodes[place]] = byPlace[place] / norm;
        this.remoteness.values[nodes[place]] = 0;
      }
    });
    const { treePlaces } = skeleton;
    yield* inSteps(treePlaces.length, (from, to) => {
      for (let at = from; at < to; at++) this.remoteness.values[nodes[treePlaces[at]]] = treePlaces.length - at;
    });
    return solution;
  }

  /** What the sender's centrality is without the receiver's part in it. */
  message(sender: number, receiver: number, eigenvalue: number): number {
    const { values } = this.values;
    const remoteness = this.remoteness.values;
    if (remoteness[sender] > remoteness[receiver]) return 0;
    if (remoteness[sender] < remoteness[receiver]) return values[sender];
    if (eigenvalue <= 1) return values[sender] / 2;
    // Each end's centrality is its own message plus the other's over λ.
    return Math.max(0, (values[sender] - values[receiver] / eigenvalue) / (1 - eigenvalue ** -2));
  }

  /** Call for a new edge that closes a cycle: the ways from its ends to the other cycles are in no tree any more. */
  joinCycles(...ends: number[]): void {
    const { start, degree, neighbor } = this.workspace.graph.links;
    const remoteness = this.remoteness.values;
    for (const node of ends) {
      if (remoteness[node] <= 0) continue;
      for (let slot = start[node]; slot < start[node] + degree[node]; slot++) {
        if (remoteness[neighbor[slot]] < remoteness[node]) ends.push(neighbor[slot]);
      }
      remoteness[node] = 0;
    }
  }
}
