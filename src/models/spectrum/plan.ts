import { loopNodeCount, type Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import type { Neighborhoods } from '../../graph/neighborhoods/neighborhoods.js';
import { LARGEST_BRANCH, type Systems } from './elimination.js';
import type { Planner } from './planner.js';

/**
 * The most that a node's messages may cost at one point: the products that solve each branch, times its members.
 * Triangles correct the most, and few nodes have very many, so they get the larger budget.
 */
const BUDGET_FOR_TRIANGLES = 3e7;
const BUDGET_FOR_LONGER_CYCLES = 5e5;

/** The systems of a node with cycles: one for each whole branch, and then what is left of it in each cavity. */
export interface Plan extends Systems {
  /** By system. */
  readonly branches: Int32Array;
  /** The cavity for member k replaces branches by the systems from `cavityStarts[k]` up to `cavityStarts[k + 1]`. */
  readonly cavityStarts: Int32Array;
  /** The complex products that all of them take at one point. */
  readonly cost: number;
}

export function isAffordable(planner: Planner, neighborhood: Neighborhood): boolean {
  const { from, nodeStart, edgeStart, loopBranches } = neighborhood;
  let cost = 0;
  let spokes = 0;
  for (let branch = 0; branch < loopBranches; branch++) {
    const members = nodeStart[branch + 1] - nodeStart[branch];
    if (members > LARGEST_BRANCH) return false;
    planner.clear();
    planner.add(neighborhood, branch, 1);
    cost += members * planner.cost;
    for (let edge = edgeStart[branch]; from[edge] === 0 && edge < edgeStart[branch + 1]; edge++) spokes++;
  }
  return cost <= (spokes === loopNodeCount(neighborhood) - 1 ? BUDGET_FOR_TRIANGLES : BUDGET_FOR_LONGER_CYCLES);
}

export function planOf(planner: Planner, neighborhoods: Neighborhoods, node: number, sign: number): Plan {
  const neighborhood = neighborhoods.of(node);
  const { nodes, edgeStart, loopBranches } = neighborhood;
  const loopEdges = edgeStart[loopBranches];
  const branchOfEdge = new Int32Array(loopEdges);
  const branches: number[] = [];
  planner.clear();
  for (let branch = 0; branch < loopBranches; branch++) {
    branchOfEdge.fill(branch, edgeStart[branch], edgeStart[branch + 1]);
    planner.add(neighborhood, branch, sign);
    branches.push(branch);
  }

  const isShared = new Uint8Array(loopEdges);
  const cavityStarts = new Int32Array(nodes.length + 1).fill(loopBranches);
  for (let member = 1; member < nodes.length; member++) {
    const shared = neighborhoods.sharedEdges(node, member).filter((edge) => edge < loopEdges);
    for (const edge of shared) isShared[edge] = 1;
    for (const branch of new Set(shared.map((edge) => branchOfEdge[edge]).sort())) {
      planner.add(neighborhood, branch, sign, isShared);
      branches.push(branch);
    }
    for (const edge of shared) isShared[edge] = 0;
    cavityStarts[member + 1] = branches.length;
  }
  return { ...planner.finish(), branches: Int32Array.from(branches), cavityStarts, cost: planner.cost };
}
