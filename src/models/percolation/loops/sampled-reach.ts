import { withRoom } from '../../../graph/typed-arrays.js';
import { bitCount } from '../../common/bit-count.js';
import { CHUNK_SIZE, chunkCount, SAMPLES_PER_WORD, WORDS_PER_BATCH } from './plan.js';

/** An edge of the rim is listed as its two ends, and the samples that occupy it. */
const EDGE_WIDTH = 3;

/** Moves each of the four lowest bits to the bottom of a byte of its own. */
function spreadToBytes(bits: number): number {
  return Math.imul(bits & 15, 0x204081) & 0x01010101;
}

/** The members that the centre reaches in a large branch, for a whole batch of samples at once: one in each bit. */
export class SampledReach {
  private size = 0;
  /** By member: the samples that reach it. */
  private reached = new Int32Array(0);
  private rim = new Int32Array(0);
  private rimLength = 0;

  reset(size: number): void {
    this.size = size;
    this.reached = withRoom(this.reached, chunkCount(size) * CHUNK_SIZE).fill(0, 0, chunkCount(size) * CHUNK_SIZE);
    this.rimLength = 0;
  }

  /** Members count from 0, and the centre is negative. */
  addEdge(from: number, to: number, occupied: number): void {
    if (from < 0) {
      this.reached[to] = occupied;
      return;
    }
    if (this.rimLength === this.rim.length) this.rim = withRoom(this.rim, this.rimLength + EDGE_WIDTH);
    this.rim[this.rimLength++] = from;
    this.rim[this.rimLength++] = to;
    this.rim[this.rimLength++] = occupied;
  }

  /** Returns the number of steps. */
  solve(): number {
    const { reached, rim, rimLength } = this;
    let steps = 0;
    for (let news = -1; news !== 0; steps += rimLength / EDGE_WIDTH) {
      news = 0;
      for (let at = 0; at < rimLength; at += EDGE_WIDTH) {
        const crossing = (reached[rim[at]] ^ reached[rim[at + 1]]) & rim[at + 2];
        reached[rim[at]] |= crossing;
        reached[rim[at + 1]] |= crossing;
        news |= crossing;
      }
    }
    return steps + this.size * WORDS_PER_BATCH;
  }

  timesReached(member: number): number {
    return bitCount(this.reached[member]);
  }

  /** Writes the batch as `Plan.samples` holds it. */
  write(samples: Int32Array, offset: number): void {
    const { reached } = this;
    const chunks = chunkCount(this.size);
    for (let word = 0, at = offset; word < WORDS_PER_BATCH; word++) {
      for (let chunk = 0; chunk < chunks; chunk++) {
        let bytes = 0;
        for (let bit = 0; bit < CHUNK_SIZE; bit++) {
          bytes |= spreadToBytes(reached[chunk * CHUNK_SIZE + bit] >>> (word * SAMPLES_PER_WORD)) << bit;
        }
        samples[at++] = bytes;
      }
    }
  }
}
