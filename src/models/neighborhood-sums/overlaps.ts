import { mix } from '../../graph/hash.js';
import { ABSENT } from '../../graph/ids.js';
import { loopEdgeCount, loopNodeCount, type Neighborhood } from '../../graph/neighborhoods/neighborhood.js';

/** The edges on cycles that a neighbourhood shares with those of some of its members. */
export interface Overlap {
  readonly edges: readonly number[];
  /** The members that share just these. Those of a clique do, so one sum serves them all. */
  readonly members: number[];
  /** How many nodes the two neighbourhoods share. */
  readonly nodeCount: number;
}

/** A pair of nodes weighs 2 / (c (c − 1)) in the entropy, where their overlap has c nodes. Each of them takes half. */
export function halfWeightOf({ members, nodeCount }: Overlap): number {
  return members.length / (nodeCount * (nodeCount - 1));
}

/** What a neighbourhood with cycles shares with the others. */
export class Overlaps {
  readonly all: Overlap[] = [];
  /** By local index, and by edge: the sum of the half weights of the overlaps that hold it. */
  readonly nodeCover: number[];
  readonly edgeCover: number[];

  constructor(neighborhood: Neighborhood, sharedEdges: (local: number) => Int32Array) {
    const { nodes, from, to } = neighborhood;
    const loopNodes = loopNodeCount(neighborhood);
    const byHash = new Map<number, Overlap>();
    const nodesOf = new Map<Overlap, Set<number>>();
    for (let member = 1; member < nodes.length; member++) {
      const isPlain = member >= loopNodes;
      const shared = sharedEdges(member);
      // The last edge that a plain member shares is its own. That it shares any other is rare.
      const sorted = (isPlain ? shared.subarray(0, -1) : shared).sort();
      if (sorted.length === 0) continue;
      const hash = isPlain ? ABSENT : sorted.reduce((bits, edge) => mix(bits + edge) >>> 2, 1);
      const known = isPlain ? undefined : byHash.get(hash);
      if (known?.edges.length === sorted.length && known.edges.every((edge, at) => edge === sorted[at])) {
        known.members.push(member);
        continue;
      }
      const edges: number[] = [];
      const touched = new Set<number>();
      for (const edge of sorted) {
        edges.push(edge);
        touched.add(from[edge]).add(to[edge]);
      }
      // A copy has none of the spare room that pushing leaves, and overlaps are kept by the million.
      const overlap = { edges: edges.slice(), members: [member], nodeCount: touched.size + (isPlain ? 2 : 0) };
      this.all.push(overlap);
      byHash.set(hash, overlap);
      nodesOf.set(overlap, touched);
    }

    this.nodeCover = new Array<number>(loopNodes).fill(0);
    this.edgeCover = new Array<number>(loopEdgeCount(neighborhood)).fill(0);
    for (const [overlap, touched] of nodesOf) {
      const weight = halfWeightOf(overlap);
      for (const edge of overlap.edges) this.edgeCover[edge] += weight;
      for (const local of touched) this.nodeCover[local] += weight;
    }
  }
}
