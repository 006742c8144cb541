import type { Neighborhood } from '../../../graph/neighborhoods/neighborhood.js';
import { withRoom } from '../../../graph/typed-arrays.js';
import { either } from '../either.js';
import { CHUNK_SIZE, chunkCount, SAMPLES_PER_WORD, SETS_PER_CHUNK, type Plan } from './plan.js';

/** Evaluates the sums of a plan for the messages that its node has now. */
export class Sums {
  /** For each chunk of members, by set: the probability that some member of the set leads to the giant cluster. */
  private tables = new Float64Array(0);
  // By branch.
  private tableStart = new Int32Array(0);
  private chunks = new Int32Array(0);

  /** `slots` finds the message from each member. */
  load({ nodeStart, loopBranches }: Neighborhood, slots: Int32Array, messages: Float64Array): void {
    this.tableStart = withRoom(this.tableStart, loopBranches);
    this.chunks = withRoom(this.chunks, loopBranches);
    for (let branch = 0, offset = 0; branch < loopBranches; branch++) {
      const end = nodeStart[branch + 1];
      this.tableStart[branch] = offset;
      this.chunks[branch] = chunkCount(end - nodeStart[branch]);
      const tables = (this.tables = withRoom(this.tables, offset + this.chunks[branch] * SETS_PER_CHUNK));
      for (let first = nodeStart[branch]; first < end; first += CHUNK_SIZE, offset += SETS_PER_CHUNK) {
        for (let member = first, bit = 1; member < end && bit < SETS_PER_CHUNK; member++, bit *= 2) {
          const message = messages[slots[member]];
          for (let at = offset; at < offset + bit; at++) tables[at + bit] = either(message, tables[at]);
        }
      }
    }
  }

  /** The probability that the centre reaches the giant cluster through what the sum covers. */
  evaluate(plan: Plan, sum: number): number {
    const begin = plan.begin[sum];
    const end = plan.end[sum];
    if (begin === end) return 0;
    const offset = this.tableStart[plan.branch[sum]];
    const chunks = this.chunks[plan.branch[sum]];
    if (chunks > 1) return this.sampleMean(plan.samples, begin, end, offset, chunks);
    const { tables } = this;
    const { sets, chances } = plan;
    let total = 0;
    for (let term = begin; term < end; term++) total += chances[term] * tables[offset + sets[term]];
    // Rounding may leave the chances with a sum just over 1.
    return Math.min(total, 1);
  }

  private sampleMean(samples: Int32Array, begin: number, end: number, offset: number, chunks: number): number {
    const { tables } = this;
    let total = 0;
    for (let at = begin; at < end;) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let table = offset, last = at + chunks; at < last; at++, table += SETS_PER_CHUNK) {
        const bytes = samples[at];
        first = either(tables[table + (bytes & 255)], first);
        second = either(tables[table + ((bytes >>> 8) & 255)], second);
        third = either(tables[table + ((bytes >>> 16) & 255)], third);
        fourth = either(tables[table + (bytes >>> 24)], fourth);
      }
      total += first + second + third + fourth;
    }
    return (total * chunks) / (SAMPLES_PER_WORD * (end - begin));
  }
}
