import { loopNodeCount, type Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import type { Neighborhoods } from '../../graph/neighborhoods/neighborhoods.js';
import { LARGEST_BRANCH, type Systems } from './elimination.js';
import { rowOf, tailCost, type Branch, type Planner } from './planner.js';

/**
 * The most that a node's messages may cost at one point: the products that solve each branch, times its members.
 * Triangles correct the most, and few nodes have very many, so they get the larger budget.
 */
const BUDGET_FOR_TRIANGLES = 3e7;
const BUDGET_FOR_LONGER_CYCLES = 5e5;
/** Cavities share the rest of a branch if their tail costs at most this share of solving all of it. */
const TAIL_SHARE = 0.2;

/** The systems of a node with cycles: one for each whole branch, and then what is left of one in each cavity. */
export interface Plan extends Systems {
  readonly systemCount: number;
  /** The cavity for member k has the cuts from `cutStarts[k]` up to `cutStarts[k + 1]`, in the order of branches. */
  readonly cutStarts: Int32Array;
  /** By cut: the branch that loses edges, and the system of what is left. */
  readonly cutBranches: Int32Array;
  readonly cutSystems: Int32Array;
  /** The complex products that all systems take at one point. */
  readonly cost: number;
}

/** The edges that one cavity takes out of one branch, in rising order. */
interface Cut {
  readonly index: number;
  readonly edges: number[];
}

export function isAffordable(planner: Planner, neighborhood: Neighborhood): boolean {
  const { from, nodeStart, edgeStart, loopBranches } = neighborhood;
  let cost = 0;
  let spokes = 0;
  for (let branch = 0; branch < loopBranches; branch++) {
    const members = nodeStart[branch + 1] - nodeStart[branch];
    if (members > LARGEST_BRANCH) return false;
    planner.clear();
    planner.add({ neighborhood, index: branch, sign: 1 });
    cost += members * planner.cost;
    for (let edge = edgeStart[branch]; from[edge] === 0 && edge < edgeStart[branch + 1]; edge++) spokes++;
  }
  return cost <= (spokes === loopNodeCount(neighborhood) - 1 ? BUDGET_FOR_TRIANGLES : BUDGET_FOR_LONGER_CYCLES);
}

/** Yields about how many inner steps it has taken, so that a hub is planned in slices. */
export function* planOf(
  planner: Planner,
  neighborhoods: Neighborhoods,
  node: number,
  sign: number,
): Generator<number, Plan> {
  const neighborhood = neighborhoods.of(node);
  const { nodes, edgeStart, loopBranches } = neighborhood;
  planner.clear();
  const branches = Array.from({ length: loopBranches }, (_, index) => {
    const branch = { neighborhood, index, sign };
    const before = planner.cost;
    planner.add(branch);
    return { branch, cost: planner.cost - before, cuts: [] as Cut[] };
  });
  const branchOfEdge = new Int32Array(edgeStart[loopBranches]);
  for (let index = 1; index < loopBranches; index++) branchOfEdge.fill(index, edgeStart[index], edgeStart[index + 1]);

  const cutBranches: number[] = [];
  const cutStarts = new Int32Array(nodes.length + 1);
  for (let member = 1; member < nodes.length; member++) {
    let edges: number[] = [];
    for (const edge of neighborhoods.sharedEdges(node, member).sort()) {
      if (edge >= branchOfEdge.length) break;
      const index = branchOfEdge[edge];
      if (edges.length > 0 && index === branchOfEdge[edges[0]]) edges.push(edge);
      else branches[index].cuts.push({ index: cutBranches.push(index) - 1, edges: (edges = [edge]) });
    }
    cutStarts[member + 1] = cutBranches.length;
    yield branchOfEdge.length;
  }

  const cutSystems = new Int32Array(cutBranches.length);
  let systemCount = loopBranches;
  for (const { branch, cost, cuts } of branches) {
    for (const { index } of yield* addCuts(planner, branch, cuts, cost)) cutSystems[index] = systemCount++;
  }
  const { steps, entries } = planner.finish();
  return {
    steps,
    entries,
    systemCount,
    cutStarts,
    cutBranches: Int32Array.from(cutBranches),
    cutSystems,
    cost: planner.cost,
  };
}

/**
 * Adds a system for each cut, and returns the cuts in the order of their systems.
 *
 * Most cuts of a large branch touch few rows. Those that fit in one small tail eliminate the other rows only once.
 */
function* addCuts(planner: Planner, branch: Branch, cuts: readonly Cut[], wholeCost: number): Generator<number, Cut[]> {
  let largestTail = 0;
  while (tailCost(largestTail + 2) <= TAIL_SHARE * wholeCost) largestTail++;
  const waiting = cuts
    .map((cut) => ({ cut, rows: rowsOf(branch, cut) }))
    .sort((one, other) => one.rows.length - other.rows.length);
  const order: Cut[] = [];
  for (let first = waiting.pop(); first !== undefined; first = waiting.pop()) {
    const tail = new Set(first.rows);
    const group = [first.cut];
    while (tail.size <= largestTail && waiting.length > 0) {
      const growths = waiting.map(({ rows }) => rows.reduce((count, row) => count + Number(!tail.has(row)), 0));
      const least = Math.min(...growths);
      if (tail.size + least > largestTail) break;
      const [{ cut, rows }] = waiting.splice(growths.lastIndexOf(least), 1);
      for (const row of rows) tail.add(row);
      group.push(cut);
    }
    if (group.length === 1) planner.add(branch, first.cut.edges);
    else
      planner.addGroup(
        branch,
        tail,
        group.map(({ edges }) => edges),
      );
    order.push(...group);
    yield wholeCost;
  }
  return order;
}

/** The rows at the ends of a cut's edges, without the centre. */
function rowsOf(branch: Branch, { edges }: Cut): number[] {
  const { from, to } = branch.neighborhood;
  const rows = new Set<number>();
  for (const edge of edges) rows.add(rowOf(branch, from[edge])).add(rowOf(branch, to[edge]));
  rows.delete(0);
  return [...rows];
}
