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

/** Like `inPieces`, and adds up what the steps return. */
export function* sumInPieces(count: number, step: (from: number, to: number) => number): Job<number> {
  let sum = 0;
  yield* inPieces(count, (from, to) => (sum += step(from, to)));
  return sum;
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
