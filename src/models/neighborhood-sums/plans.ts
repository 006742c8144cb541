import type { Workspace } from '../../engine/workspace.js';
import { loopEdgeCount, loopNodeCount, type Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import type { Neighborhoods } from '../../graph/neighborhoods/neighborhoods.js';
import { Circuits, type Circuit } from './circuit.js';
import { Overlaps } from './overlaps.js';

/** What it costs to lay out an edge in a circuit, and to find one that two neighbourhoods share. */
const EDGE_COST = 150;
const SHARED_EDGE_COST = 20;

/** How to sum over a neighbourhood that has cycles. */
export interface Plan {
  readonly circuit: Circuit;
  readonly overlaps: Overlaps;
  /** Made on first use, and dropped when a member is compiled again. */
  counting: Counting | undefined;
}

/** How often the entropy counts a node and its edges on cycles, so that with the overlaps each counts once. */
export interface Counting {
  readonly node: number;
  /** By the local index of the edge's other end. */
  readonly edges: readonly number[];
}

/** The plan of each node that lies on a short cycle. */
export class Plans {
  private readonly byNode = new Map<number, Plan>();
  private readonly circuits = new Circuits();

  constructor(
    private readonly workspace: Workspace,
    private readonly neighborhoods: Neighborhoods,
    private readonly statesOf: (node: number) => number,
  ) {}

  of(node: number): Plan | undefined {
    return this.byNode.get(node);
  }

  affords(neighborhood: Neighborhood): boolean {
    return this.circuits.affords(neighborhood, this.mostStates(neighborhood));
  }

  /** Returns the cost. */
  compile(node: number): number {
    const { neighborhoods } = this;
    const neighborhood = neighborhoods.of(node);
    if (neighborhood.loopBranches === 0) {
      this.drop(node);
      return 0;
    }
    const circuit = this.circuits.of(neighborhood, this.mostStates(neighborhood));
    let cost = EDGE_COST * loopEdgeCount(neighborhood);
    const overlaps = new Overlaps(neighborhood, (local) => {
      const shared = neighborhoods.sharedEdges(node, local);
      cost += loopEdgeCount(neighborhoods.of(neighborhood.nodes[local])) + SHARED_EDGE_COST * shared.length;
      return shared;
    });
    this.byNode.set(node, { circuit, overlaps, counting: undefined });
    for (let local = 1; local < circuit.nodeCount; local++) {
      const theirs = this.of(neighborhood.nodes[local]);
      if (theirs?.counting === undefined) continue;
      theirs.counting = undefined;
      this.workspace.remeasure(neighborhood.nodes[local]);
    }
    return cost;
  }

  drop(node: number): void {
    this.byNode.delete(node);
  }

  /** Every overlap that holds the node belongs to the node or to one of its members, so they are all that is asked. */
  countingOf(node: number, plan: Plan): Counting {
    if (plan.counting !== undefined) return plan.counting;
    const { nodes, from, to } = this.neighborhoods.of(node);
    const { nodeCount, firstStep } = plan.circuit;
    const localOfNeighbor = new Map<number, number>();
    const edges = new Array<number>(nodeCount).fill(0);
    for (let edge = 0; edge < firstStep - nodeCount; edge++) {
      if (from[edge] !== 0) continue;
      localOfNeighbor.set(nodes[to[edge]], to[edge]);
      edges[to[edge]] = 1;
    }
    let count = 1;
    for (let local = 0; local < nodeCount; local++) {
      const theirs = this.neighborhoods.of(nodes[local]);
      const { nodeCover, edgeCover } = (this.of(nodes[local]) as Plan).overlaps;
      const place = theirs.nodes.indexOf(node);
      count -= nodeCover[place];
      for (let edge = 0; edge < edgeCover.length; edge++) {
        if (theirs.from[edge] !== place && theirs.to[edge] !== place) continue;
        const neighbor = theirs.nodes[theirs.from[edge] + theirs.to[edge] - place];
        edges[localOfNeighbor.get(neighbor) as number] -= edgeCover[edge];
      }
    }
    return (plan.counting = { node: edges.reduce((left, weight) => left - weight, count), edges });
  }

  private mostStates(neighborhood: Neighborhood): number {
    let most = 1;
    for (let local = 0; local < loopNodeCount(neighborhood); local++) {
      most = Math.max(most, this.statesOf(neighborhood.nodes[local]));
    }
    return most;
  }
}
