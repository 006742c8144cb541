import type { NodeKey } from '../../graph/ids.js';
import type { GraphStore } from '../../graph/store.js';

interface Copy {
  readonly ids: NodeKey[];
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly weights?: Float64Array;
}

/** A copy that `LiveGraph.fromArrays` takes, with the nodes in the order of their indices. */
export function arraysOf(graph: GraphStore): Copy {
  const ids: NodeKey[] = [];
  // Removed nodes leave gaps among the indices, which the copy closes.
  const places = Int32Array.from(graph.ids.keys, (key) => (key === undefined ? -1 : ids.push(key) - 1));
  const { edgeCount } = graph.links;
  const sources = new Int32Array(edgeCount);
  const targets = new Int32Array(edgeCount);
  const weights = graph.hasWeights ? new Float64Array(edgeCount) : undefined;
  let edge = 0;
  graph.forEachEdge((node, other, slot) => {
    if (weights !== undefined) weights[edge] = graph.weightAt(slot);
    sources[edge] = places[node];
    targets[edge++] = places[other];
  });
  return { ids, sources, targets, ...(weights && { weights }) };
}
