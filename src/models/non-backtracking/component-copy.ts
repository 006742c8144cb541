import type { Adjacency } from '../../graph/adjacency.js';
import { withRoom, type Column } from '../../graph/column.js';
import { untilDone, type Job } from './pieces.js';

/** A connected simple graph on the places 0, 1, 2 and so on. */
export interface ComponentCopy {
  /** By place: the graph's own index. */
  readonly nodes: Int32Array;
  /** The places at the two ends of each edge, side by side. */
  readonly ends: Int32Array;
}

/**
 * Copies the component of `seed`, so that work on it can go on while the graph is edited.
 *
 * An edge is taken from the end that is reached first. So even if edits come in mid-copy, the result is connected
 * and simple. `places` is scratch by node, and may hold anything.
 */
export function* copyComponent(links: Adjacency, seed: number, places: Column<Int32Array>): Job<ComponentCopy> {
  let nodes = new Int32Array(16);
  let ends = new Int32Array(16);
  let nodeCount = 1;
  let endCount = 0;
  let expanded = 0;
  nodes[0] = seed;
  places.values[seed] = 0;
  yield* untilDone(() => {
    if (expanded === nodeCount) return 0;
    const { neighbor } = links;
    const placeOf = places.values;
    const place = expanded++;
    const first = links.start[nodes[place]];
    const degree = links.degree[nodes[place]];
    nodes = withRoom(nodes, nodeCount + degree);
    ends = withRoom(ends, endCount + 2 * degree);
    for (let slot = first; slot < first + degree; slot++) {
      const other = neighbor[slot];
      let otherPlace = placeOf[other];
      if (otherPlace >= nodeCount || nodes[otherPlace] !== other) {
        otherPlace = placeOf[other] = nodeCount++;
        nodes[otherPlace] = other;
      }
      if (otherPlace < place) continue;
      ends[endCount++] = place;
      ends[endCount++] = otherPlace;
    }
    return degree + 1;
  });
  return { nodes: nodes.subarray(0, nodeCount), ends: ends.subarray(0, endCount) };
}
