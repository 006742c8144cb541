// How many triangles a graph has, and what that means for --loops.
import type { LiveGraph } from '../../graph/live-graph.js';

/** Shares of the nodes' pairs of neighbours that are linked, at which plain message passing starts to be off. */
const SOME_CLUSTERING = 0.02;
const HIGH_CLUSTERING = 0.15;

export interface NodeFacts {
  readonly degree: number;
  readonly triangles: number;
  readonly clustering: number;
}

/** The triangles at each node, by node index. Edges point to the end of higher degree, which keeps hubs cheap. */
function countTriangles({ store }: LiveGraph): Float64Array {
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

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}

export function describeNodes(graph: LiveGraph): Map<string, NodeFacts> {
  const triangles = countTriangles(graph);
  const nodes = new Map<string, NodeFacts>();
  graph.store.ids.keys.forEach((key, node) => {
    if (key === undefined) return;
    const degree = graph.store.links.degree[node];
    const clustering = degree < 2 ? 0 : triangles[node] / pairsAmong(degree);
    nodes.set(String(key), { degree, triangles: triangles[node], clustering });
  });
  return nodes;
}

type Shape = Record<'meanDegree' | 'maxDegree' | 'triangles' | 'transitivity' | 'meanClustering', number>;

export function shapeOf(nodes: Iterable<NodeFacts>, { nodeCount, store }: LiveGraph): Shape {
  let [maxDegree, corners, pairs, clusterings] = [0, 0, 0, 0];
  for (const { degree, triangles, clustering } of nodes) {
    maxDegree = Math.max(maxDegree, degree);
    corners += triangles;
    pairs += pairsAmong(degree);
    clusterings += clustering;
  }
  return {
    meanDegree: (2 * store.links.edgeCount) / Math.max(1, nodeCount),
    maxDegree,
    triangles: corners / 3,
    transitivity: corners / Math.max(1, pairs),
    meanClustering: clusterings / Math.max(1, nodeCount),
  };
}

export function adviseLoops(
  cycles: number,
  { transitivity, meanClustering }: Shape,
): { loops: number; reason: string } {
  // Hubs hold transitivity down, and leaves the mean, so either may be the one that shows the triangles.
  const clustering = Math.max(transitivity, meanClustering);
  if (cycles === 0) return { loops: 2, reason: 'The graph has no cycles, so --loops would change nothing.' };
  if (clustering >= HIGH_CLUSTERING) {
    return { loops: 4, reason: 'Clustering is high: use --loops 4, or --loops 3 if that is too slow.' };
  }
  if (clustering >= SOME_CLUSTERING) {
    return { loops: 3, reason: 'There is some clustering: use --loops 3, and compare with --loops 4.' };
  }
  return {
    loops: 2,
    reason: 'Triangles are rare, so --loops 3 would change little. On a lattice or a two-mode network, try --loops 4.',
  };
}
