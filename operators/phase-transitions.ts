import { concatMap, defer, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { checkNumber, checkRecord, show } from '../src/graph/checks.js';
import { checkCallback } from '../src/live/callback-checks.js';
import type { Update } from '../src/live/update.js';
import { isScore } from './score.js';
import { thresholdOf } from './threshold.js';

export interface PhaseTransitionsOptions<Summary> {
  /** The ordered phase begins when the order parameter reaches this. */
  readonly threshold?: number;
  /** It ends when the order parameter is more than this under the threshold; by default, half of it. */
  readonly hysteresis?: number;
  /** The order parameter. By default `giantFraction`, the size of `magnetization`, or `detectable`. */
  readonly by?: (summary: Readonly<Summary>) => number | boolean;
}

export interface PhaseTransition<Summary> {
  /** The phase that has begun. */
  readonly phase: 'ordered' | 'disordered';
  readonly orderParameter: number;
  readonly summary: Readonly<Summary>;
  readonly version: number;
}

const CALL = 'phaseTransitions';
const DEFAULT_THRESHOLD = 0.01;
const ORDER_PARAMETERS = ['giantFraction', 'magnetization', 'detectable'];

function usualOrderParameter(summary: object): number {
  const value = ORDER_PARAMETERS.map((name) => (summary as Record<string, unknown>)[name]).find(isScore);
  if (value !== undefined) return Math.abs(Number(value));
  throw new TypeError(
    `${CALL}: the summary ${show(summary)} has none of ${ORDER_PARAMETERS.join(', ')}; ` +
      'give by, a function that turns it into a number.',
  );
}

/** Tells when the system as a whole changes phase. It starts disordered, as an empty graph is. */
export function phaseTransitions<Types extends ModelTypes>(
  options: PhaseTransitionsOptions<Types['summary']> = {},
): OperatorFunction<Update<Types>, PhaseTransition<Types['summary']>> {
  checkRecord(CALL, 'options', options, ['threshold', 'hysteresis', 'by']);
  const { by = usualOrderParameter } = options;
  checkCallback(CALL, 'by', by);
  const threshold = checkNumber(CALL, 'threshold', options.threshold ?? DEFAULT_THRESHOLD);
  const isHigh = thresholdOf(CALL, threshold, options.hysteresis ?? Math.abs(threshold) / 2);
  return (updates) =>
    defer(() => {
      let isOrdered = false;
      return updates.pipe(
        concatMap(({ summary, version }): PhaseTransition<Types['summary']>[] => {
          const value = by(summary);
          if (!isScore(value)) throw new TypeError(`${CALL}: by gave ${show(value)}; return a number.`);
          const orderParameter = Number(value);
          if (isHigh(orderParameter, isOrdered) === isOrdered) return [];
          isOrdered = !isOrdered;
          return [{ phase: isOrdered ? 'ordered' : 'disordered', orderParameter, summary, version }];
        }),
      );
    });
}
