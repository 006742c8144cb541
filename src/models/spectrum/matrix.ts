import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import type { SpectrumEvidence, SpectrumParams } from './params.js';

/** The matrix M whose spectrum is sought, read off the graph as it stands. */
export class Matrix {
  private readonly observed: Column;
  private wasObserved = false;

  constructor(
    private readonly workspace: Workspace,
    public params: SpectrumParams,
  ) {
    this.observed = workspace.nodeColumn(Float64Array);
  }

  /** False once any diagonal entry may differ from 0. */
  get isHollow(): boolean {
    return this.params.matrix === 'adjacency' && !this.wasObserved;
  }

  /** An edge's entry is its weight times this. */
  get edgeSign(): number {
    return this.params.matrix === 'adjacency' ? 1 : -1;
  }

  observe(node: number, evidence: SpectrumEvidence | undefined): void {
    const diagonal = typeof evidence === 'object' ? evidence.diagonal : (evidence ?? 0);
    this.observed.values[node] = diagonal;
    this.wasObserved ||= diagonal !== 0;
  }

  /** The weight that counts, for a slot of the graph's own links. */
  weightAt(slot: number): number {
    return this.params.weighted ? this.workspace.graph.weightAt(slot) : 1;
  }

  diagonalOf(node: number): number {
    let diagonal = this.observed.values[node];
    if (this.params.matrix === 'adjacency') return diagonal;
    const { start, degree } = this.workspace.graph.links;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) diagonal += this.weightAt(slot);
    return diagonal;
  }
}
