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
  /** The size that all the true differences are surely under, and the largest as measured. */
  readonly ceiling: number;
  readonly largest: number;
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
  const sureness = ({ difference, standardError }: NodeComparison): number =>
    Math.abs(difference) - strict * standardError;
  let [count, differences, standardErrors, ceiling, largest] = [0, 0, 0, 0, 0];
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
    largest = Math.max(largest, size);
    if (size - strict * standardError <= bar) return;
    const estimate = means[first + index];
    const place = offsets === undefined ? {} : { index };
    furthest.push({ id: String(ids[node]), ...place, value, estimate, standardError, difference: value - estimate });
    furthest.sort((one, other) => sureness(other) - sureness(one));
    if (furthest.length > MOST_LISTED) bar = sureness(furthest.pop() as NodeComparison);
  }

  const compareAll = (from: number, to: number): void => {
    for (let node = from; node < to; node++) {
      if (marginals[node] !== undefined) compare(node, marginals[node] as Marginal);
    }
  };
  yield* inSteps(nodeCountOf(estimates), compareAll, means.length);
  if (count === 0) return undefined;
  const meanStandardError = standardErrors / count;
  return { count, meanDifference: differences / count, meanStandardError, furthest, ceiling, largest };
}
