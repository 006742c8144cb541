import { areSameLists } from '../lists.js';

/**
 * The edges at one node, the centre, and those on the short cycles through it, in local indices. It never changes.
 *
 * Without its centre a neighbourhood falls into branches, which share no node. The branches that hold cycles come
 * first, with nodes and edges in an order that follows from the ids alone. Each of the others is a single edge.
 */
export interface Neighborhood {
  /** The graph's index for each local one. The centre is 0, and the others are its members. */
  readonly nodes: readonly number[];
  /** The ends of each edge, `from` below `to`. A branch lists its edges by `from`, so those at the centre lead. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** By edge. Undefined if all are 1, or if weights do not count. */
  readonly weights: readonly number[] | undefined;
  /** Branch b has the nodes from `nodeStart[b]` up to `nodeStart[b + 1]`, and the edges likewise. */
  readonly nodeStart: readonly number[];
  readonly edgeStart: readonly number[];
  /** How many branches hold cycles. */
  readonly loopBranches: number;
}

export function loneNeighborhood(node: number): Neighborhood {
  return { nodes: [node], from: [], to: [], weights: undefined, nodeStart: [1], edgeStart: [0], loopBranches: 0 };
}

/** The edges below this index lie on cycles. */
export function loopEdgeCount({ edgeStart, loopBranches }: Neighborhood): number {
  return edgeStart[loopBranches];
}

/** The nodes below this local index lie on cycles, or are the centre. */
export function loopNodeCount({ nodeStart, loopBranches }: Neighborhood): number {
  return nodeStart[loopBranches];
}

export function isSameNeighborhood(one: Neighborhood, other: Neighborhood): boolean {
  return (
    areSameLists(one.nodes, other.nodes) &&
    areSameLists(one.from, other.from) &&
    areSameLists(one.to, other.to) &&
    areSameLists(one.weights ?? [], other.weights ?? [])
  );
}
