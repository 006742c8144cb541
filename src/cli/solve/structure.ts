import { LargestComponent } from '../../graph/largest-component.js';
import { LiveGraph } from '../../graph/live-graph.js';

/** A copy of the component that the models call the largest, or the graph itself if it is connected. */
export function largestComponentOf(graph: LiveGraph): LiveGraph {
  const { store } = graph;
  const largest = new LargestComponent(store).find();
  if (store.components.count <= 1) return graph;

  const ids: string[] = [];
  const position = new Int32Array(store.links.nodeLimit).fill(-1);
  store.ids.keys.forEach((key, node) => {
    if (key !== undefined && store.components.labelOf(node) === largest) position[node] = ids.push(String(key)) - 1;
  });
  const [sources, targets, weights]: number[][] = [[], [], []];
  store.forEachEdge((node, other, slot) => {
    if (position[node] < 0) return;
    sources.push(position[node]);
    targets.push(position[other]);
    weights.push(store.weightAt(slot));
  });
  return LiveGraph.fromArrays({ ids, sources, targets, weights });
}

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
