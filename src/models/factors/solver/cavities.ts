import { STEP } from '../../../engine/job.js';
import { arithmeticFor, type Arithmetic } from './arithmetic.js';
import type { Cluster, Port } from './clusters.js';
import { SMALLEST_SAFE, Weights } from './weights.js';

/**
 * For some ports of a cluster: the product of all its other tables, summed down to that port's variables. For a link
 * that is the message to send. Nothing is divided out, so a zero that is retracted leaves no trace.
 */
export class Cavities {
  /** A trial has nothing to put back, since this is only scratch space. */
  readonly undoesItself = true;
  /** One for each wanted port, until the next `start`. */
  readonly results: Weights[] = [];
  isDone = true;

  private cluster!: Cluster;
  private wanted: readonly Port[] = [];
  private others: Port[] = [];
  private arithmetic!: Arithmetic;
  /** The states of the cluster's outer variables in the next block. */
  private readonly digits: number[] = [];
  private blocksLeft = 0;
  private ones = new Float64Array(0);
  private logOnes = new Float64Array(0);
  private suffix = new Float64Array(0);
  private prefixes: Float64Array[] = [];

  constructor(private readonly isMax: boolean) {}

  /** `wanted` has at least one port, in the cluster's own order. */
  start(cluster: Cluster, wanted: readonly Port[]): void {
    const others: Port[] = [];
    let smallest = 1;
    let next = 0;
    for (const port of cluster.ports) {
      const isWanted = port === wanted[next];
      if (isWanted) next++;
      else if (!port.weights.isFlat) others.push(port);
      if (!isWanted || wanted.length > 1) smallest *= port.weights.smallest;
    }
    this.cluster = cluster;
    this.wanted = wanted;
    this.others = others;
    this.arithmetic = arithmeticFor(this.isMax, smallest < SMALLEST_SAFE);
    this.blocksLeft = cluster.size / cluster.blockSize;
    this.isDone = false;
    for (let at = 0; at < cluster.outerCount; at++) this.digits[at] = 0;
    this.reserve(cluster.blockSize, wanted.length);
    for (let at = 0; at < wanted.length; at++) this.results[at].clear(wanted[at].weights.size, this.arithmetic.isLog);
  }

  /** Does a step of the work, and returns its cost. */
  advance(): number {
    const { cluster, wanted, digits } = this;
    const blockCost = cluster.blockSize * (this.others.length + 3 * wanted.length);
    let spent = 0;
    for (; this.blocksLeft > 0 && spent < STEP; this.blocksLeft--, spent += blockCost) {
      this.sumBlock();
      for (let at = cluster.outerCount - 1; at >= 0 && ++digits[at] === cluster.units[at].states; at--) digits[at] = 0;
    }
    this.isDone = this.blocksLeft === 0;
    for (let at = 0; this.isDone && at < wanted.length; at++) this.results[at].normalize();
    return spent;
  }

  /** For one port, all at once. */
  of(port: Port): Weights {
    this.start(port.cluster, [port]);
    while (!this.isDone) this.advance();
    return this.results[0];
  }

  /** Each wanted port gets the product of those before it, times the product of those after it. */
  private sumBlock(): void {
    const { arithmetic, wanted, prefixes, results } = this;
    const ones = arithmetic.isLog ? this.logOnes : this.ones;
    let shared: Float64Array = ones;
    for (const port of this.others) shared = this.multiply(prefixes[0], shared, port);
    for (let at = 1; at < wanted.length; at++) {
      this.multiply(prefixes[at], at === 1 ? shared : prefixes[at - 1], wanted[at - 1]);
    }
    let suffix: Float64Array = ones;
    for (let at = wanted.length - 1; at >= 0; at--) {
      const port = wanted[at];
      const prefix = at === 0 ? shared : prefixes[at];
      arithmetic.collect(results[at].values, prefix, suffix, this.offsetOf(port), port.layout.inner);
      if (at > 0 && !port.weights.isFlat) suffix = this.multiply(this.suffix, suffix, port);
    }
  }

  private multiply(product: Float64Array, left: Float64Array, port: Port): Float64Array {
    this.arithmetic.multiply(product, left, port.weights, this.offsetOf(port), port.layout.inner);
    return product;
  }

  private offsetOf({ base, layout: { outer } }: Port): number {
    let offset = base;
    for (let at = 0; at < outer.length; at++) offset += outer[at] * this.digits[at];
    return offset;
  }

  private reserve(blockSize: number, count: number): void {
    if (blockSize > this.ones.length) {
      this.ones = new Float64Array(blockSize).fill(1);
      this.logOnes = new Float64Array(blockSize);
      this.suffix = new Float64Array(blockSize);
      this.prefixes = [];
    }
    while (this.prefixes.length < count) this.prefixes.push(new Float64Array(this.ones.length));
    while (this.results.length < count) this.results.push(new Weights(0));
  }
}
