import type { NodeId } from '../../graph/ids.js';
import type { Reading } from '../reading.js';
import { REMOVAL } from '../table/edge-table.js';
import type { Layout } from '../table/layout.js';
import type { EventRow } from '../types.js';
import { weighing } from '../values/weights.js';
import type { Batches, Row } from './batches.js';

/** Whether a table of arcs is read as undirected. */
export function hasFoldedArcs(layout: Layout, reading: Reading): boolean {
  return layout.directed && !reading.settings.directed;
}

/** The event of a row that adds its edge or, with the weight `REMOVAL`, removes it. */
export function changeOf(source: string, target: string, weight: number | undefined): EventRow['event'] {
  if (weight === REMOVAL) return { type: 'removeEdge', source, target };
  return { type: 'addEdge', source, target, ...weighing(weight) };
}

function asEvent(row: Row): EventRow {
  return 'event' in row ? row : { event: changeOf(row.source, row.target, row.weight), time: row.time, line: row.line };
}

/**
 * The rows of a table that adds and removes edges, as events. Those with times stay contacts up to here because
 * contacts can be sorted off the heap. With `foldsArcs`, a pair keeps its edge while either direction is left.
 */
export async function* eventsOfChanges(batches: Batches, foldsArcs: boolean): AsyncGenerator<EventRow[]> {
  const targetsOf = new Map<NodeId, Set<NodeId>>();

  /** False for the removal of an arc whose opposite is left. */
  function changesGraph({ event }: EventRow): boolean {
    if (event.type !== 'addEdge' && event.type !== 'removeEdge') return true;
    const { source, target } = event;
    if (event.type === 'addEdge') targetsOf.set(source, (targetsOf.get(source) ?? new Set<NodeId>()).add(target));
    else targetsOf.get(source)?.delete(target);
    return event.type === 'addEdge' || !targetsOf.get(target)?.has(source);
  }

  for await (const batch of batches) {
    const events = batch.map(asEvent).filter((row) => !foldsArcs || changesGraph(row));
    if (events.length > 0) yield events;
  }
}
