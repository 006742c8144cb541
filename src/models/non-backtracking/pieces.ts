/** Work that can be paused. Each yield says about how many array entries were handled since the last. */
export type Job<Result = void> = Generator<number, Result, void>;

export const PIECE = 8192;

/** Runs `step` over the indices below `count`, a range at a time. */
export function* inPieces(count: number, step: (from: number, to: number) => void): Job {
  for (let from = 0; from < count; from += PIECE) {
    const to = Math.min(count, from + PIECE);
    step(from, to);
    yield to - from;
  }
}

export function* sumOfSquares(values: Float64Array): Job<number> {
  let total = 0;
  yield* inPieces(values.length, (from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) sum += values[at] * values[at];
    total += sum;
  });
  return total;
}

/** Calls `step` until it returns 0. Otherwise it returns its cost. */
export function* untilDone(step: () => number): Job {
  for (let cost = spend(step); cost > 0; cost = spend(step)) yield cost;
}

function spend(step: () => number): number {
  let spent = 0;
  for (let cost = 1; cost > 0 && spent < PIECE; spent += cost) cost = step();
  return spent;
}
