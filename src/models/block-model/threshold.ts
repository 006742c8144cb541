import type { Beliefs } from './beliefs.js';
import { sum } from './blocks.js';
import { symmetricEigen } from './symmetric-eigen.js';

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
  const weights = sizes.map((size, r) => Math.sqrt(size / degrees[r]));
  const step = blocks.affinity.map((value, at) => value * weights[at % groups] * weights[Math.floor(at / groups)]);
  // The first eigenvalue is 1, and belongs to no bias at all.
  const { values } = symmetricEigen(step, groups);
  return branching * Math.max(values[1] ** 2, values[groups - 1] ** 2) > 1;
}
