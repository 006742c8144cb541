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
  const ids = graph.ids.keys.filter((key) => key !== undefined);
  const places = graph.ids.places();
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
