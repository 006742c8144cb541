import type { LiveGraph } from '../../graph/live-graph.js';

/** The triangles at each node, by node index. Edges point to the end of higher degree, which keeps hubs cheap. */
export function countTriangles({ store }: LiveGraph): Float64Array {
  const { nodeLimit, edgeCount, start, degree, neighbor } = store.links;
  const first = new Int32Array(nodeLimit + 1);
  const higher = new Int32Array(edgeCount);
  for (let node = 0, filled = 0; node < nodeLimit; first[++node] = filled) {
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      const other = neighbor[slot];
      if ((degree[other] - degree[node] || other - node) > 0) higher[filled++] = other;
    }
  }

  const triangles = new Float64Array(nodeLimit);
  const markedBy = new Int32Array(nodeLimit).fill(-1);
  for (let low = 0; low < nodeLimit; low++) {
    for (let at = first[low]; at < first[low + 1]; at++) markedBy[higher[at]] = low;
    for (let at = first[low]; at < first[low + 1]; at++) {
      const middle = higher[at];
      for (let next = first[middle]; next < first[middle + 1]; next++) {
        if (markedBy[higher[next]] !== low) continue;
        triangles[low]++;
        triangles[middle]++;
        triangles[higher[next]]++;
      }
    }
  }
  return triangles;
}
