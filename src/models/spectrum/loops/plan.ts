import type { Job } from '../../../engine/job.js';
import { addTo } from '../../../graph/lists.js';
import type { Neighborhoods } from '../../../graph/neighborhoods/neighborhoods.js';
import { branchesOf, type Branch } from './branch.js';
import { tailCost } from './cost.js';
import type { Planner } from './planner.js';
import type { Systems } from './systems.js';

/** Cavities share the rest of a branch if their tail costs at most this share of solving all of it. */
const TAIL_SHARE = 0.3;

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

/** The edges that a cavity takes out of one branch, in rising order. */
interface Cut {
  readonly branch: number;
  readonly edges: readonly number[];
  system: number;
}

/** A job, so that a hub is planned in slices. */
export function* planOf(planner: Planner, neighborhoods: Neighborhoods, node: number, sign: number): Job<Plan> {
  const neighborhood = neighborhoods.of(node);
  const { nodes, edgeStart, loopBranches } = neighborhood;
  planner.start(sign);
  const branches = branchesOf(neighborhood).map((branch) => {
    const before = planner.cost;
    planner.add(branch);
    return { branch, cost: planner.cost - before, distinctCuts: new Map<string, Cut>() };
  });
  const branchOfEdge = new Int32Array(edgeStart[loopBranches]);
  for (let index = 1; index < loopBranches; index++) branchOfEdge.fill(index, edgeStart[index], edgeStart[index + 1]);

  const cuts: Cut[] = [];
  const cutStarts = new Int32Array(nodes.length + 1);
  for (let member = 1; member < nodes.length; member++) {
    for (const [branch, edges] of byBranch(neighborhoods.sharedEdges(node, member), branchOfEdge)) {
      // The members of a clique often take out the same edges, and then one system serves them all.
      const { distinctCuts } = branches[branch];
      const key = String.fromCharCode(...edges);
      const cut = distinctCuts.get(key) ?? { branch, edges, system: 0 };
      distinctCuts.set(key, cut);
      cuts.push(cut);
    }
    cutStarts[member + 1] = cuts.length;
    yield branchOfEdge.length;
  }

  let systemCount = loopBranches;
  for (const { branch, cost, distinctCuts } of branches) {
    for (const cut of yield* addCuts(planner, branch, [...distinctCuts.values()], cost)) cut.system = systemCount++;
  }
  const { steps, entries } = planner.finish();
  return {
    steps,
    entries,
    systemCount,
    cutStarts,
    cutBranches: Int32Array.from(cuts, ({ branch }) => branch),
    cutSystems: Int32Array.from(cuts, ({ system }) => system),
    cost: planner.cost,
  };
}

/** Branches and edges both come in rising order. Edges on no cycle are dropped. */
function byBranch(edges: Int32Array, branchOfEdge: Int32Array): Map<number, number[]> {
  const lists = new Map<number, number[]>();
  for (const edge of edges.sort()) {
    if (edge >= branchOfEdge.length) break;
    addTo(lists, branchOfEdge[edge], edge);
  }
  return lists;
}

/**
 * Adds a system for each cut, and returns the cuts in the order of their systems.
 *
 * Most cuts of a large branch touch few rows. Those that fit in one small tail eliminate the other rows only once.
 */
function* addCuts(planner: Planner, branch: Branch, cuts: readonly Cut[], wholeCost: number): Job<Cut[]> {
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
    const leftOuts = group.map(({ edges }) => edges);
    if (group.length === 1) planner.add(branch, first.cut.edges);
    else planner.addGroup(branch, tail, leftOuts);
    order.push(...group);
    yield wholeCost;
  }
  return order;
}

/** The rows at the ends of a cut's edges, without the centre. */
function rowsOf(branch: Branch, { edges }: Cut): number[] {
  const rows = new Set<number>();
  for (const edge of edges) rows.add(branch.lowerRowOf(edge)).add(branch.higherRowOf(edge));
  rows.delete(0);
  return [...rows];
}
