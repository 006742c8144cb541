import type { ContactRow, EventRow } from '../types.js';
import type { Batches } from './rows.js';

/**
 * The rows of a dynamic KONECT network as events: a weight of 1 adds an edge, and −1 removes it. They stay contacts
 * up to here because those can be sorted off the heap. A directed pair keeps its edge while either direction is left.
 */
export async function* eventsOfSignedRows(batches: Batches, isDirected: boolean): AsyncGenerator<EventRow[]> {
  const targetsOf = new Map<string, Set<string>>();

  function eventOf({ source, target, weight, time, line }: ContactRow): EventRow[] {
    if (weight === 1) {
      if (isDirected) targetsOf.set(source, (targetsOf.get(source) ?? new Set<string>()).add(target));
      return [{ event: { type: 'addEdge', source, target }, time, line }];
    }
    targetsOf.get(source)?.delete(target);
    return targetsOf.get(target)?.has(source) ? [] : [{ event: { type: 'removeEdge', source, target }, time, line }];
  }

  for await (const batch of batches) {
    const events = (batch as ContactRow[]).flatMap(eventOf);
    if (events.length > 0) yield events;
  }
}
