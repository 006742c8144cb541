import { concatMap, defer, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { checkEach, checkRecord } from '../src/graph/checks.js';
import { toKey, type NodeId } from '../src/graph/ids.js';
import type { Update } from '../src/live/update.js';
import { fromPresent } from './from-present.js';
import { scorer, type Score, type ScoredWithoutBy } from './score.js';
import { thresholdOf } from './threshold.js';

export interface CrossingsOptions<Marginal> {
  /** A node crosses up when its score reaches this. */
  readonly threshold: number;
  /** It crosses down when its score is more than this under the threshold. */
  readonly hysteresis?: number;
  readonly by?: Score<Marginal>;
  /** The nodes that start high, such as those that had crossed up before a restart. */
  readonly initial?: Iterable<NodeId>;
}

export interface Crossing<Marginal> {
  readonly id: string;
  readonly direction: 'up' | 'down';
  /** Undefined when the node crosses down by leaving the graph. */
  readonly marginal: Marginal | undefined;
  readonly version: number;
}

/** Tells when a node's score crosses a threshold. A node starts low unless it is in `initial`, and goes up and down in turn. */
export function crossings<Types extends ModelTypes>(
  options: CrossingsOptions<Types['marginal']> & { readonly by?: undefined },
): OperatorFunction<ScoredWithoutBy<Types>, Crossing<Types['marginal']>>;
export function crossings<Types extends ModelTypes>(
  options: CrossingsOptions<Types['marginal']>,
): OperatorFunction<Update<Types>, Crossing<Types['marginal']>>;
export function crossings<Types extends ModelTypes>(
  options: CrossingsOptions<Types['marginal']>,
): OperatorFunction<Update<Types>, Crossing<Types['marginal']>> {
  checkRecord('crossings', 'options', options, ['threshold', 'hysteresis', 'by', 'initial']);
  const isHigh = thresholdOf('crossings', options.threshold, options.hysteresis ?? 0);
  const scoreOf = scorer('crossings', options.by);
  const initial = checkEach('crossings', 'initial', options.initial ?? [], toKey).map(String);
  return (updates) =>
    defer(() => {
      const high = new Set(initial);
      return updates.pipe(
        fromPresent(),
        concatMap(({ changed, removed, version }, index) => {
          const found: Crossing<Types['marginal']>[] = [];
          changed.forEach((marginal, id) => {
            const wasHigh = high.has(id);
            if (isHigh(scoreOf(marginal, id), wasHigh) === wasHigh) return;
            if (wasHigh) high.delete(id);
            else high.add(id);
            found.push({ id, direction: wasHigh ? 'down' : 'up', marginal, version });
          });
          // The first update holds every node, so one that it lacks has left in the meantime.
          for (const id of index === 0 ? initial.filter((id) => !changed.has(id)) : removed) {
            if (high.delete(id)) found.push({ id, direction: 'down', marginal: undefined, version });
          }
          return found;
        }),
      );
    });
}
