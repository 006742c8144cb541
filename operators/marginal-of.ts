import { filter, map, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { toKey, type NodeId } from '../src/graph/ids.js';
import type { Update } from '../src/live/update.js';
import { fromPresent } from './from-present.js';

/** The marginal of one node as it stands and at each change, and undefined when the node leaves. */
export function marginalOf<Types extends ModelTypes>(
  id: NodeId,
): OperatorFunction<Update<Types>, Types['marginal'] | undefined> {
  const name = String(toKey('marginalOf', id));
  return (updates) =>
    updates.pipe(
      fromPresent(),
      filter(({ changed, removed }) => changed.has(name) || removed.includes(name)),
      map(({ changed }) => changed.get(name)),
    );
}
