import type { SchedulerLike } from 'rxjs';
import type { Model } from '../engine/model.js';
import type { Settings } from '../engine/settings.js';
import { checkNumber, checkRecord, type NumberRange } from '../graph/checks.js';
import { checkScheduler } from './argument-checks.js';

export interface Timing {
  /** Milliseconds of work, at most, before the event loop gets a turn. */
  readonly timeSlice: number;
  /** Milliseconds that a round may run before it publishes what it has, marked `running`. */
  readonly maxLatency: number;
  /** Runs the time slices, and tells the time. By default each slice is a task of the event loop. */
  readonly scheduler?: SchedulerLike;
}

export type InferenceOptions = Partial<Settings & Timing>;

export const SETTING_NAMES = ['tolerance', 'loops', 'damping', 'seed', 'maxSweeps'] as const;
export const TIMING_NAMES = ['timeSlice', 'maxLatency', 'scheduler'] as const;

export const DEFAULT_TIME_SLICE = 8;

const NUMERIC_OPTIONS = {
  tolerance: { fallback: 1e-6, min: 1e-15, max: 0.5 },
  loops: { fallback: 2, min: 2, max: 5, integer: true },
  damping: { fallback: 0, min: 0, max: 0.99 },
  seed: { fallback: 0, integer: true },
  maxSweeps: { fallback: 10_000, min: 1, integer: true },
  timeSlice: { fallback: DEFAULT_TIME_SLICE, above: 0 },
  maxLatency: { fallback: 100, min: 0 },
} satisfies Record<string, NumberRange & { fallback: number }>;

/** These may be Infinity. */
const BUDGETS: readonly string[] = ['maxSweeps', 'timeSlice', 'maxLatency'];

export function checkOptions(
  call: string,
  options: unknown,
  model: Model,
  isDirected = false,
): { settings: Settings; timing: Timing } {
  const given = checkRecord(call, 'options', options, [...SETTING_NAMES, ...TIMING_NAMES]);
  const read = (name: keyof typeof NUMERIC_OPTIONS): number => {
    const value = given[name] ?? NUMERIC_OPTIONS[name].fallback;
    return value === Infinity && BUDGETS.includes(name) ? value : checkNumber(call, name, value, NUMERIC_OPTIONS[name]);
  };

  const loops = read('loops');
  if (loops > (model.maxLoops ?? 2)) {
    throw new RangeError(`${call}: loops is ${loops}, but ${model.name} has no loop correction; leave loops at 2.`);
  }
  checkDirectedLoops(call, model, loops, isDirected);
  const scheduler = given.scheduler as SchedulerLike | undefined;
  checkScheduler(call, scheduler);
  return {
    settings: {
      tolerance: read('tolerance'),
      loops,
      damping: read('damping'),
      seed: read('seed'),
      maxSweeps: read('maxSweeps'),
    },
    timing: { timeSlice: read('timeSlice'), maxLatency: read('maxLatency'), scheduler },
  };
}

export function checkDirectedLoops(call: string, model: Model, loops: number, isDirected: boolean): void {
  if (!isDirected || loops <= (model.maxDirectedLoops ?? Infinity)) return;
  throw new RangeError(
    `${call}: loops is ${loops}, but ${model.name} has no loop correction on a directed graph; leave loops at 2.`,
  );
}
