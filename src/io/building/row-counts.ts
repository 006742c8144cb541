import type { GraphArrays } from '../../graph/bulk.js';
import { LiveGraph } from '../../graph/live-graph.js';

export const NO_CONTACTS = 'the file has no row for each contact, so there are none to count; drop --count-contacts';

/** For each row, how many rows join the same pair: in the same direction, if that counts. */
export function rowCounts({ ids, sources, targets }: GraphArrays, directed: boolean | undefined): Float64Array {
  const { links } = LiveGraph.fromArrays({ ids, sources, targets }).store;
  const counts = new Float64Array(links.neighbor.length);
  const slots = Int32Array.from(sources, (source, row) => {
    const slot = links.find(source, targets[row]);
    return directed || slot < 0 ? slot : Math.min(slot, links.reverse[slot]);
  });
  for (const slot of slots) if (slot >= 0) counts[slot]++;
  return Float64Array.from(slots, (slot) => counts[slot] ?? 1);
}
