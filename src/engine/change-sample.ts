import type { Kernel } from './kernel.js';

const SAMPLED_NODES = 256;

/** Estimates from a few nodes how much the messages change in a sweep. For one number to a message. */
export class ChangeSample {
  /** For each sampled node, the sum of its incoming messages, and how far the last sweep moved it. */
  private readonly sums = new Float64Array(SAMPLED_NODES);
  private readonly changes = new Float64Array(SAMPLED_NODES);
  private readonly stride: number;
  private total = 0;
  /** The last sweep's change over that of the one before; 1 while it is unknown or not falling. */
  private decay = 1;

  constructor(private readonly kernel: Kernel) {
    this.stride = Math.floor(kernel.links.nodeLimit / SAMPLED_NODES);
    this.take();
    this.total = 0;
  }

  get largest(): number {
    return Math.max(...this.changes);
  }

  /** Call after each sweep. */
  take(): void {
    const { start, degree } = this.kernel.links;
    const messages = this.kernel.messages.values;
    let total = 0;
    for (let at = 0; at < SAMPLED_NODES; at++) {
      const node = at * this.stride;
      let sum = 0;
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) sum += messages[slot];
      this.changes[at] = Math.abs(sum - this.sums[at]);
      total += this.changes[at];
      this.sums[at] = sum;
    }
    this.decay = total < this.total ? total / this.total : 1;
    this.total = total;
  }

  /** The share of nodes that the next sweep is likely to change by more than `bound`. */
  shareAbove(bound: number): number {
    return this.changes.filter((change) => change * this.decay > bound).length / SAMPLED_NODES;
  }
}
