import FastPriorityQueue from 'fastpriorityqueue';
import type { Column } from '../graph/column.js';
import { ABSENT } from '../graph/ids.js';

const NODE_BITS = 24;
const NODE_MASK = 2 ** NODE_BITS - 1;
const TOP_RANK = 63;
const NOT_QUEUED = 0;
/** Puts a residual of 1 at a node of degree 1 just under the top rank. */
const RANK_OF_ONE = 60;
const FLOAT_EXPONENT_SHIFT = 23;
const FLOAT_EXPONENT_BIAS = 127;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/**
 * The binary logarithm of residual per message to recompute. Dividing by degree lets a hub gather the changes of many
 * neighbours before it answers, where answering each would be quadratic.
 */
function rankOf(residual: number, degree: number): number {
  float[0] = residual;
  const exponent = (floatBits[0] >> FLOAT_EXPONENT_SHIFT) - FLOAT_EXPONENT_BIAS;
  const degreeBits = 31 - Math.clz32(degree | 1);
  return Math.max(1, Math.min(TOP_RANK, RANK_OF_ONE + exponent - degreeBits));
}

function ranksHigher(one: number, other: number): boolean {
  return one > other;
}

/**
 * Nodes by residual, largest first. An entry packs rank and node into one small integer, so the heap allocates nothing.
 * A node whose rank rises gets a second entry, and the outdated one is skipped when it comes up.
 */
export class ResidualQueue {
  /** The number of nodes waiting. */
  size = 0;
  private heap = new FastPriorityQueue<number>(ranksHigher);

  /** `ranks` is a node column of zeros. */
  constructor(private readonly ranks: Column<Uint8Array>) {}

  add(node: number, residual: number, degree: number): void {
    const rank = rankOf(residual, degree);
    const ranks = this.ranks.values;
    if (rank <= ranks[node]) return;
    if (ranks[node] === NOT_QUEUED) this.size++;
    ranks[node] = rank;
    this.heap.add((rank << NODE_BITS) | node);
  }

  /** The most urgent node, or ABSENT. */
  take(): number {
    const ranks = this.ranks.values;
    while (this.size > 0) {
      const entry = this.heap.poll() as number;
      const node = entry & NODE_MASK;
      if (ranks[node] !== entry >> NODE_BITS) continue;
      ranks[node] = NOT_QUEUED;
      if (--this.size === 0) this.heap = new FastPriorityQueue(ranksHigher);
      return node;
    }
    return ABSENT;
  }

  /** The waiting nodes, in no order. */
  nodes(): number[] {
    // The library's own forEach sorts a copy of the heap; its array needs no such work.
    const { array, size } = this.heap as unknown as { array: number[]; size: number };
    const ranks = this.ranks.values;
    const nodes: number[] = [];
    for (let at = 0; at < size; at++) {
      if (ranks[array[at] & NODE_MASK] === array[at] >> NODE_BITS) nodes.push(array[at] & NODE_MASK);
    }
    return nodes;
  }

  clear(): void {
    for (const node of this.nodes()) this.ranks.values[node] = NOT_QUEUED;
    this.heap = new FastPriorityQueue(ranksHigher);
    this.size = 0;
  }
}
