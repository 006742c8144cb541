// What systems cost, in complex products on a sparse matrix, and which neighbourhoods are within the budget.
// These figures decide which nodes fall back, so results and stored snapshots depend on them.
import { loopNodeCount, type Neighborhood } from '../../../graph/neighborhoods/neighborhood.js';
import { branchesOf } from './branch.js';
import type { Pattern } from './pattern.js';
import { MOST_ROWS } from './systems.js';

/**
 * The most that a node's messages may cost at one point: the products that solve each branch, times its members.
 * Triangles correct the most, and few nodes have very many, so they get the larger budget.
 */
const BUDGET_FOR_TRIANGLES = 3e7;
const BUDGET_FOR_LONGER_CYCLES = 5e5;
/** Once every row touches this share of those that are left, they are quicker to eliminate as a dense tail. */
export const DENSE = 0.75;

/** A product in a tail counts for less than one, and each entry read for more. */
export function tailCost(size: number): number {
  return size ** 3 / 10 + 1.5 * size * size;
}

export function singleCost(touched: number): number {
  return 4 + 2.5 * touched + (touched * touched) / 2;
}

/** `pattern` is overwritten. */
export function isAffordable(pattern: Pattern, neighborhood: Neighborhood): boolean {
  let cost = 0;
  let spokes = 0;
  for (const branch of branchesOf(neighborhood)) {
    if (branch.rowCount > MOST_ROWS) return false;
    const tail = pattern.load(branch);
    const singles = pattern
      .eliminateSparse(tail, DENSE)
      .reduce((sum, row) => sum + singleCost(pattern.degrees[row]), 0);
    cost += (branch.rowCount - 1) * (singles + tailCost(tail.length + 1));
    for (let edge = branch.firstEdge; edge < branch.endEdge && branch.lowerRowOf(edge) === 0; edge++) spokes++;
  }
  return cost <= (spokes === loopNodeCount(neighborhood) - 1 ? BUDGET_FOR_TRIANGLES : BUDGET_FOR_LONGER_CYCLES);
}
