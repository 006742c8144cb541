import { mix } from '../../../graph/ids.js';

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

/** Numbers strictly between 0 and 1. Its whole state is `draws`, which a snapshot can hold. */
export class Random {
  draws = 0;
  private readonly stream: number;

  constructor(seed: number) {
    this.stream = mix(mix(seed + 1) ^ Math.floor(seed / 2 ** 32));
  }

  next(): number {
    this.draws = (this.draws + 1) | 0;
    return ((mix(mix(this.draws) ^ this.stream) >>> 0) + 0.5) / 2 ** 32;
  }
}
