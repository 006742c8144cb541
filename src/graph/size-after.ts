import type { GraphEvent } from './events.js';
import { ABSENT, MAX_NODES, toKey, type NodeKey } from './ids.js';
import type { GraphSize, GraphStore } from './store.js';

/** The size of the graph once these checked events have added what it lacks. Removals free nothing until later. */
export function sizeAfter(graph: GraphStore, events: readonly GraphEvent[]): GraphSize {
  const newKeys = new Set<NodeKey>();
  let { edges } = graph.size;
  for (const event of events) {
    if (event.type !== 'addNode' && event.type !== 'addEdge') continue;
    const keys = (event.type === 'addEdge' ? [event.source, event.target] : [event.id]).map((id) => toKey('', id));
    for (const key of keys) if (graph.ids.find(key) === ABSENT && newKeys.size <= MAX_NODES) newKeys.add(key);
    if (keys.length === 2 && graph.findEdge(keys[0], keys[1]) === ABSENT) edges++;
  }
  return { nodes: graph.ids.size + newKeys.size, edges };
}
