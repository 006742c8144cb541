import type { NodeKey } from './ids.js';
import { LiveGraph } from './live-graph.js';
import type { GraphStore } from './store.js';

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
  const { edgeCount } = graph;
  const sources = new Int32Array(edgeCount);
  const targets = new Int32Array(edgeCount);
  const weights = graph.hasWeights ? new Float64Array(edgeCount) : undefined;
  let edge = 0;
  graph.forEachArc((source, target, weight) => {
    if (weights !== undefined) weights[edge] = weight;
    sources[edge] = places[source];
    targets[edge++] = places[target];
  });
  return { ids, sources, targets, ...(weights && { weights }) };
}

/** A graph that holds the same, contents included. */
export function copyOf(graph: GraphStore): LiveGraph {
  const withContents = graph.contents?.copy() as LiveGraph | undefined;
  return withContents ?? LiveGraph.fromArrays(arraysOf(graph), { directed: graph.isDirected });
}
