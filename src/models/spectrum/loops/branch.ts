import type { Neighborhood } from '../../../graph/neighborhoods/neighborhood.js';

/** One branch of a neighbourhood, seen as a matrix: row 0 is the centre, and its members follow in order. */
export class Branch {
  readonly rowCount: number;
  /** Its edges in the neighbourhood, from the first up to the end. */
  readonly firstEdge: number;
  readonly endEdge: number;
  private readonly offset: number;

  constructor(
    private readonly neighborhood: Neighborhood,
    index: number,
  ) {
    const { nodeStart, edgeStart } = neighborhood;
    this.offset = nodeStart[index] - 1;
    this.rowCount = nodeStart[index + 1] - this.offset;
    this.firstEdge = edgeStart[index];
    this.endEdge = edgeStart[index + 1];
  }

  lowerRowOf(edge: number): number {
    return Math.max(0, this.neighborhood.from[edge] - this.offset);
  }

  higherRowOf(edge: number): number {
    return this.neighborhood.to[edge] - this.offset;
  }

  weightOf(edge: number): number {
    return this.neighborhood.weights?.[edge] ?? 1;
  }

  /** The local index in the neighbourhood, for any row but the centre. */
  memberOf(row: number): number {
    return row + this.offset;
  }
}

/** The branches that hold cycles. */
export function branchesOf(neighborhood: Neighborhood): Branch[] {
  return Array.from({ length: neighborhood.loopBranches }, (_, index) => new Branch(neighborhood, index));
}
