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

/**
 * The rows of a table that adds and removes edges, as events. Those with times stay contacts up to here because
 * contacts can be sorted off the heap. With `foldsArcs`, a pair keeps its edge while either direction is left.
 */
export async function* eventsOfChanges(batches: Batches, foldsArcs: boolean): AsyncGenerator<EventRow[]> {
  const targetsOf = new Map<string, Set<string>>();

  function eventsOf(row: Row): EventRow[] {
    if ('event' in row) return [row];
    const { source, target, weight, time, line } = row;
    if (weight !== REMOVAL) {
      if (foldsArcs) targetsOf.set(source, (targetsOf.get(source) ?? new Set<string>()).add(target));
      return [{ event: { type: 'addEdge', source, target, ...weighing(weight) }, time, line }];
    }
    targetsOf.get(source)?.delete(target);
    return targetsOf.get(target)?.has(source) ? [] : [{ event: { type: 'removeEdge', source, target }, time, line }];
  }

  for await (const batch of batches) {
    const events = batch.flatMap(eventsOf);
    if (events.length > 0) yield events;
  }
}
