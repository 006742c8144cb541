import type { NodeId } from '../../graph/ids.js';

/** Takes the edges and nodes that a reader finds. */
export interface EdgeSink {
  /** An id that is a number is a whole one, and stands for its digits. An edge with an `end` lasts until then. */
  addEdge(source: NodeId, target: NodeId, weight: number | undefined, line: number, time?: number, end?: number): void;
  addNode(id: NodeId, line: number): void;
  setAttribute?(id: NodeId, name: string, value: string): void;
  markLastRow?(isDirected: boolean | undefined): void;
}
