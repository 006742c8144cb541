import { concatMap, defer, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { checkRecord } from '../src/graph/checks.js';
import type { Update } from '../src/live/update.js';
import { scorer, type Score } from './score.js';
import { thresholdOf } from './threshold.js';

export interface CrossingsOptions<Marginal> {
  /** A node crosses up when its score reaches this. */
  readonly threshold: number;
  /** It crosses down when its score is more than this under the threshold. */
  readonly hysteresis?: number;
  readonly by?: Score<Marginal>;
}

export interface Crossing<Marginal> {
  readonly id: string;
  readonly direction: 'up' | 'down';
  /** Undefined when the node crosses down by leaving the graph. */
  readonly marginal: Marginal | undefined;
  readonly version: number;
}

/** Tells when a node's score crosses a threshold. Every node starts low, so its crossings go up, down, up and so on. */
export function crossings<Types extends ModelTypes>(
  options: CrossingsOptions<Types['marginal']>,
): OperatorFunction<Update<Types>, Crossing<Types['marginal']>> {
  checkRecord('crossings', 'options', options, ['threshold', 'hysteresis', 'by']);
  const isHigh = thresholdOf('crossings', options.threshold, options.hysteresis ?? 0);
  const scoreOf = scorer('crossings', options.by);
  return (updates) =>
    defer(() => {
      const high = new Set<string>();
      return updates.pipe(
        concatMap(({ changed, removed, version }) => {
          const found: Crossing<Types['marginal']>[] = [];
          changed.forEach((marginal, id) => {
            const wasHigh = high.has(id);
            if (isHigh(scoreOf(marginal, id), wasHigh) === wasHigh) return;
            if (wasHigh) high.delete(id);
            else high.add(id);
            found.push({ id, direction: wasHigh ? 'down' : 'up', marginal, version });
          });
          for (const id of removed) {
            if (high.delete(id)) found.push({ id, direction: 'down', marginal: undefined, version });
          }
          return found;
        }),
      );
    });
}
