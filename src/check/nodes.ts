import { inSteps, type Job } from '../engine/job.js';
import type { NodeKey } from '../graph/ids.js';
import type { NodeEstimates } from './estimate.js';
import type { NodeComparison, NodeComparisons } from './types.js';

const MOST_LISTED = 10;

export type Marginal = number | readonly number[];

/** How many standard errors must be allowed before `differs`, and before `agrees`. */
export interface Margins {
  readonly strict: number;
  readonly lenient: number;
}

export interface NodeFindings extends NodeComparisons {
  /** The size that all the true differences are surely under. */
  readonly ceiling: number;
  /** The node with the largest difference as measured, which may be chance. */
  readonly widest: NodeComparison;
}

export function nodeCountOf({ means, offsets }: NodeEstimates): number {
  return offsets === undefined ? means.length : offsets.length - 1;
}

/**
 * Compares the marginals that are known. Among many noisy estimates the furthest off is just the noisiest, so each is
 * ranked by its difference less `strict` standard errors. The ceiling adds `lenient` ones.
 */
export function* compareNodes(
  ids: readonly NodeKey[],
  marginals: readonly (Marginal | undefined)[],
  estimates: NodeEstimates,
  { strict, lenient }: Margins,
): Job<NodeFindings | undefined> {
  const { means, errors, offsets } = estimates;
  const furthest: NodeComparison[] = [];
  // An observed node is right by definition, and must not outrank those that are merely within their noise.
  const surenessOf = (size: number, error: number): number =>
    size === 0 && error === 0 ? -Number.MAX_VALUE : size - strict * error;
  const sureness = ({ difference, standardError }: NodeComparison): number =>
    surenessOf(Math.abs(difference), standardError);
  let [count, differences, standardErrors, ceiling] = [0, 0, 0, 0];
  let widest: NodeComparison | undefined;
  let bar = -Infinity;

  function compare(node: number, marginal: Marginal): void {
    const first = offsets?.[node] ?? node;
    const width = typeof marginal === 'number' ? 1 : marginal.length;
    let index = 0;
    let value = 0;
    let size = -1;
    for (let at = 0; at < width; at++) {
      const entry = typeof marginal === 'number' ? marginal : marginal[at];
      const gap = Math.abs(entry - means[first + at]);
      ceiling = Math.max(ceiling, gap + lenient * errors[first + at]);
      if (gap > size) [index, value, size] = [at, entry, gap];
    }
    const standardError = errors[first + index];
    count++;
    differences += size;
    standardErrors += standardError;
    const isWidest = widest === undefined || size > Math.abs(widest.difference);
    const isListed = surenessOf(size, standardError) > bar;
    if (!isWidest && !isListed) return;
    const estimate = means[first + index];
    const place = offsets === undefined ? {} : { index };
    const found = { id: String(ids[node]), ...place, value, estimate, standardError, difference: value - estimate };
    if (isWidest) widest = found;
    if (!isListed) return;
    furthest.push(found);
    furthest.sort((one, other) => sureness(other) - sureness(one));
    if (furthest.length > MOST_LISTED) bar = sureness(furthest.pop() as NodeComparison);
  }

  const compareAll = (from: number, to: number): void => {
    for (let node = from; node < to; node++) {
      if (marginals[node] !== undefined) compare(node, marginals[node] as Marginal);
    }
  };
  yield* inSteps(nodeCountOf(estimates), compareAll, means.length);
  if (widest === undefined) return undefined;
  const meanStandardError = standardErrors / count;
  return { count, meanDifference: differences / count, meanStandardError, furthest, ceiling, widest };
}
