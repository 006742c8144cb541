import { checkNumber } from '../src/graph/checks.js';

/** Whether a value counts as high, given whether it did before. */
export type Threshold = (value: number, wasHigh: boolean) => boolean;

/** A value turns high at `threshold`, and stays so until it is more than `hysteresis` under it. */
export function thresholdOf(call: string, threshold: unknown, hysteresis: unknown): Threshold {
  const upper = checkNumber(call, 'threshold', threshold);
  const lower = upper - checkNumber(call, 'hysteresis', hysteresis, { min: 0 });
  return (value, wasHigh) => value >= (wasHigh ? lower : upper);
}
