import { messageOf } from '../../graph/checks.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { EventRow, Format, GraphFile } from '../types.js';
import { counted } from '../wording.js';
import { graphFile } from './graph-file.js';

/** Builds the graph that is left when every event has happened. */
export class EventGraph {
  private readonly graph: LiveGraph;
  private readonly inferenceEvents: EventRow[] = [];
  private readonly diagonal = new Map<string, number>();
  private readonly counts = { rows: 0, selfLoops: 0, duplicates: 0 };
  private weighted = false;

  constructor(private readonly reading: Reading) {
    this.graph = new LiveGraph([], { directed: reading.settings.directed });
  }

  add(row: EventRow): void {
    const { graph, diagonal, counts, reading } = this;
    const { event, line } = row;
    if (event.type === 'setParams' || event.type === 'observe') {
      if (this.inferenceEvents.push(row) <= LIMITS.sortedEvents) return;
      const limit = counted(LIMITS.sortedEvents, 'setParams or observe event');
      return reading.fail(line, `there is more than the limit of ${limit}`);
    }
    const loopAt =
      'source' in event && String(event.source) === String(event.target) ? String(event.source) : undefined;
    if (event.type === 'removeNode') diagonal.delete(String(event.id));
    if (event.type === 'removeEdge' && loopAt !== undefined) diagonal.delete(loopAt);
    if (event.type === 'addEdge') {
      counts.rows++;
      this.weighted ||= event.weight !== undefined;
      if (loopAt !== undefined) {
        counts.selfLoops++;
        diagonal.set(loopAt, event.weight ?? 1);
      } else if (graph.hasEdge(event.source, event.target)) counts.duplicates++;
    }
    try {
      graph.apply([event]);
    } catch (error) {
      reading.fail(line, messageOf(error));
    }
  }

  build(format: Format, hasArcs = false): GraphFile {
    const { graph, diagonal, inferenceEvents, weighted, counts } = this;
    const directed = hasArcs || graph.directed;
    const plain = { labels: new Map(), attributes: new Map() };
    return graphFile(this.reading, { format, graph, ...plain, diagonal, inferenceEvents, weighted, directed, counts });
  }
}
