import { concatMap, defer, type OperatorFunction } from 'rxjs';
import type { ModelTypes } from '../src/engine/model.js';
import { checkChoice, checkNumber, checkRecord, show } from '../src/graph/checks.js';
import { checkCallback } from '../src/live/argument-checks.js';
import type { Update } from '../src/live/update.js';
import { fromPresent } from './from-present.js';
import { isScore } from './score.js';
import { thresholdOf } from './threshold.js';

type Phase = 'ordered' | 'disordered';

export interface PhaseTransitionsOptions<Summary> {
  /** The ordered phase begins when the order parameter reaches this. */
  readonly threshold?: number;
  /** It ends when the order parameter is more than this under the threshold; by default, half of it. */
  readonly hysteresis?: number;
  /** The order parameter. By default `giantFraction`, `coreFraction`, the size of `magnetization`, or `detectable`. */
  readonly by?: (summary: Readonly<Summary>) => number | boolean;
  /** The phase to start in, such as the last one before a restart. By default disordered, as an empty graph is. */
  readonly initial?: Phase;
}

export interface PhaseTransition<Summary> {
  /** The phase that has begun. */
  readonly phase: Phase;
  readonly orderParameter: number;
  readonly summary: Readonly<Summary>;
  readonly version: number;
}

const CALL = 'phaseTransitions';
const DEFAULT_THRESHOLD = 0.01;
const ORDER_PARAMETERS = ['giantFraction', 'coreFraction', 'magnetization', 'detectable'] as const;

type Holding<Name> = Name extends string ? Record<Name, unknown> : never;

/** An update whose summary has a usual order parameter, or is of no known type. Others do not compile without `by`. */
type MeasuredWithoutBy<Types extends ModelTypes> = Update<Types> &
  (
    | { readonly summary: Holding<(typeof ORDER_PARAMETERS)[number]> }
    | (object extends Types['summary'] ? object : never)
  );

function usualOrderParameter(summary: object): number {
  const value = ORDER_PARAMETERS.map((name) => (summary as Record<string, unknown>)[name]).find(isScore);
  if (value !== undefined) return Math.abs(Number(value));
  throw new TypeError(
    `${CALL}: the summary ${show(summary)} has none of ${ORDER_PARAMETERS.join(', ')}; ` +
      'give by, a function that turns it into a number.',
  );
}

/** Tells when the system as a whole changes phase. */
export function phaseTransitions<Types extends ModelTypes>(
  options?: PhaseTransitionsOptions<Types['summary']> & { readonly by?: undefined },
): OperatorFunction<MeasuredWithoutBy<Types>, PhaseTransition<Types['summary']>>;
export function phaseTransitions<Types extends ModelTypes>(
  options?: PhaseTransitionsOptions<Types['summary']>,
): OperatorFunction<Update<Types>, PhaseTransition<Types['summary']>>;
export function phaseTransitions<Types extends ModelTypes>(
  options: PhaseTransitionsOptions<Types['summary']> = {},
): OperatorFunction<Update<Types>, PhaseTransition<Types['summary']>> {
  checkRecord(CALL, 'options', options, ['threshold', 'hysteresis', 'by', 'initial']);
  const { by = usualOrderParameter } = options;
  checkCallback(CALL, 'by', by);
  const threshold = checkNumber(CALL, 'threshold', options.threshold ?? DEFAULT_THRESHOLD);
  const isHigh = thresholdOf(CALL, threshold, options.hysteresis ?? Math.abs(threshold) / 2);
  const initial = checkChoice(CALL, 'initial', options.initial ?? 'disordered', ['ordered', 'disordered']);
  return (updates) =>
    defer(() => {
      let isOrdered = initial === 'ordered';
      return updates.pipe(
        fromPresent(),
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
