import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { ComponentCopier } from './component-copy.js';
import { Eigensolver } from './eigensolver.js';
import { inPieces, sumOfSquares, type Job } from './pieces.js';
import { Skeleton } from './skeleton.js';

/** A small skeleton starts cold: that costs little, and parts that tie within it share alike whatever came before. */
const SMALLEST_WARM_START = 64;
/** The digits that survive rounding, so that a regular graph gives a whole number. */
const EIGENVALUE_DIGITS = 14;

export interface Solution {
  readonly eigenvalue: number;
  readonly residual: number;
  readonly isConverged: boolean;
}

/** The leading eigenvector of each component, as it was when the component was last solved. */
export class Centralities {
  /** By node. Within a component that has a cycle, the squares sum to 1. */
  readonly values: Column;
  /** By node: 0 among the cycles, and in a tree that hangs from them a number that grows towards the leaves. */
  readonly remoteness: Column<Int32Array>;
  private readonly copier: ComponentCopier;

  constructor(private readonly workspace: Workspace) {
    this.values = workspace.nodeColumn(Float64Array);
    this.remoteness = workspace.nodeColumn(Int32Array);
    this.copier = new ComponentCopier(workspace);
  }

  *solve(label: number): Job<Solution> {
    const component = yield* this.copier.copy(label);
    const { nodes, ends } = component;
    const cycles = ends.length / 2 - nodes.length + 1;
    if (cycles === 0) return { eigenvalue: 0, residual: 0, isConverged: true };
    const skeleton = new Skeleton(component);
    yield* skeleton.build();
    if (cycles === 1) {
      yield* this.store(nodes, skeleton, new Float64Array(nodes.length).fill(1));
      return { eigenvalue: 1, residual: 0, isConverged: true };
    }

    const guess = skeleton.junctionCount < SMALLEST_WARM_START ? undefined : yield* this.guess(nodes, skeleton);
    const { growth, vector, residual, isConverged } = yield* new Eigensolver(this.workspace, skeleton).solve(guess);
    yield* this.store(nodes, skeleton, yield* skeleton.extend(vector, growth));
    return { eigenvalue: Number(Math.exp(growth).toPrecision(EIGENVALUE_DIGITS)), residual, isConverged };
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

  /** By junction: the last centralities, or if there are none the degrees, which are one step of iteration ahead. */
  private *guess(nodes: Int32Array, { junctionCount, junctions, edgeDegrees }: Skeleton): Job<Float64Array> {
    const guess = new Float64Array(junctionCount);
    yield* inPieces(junctionCount, (from, to) => {
      const { values } = this.values;
      for (let junction = from; junction < to; junction++) guess[junction] = values[nodes[junctions[junction]]];
    });
    if ((yield* sumOfSquares(guess)) === 0) guess.set(edgeDegrees.subarray(0, junctionCount));
    return guess;
  }

  private *store(nodes: Int32Array, skeleton: Skeleton, byPlace: Float64Array): Job {
    const norm = Math.sqrt(yield* sumOfSquares(byPlace));
    yield* inPieces(nodes.length, (from, to) => {
      for (let place = from; place < to; place++) {
        this.values.values[nodes[place]] = byPlace[place] / norm;
        this.remoteness.values[nodes[place]] = 0;
      }
    });
    const { treePlaces } = skeleton;
    yield* inPieces(treePlaces.length, (from, to) => {
      for (let at = from; at < to; at++) this.remoteness.values[nodes[treePlaces[at]]] = treePlaces.length - at;
    });
  }
}
