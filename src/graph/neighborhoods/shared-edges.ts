import { withRoom } from '../typed-arrays.js';
import { loneNeighborhood, loopEdgeCount, loopNodeCount, type Neighborhood } from './neighborhood.js';

/** Finds the edges on cycles that one neighbourhood shares with others. It is fastest while the first stays the same. */
export class SharedEdgeFinder {
  private own = loneNeighborhood(0);
  /** By node: one more than its local index in `own`, or 0. */
  private places = new Int32Array(0);
  /** By pair of places: one more than the index of their edge, or 0. The limit on edges keeps it small. */
  private table = new Int32Array(0);
  private stride = 0;

  /** Writes the indices that the shared edges have in `own`, and returns their number. */
  list(own: Neighborhood, other: Neighborhood, nodeLimit: number, shared: Int32Array): number {
    if (own.loopBranches === 0 || other.loopBranches === 0) return 0;
    const places = (this.places = withRoom(this.places, nodeLimit));
    if (own !== this.own) this.load(own);
    const { table, stride } = this;
    const { nodes, from, to } = other;
    let count = 0;
    for (let edge = 0, end = loopEdgeCount(other); edge < end; edge++) {
      const entry = table[places[nodes[from[edge]]] * stride + places[nodes[to[edge]]]];
      if (entry !== 0) shared[count++] = entry - 1;
    }
    return count;
  }

  private load(own: Neighborhood): void {
    this.write(0);
    this.own = own;
    this.stride = loopNodeCount(own) + 1;
    this.table = withRoom(this.table, this.stride ** 2);
    this.write(1);
  }

  /** Enters `own` with the factor 1, and erases it with 0. */
  private write(factor: number): void {
    const { own, places, table, stride } = this;
    for (let local = 0, end = loopNodeCount(own); local < end; local++) places[own.nodes[local]] = factor * (local + 1);
    for (let edge = 0, end = loopEdgeCount(own); edge < end; edge++) {
      const from = own.from[edge] + 1;
      const to = own.to[edge] + 1;
      table[from * stride + to] = table[to * stride + from] = factor * (edge + 1);
    }
  }
}
