// Short runs of logarithms inside longer arrays. An exact zero is -Infinity, and nothing here makes NaN of it.

export function largestOf(logs: Float64Array, first: number, count: number): number {
  let largest = -Infinity;
  for (let at = first; at < first + count; at++) if (logs[at] > largest) largest = logs[at];
  return largest;
}

/** Shifts the run so that its largest entry is 0, and returns what that entry was. All zeros stay as they are. */
export function shiftToZero(logs: Float64Array, first: number, count: number): number {
  const largest = largestOf(logs, first, count);
  if (largest !== -Infinity) for (let at = first; at < first + count; at++) logs[at] -= largest;
  return largest;
}

/** Writes the run as probabilities at the start of `out`, unless it is all zeros. Returns the log of its sum. */
export function normalizeLogs(logs: Float64Array, first: number, count: number, out: Float64Array): number {
  const largest = largestOf(logs, first, count);
  if (largest === -Infinity) return largest;
  let sum = 0;
  for (let at = 0; at < count; at++) sum += out[at] = Math.exp(logs[first + at] - largest);
  for (let at = 0; at < count; at++) out[at] /= sum;
  return largest + Math.log(sum);
}

/** The log of the sum of the run. */
export function logSumOf(logs: Float64Array, first: number, count: number): number {
  const largest = largestOf(logs, first, count);
  if (largest === -Infinity) return largest;
  let sum = 0;
  for (let at = first; at < first + count; at++) sum += logs[at] === largest ? 1 : Math.exp(logs[at] - largest);
  return sum === 1 ? largest : largest + Math.log(sum);
}

/** Turns a run of logs into probabilities; in max mode, into a 1 at the first best state. */
export function writeOdds(logs: Float64Array, first: number, count: number, isMax: boolean, out: Float64Array): void {
  if (!isMax) return void normalizeLogs(logs, first, count, out);
  const best = logs.indexOf(largestOf(logs, first, count), first) - first;
  for (let state = 0; state < count; state++) out[state] = Number(state === best);
}
