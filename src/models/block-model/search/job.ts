/** Long work that pauses often, so that it fits into time slices. */
export type Job<Result = void> = Generator<void, Result, void>;

/** Multiplications between two pauses. */
const WORK_PER_PIECE = 2 ** 17;

/** Calls `work` on consecutive ranges that cover 0 to `count`. `cost` is the multiplications that all of it takes. */
export function* inPieces(count: number, cost: number, work: (from: number, to: number) => void): Job {
  const length = Math.ceil(count / Math.max(1, cost / WORK_PER_PIECE));
  for (let from = 0; from < count; from += length) {
    work(from, Math.min(count, from + length));
    yield;
  }
}
