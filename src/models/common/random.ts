import { mix } from '../../graph/hash.js';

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
