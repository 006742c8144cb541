import { sum } from '../common/vectors.js';
import type { Beliefs } from './beliefs.js';

/** Mean degrees that differ by less than this share are taken as equal. */
const DEGREE_CONTRAST = 0.05;

/**
 * Whether the parameters put a graph past the detectability threshold: `branching` × λ² > 1, where λ is the share of a
 * bias that survives one edge. Without degree correction, groups that differ in mean degree can always be told apart.
 */
export function isAboveThreshold({ groups, blocks, field, isDegreeCorrected }: Beliefs, branching: number): boolean {
  const sizes = field.totals.map((total) => Math.max(0, total));
  const degrees = sizes.map((_, r) => sum(sizes.map((size, s) => size * blocks.affinity[r * groups + s])));
  if (groups === 1 || Math.min(...degrees) === 0) return false;
  if (!isDegreeCorrected && Math.min(...degrees) < (1 - DEGREE_CONTRAST) * Math.max(...degrees)) return true;
  const ends = sizes.map((size, r) => size * degrees[r]);
  const allEnds = sum(ends);
  // One step along an edge, made symmetric, less the eigenvalue 1, which belongs to no bias at all.
  const step = (r: number, s: number): number =>
    Math.sqrt(ends[r] * ends[s]) * (blocks.affinity[r * groups + s] / (degrees[r] * degrees[s]) - 1 / allEnds);
  const staysUnder = (factor: number): boolean =>
    isPositiveDefinite(groups, (r, s) => Number(r === s) - factor * step(r, s));
  return !staysUnder(Math.sqrt(branching)) || !staysUnder(-Math.sqrt(branching));
}

/** A symmetric matrix is so just when elimination meets only positive pivots. */
function isPositiveDefinite(size: number, entry: (row: number, column: number) => number): boolean {
  const rows = Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, at) => entry(row, at)));
  return rows.every((pivotRow, pivot) => {
    for (const row of rows.slice(pivot + 1)) {
      for (let at = pivot + 1; at < size; at++) row[at] -= (row[pivot] * pivotRow[at]) / pivotRow[pivot];
    }
    return pivotRow[pivot] > 0;
  });
}
