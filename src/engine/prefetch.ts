import type { Column } from '../graph/column.js';
import type { Kernel } from './model.js';

/** Where the sums go, so that the compiler cannot drop the reads. */
const sink = new Float64Array(1);

/**
 * Reads what updating these nodes will read. On a large graph nearly each of those reads misses the cache. An update
 * waits for them one after another, while in these short loops the processor has many under way at once.
 */
export function prefetch({ links, messages }: Kernel, pending: Float32Array, nodes: Int32Array, count: number): void {
  const { start, degree, neighbor, reverse } = links;
  const { values, width } = messages;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const first = start[nodes[at]];
    if (degree[nodes[at]] > 0) sum += neighbor[first] + reverse[first] + values[first * width];
  }
  for (let at = 0; at < count; at++) {
    for (let slot = start[nodes[at]], end = slot + degree[nodes[at]]; slot < end; slot++) {
      sum += values[reverse[slot] * width] + pending[neighbor[slot]];
    }
  }
  sink[0] = sum;
}

/** The same for the rows of the nodes from `first` up to `end`. */
export function prefetchRows({ values, width }: Column, nodes: Int32Array, first: number, end: number): void {
  let sum = 0;
  for (let at = first; at < end; at++) sum += values[nodes[at] * width];
  sink[0] = sum;
}
