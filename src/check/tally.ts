import { inSteps, type Job } from '../engine/job.js';

/** Each chain's samples are averaged in this many batches, whose spread gives the error. */
export const BATCHES_PER_CHAIN = 4;

/** Chains have not mixed if they are this many times further apart, in variance, than their batches explain. */
const UNMIXED_RATIO = 12;
/** Chains this close together have mixed well enough. */
const HARMLESS_SPREAD = 0.005;

const UNMIXED = 'Markov chains from different starts did not come to agree';

export interface Averages {
  readonly means: Float64Array;
  readonly errors: Float64Array;
  readonly freedom: number;
  /** Present if the chains have not mixed. */
  readonly doubt?: string;
}

/**
 * Means and standard errors of many numbers at once. Samples come in batches of one size, which are long enough to be
 * nearly independent, and batches in chains of one length. Independent samples are one chain.
 */
export class Tally {
  /** Add each sample here. */
  readonly batch: Float64Array;
  private readonly chainSums: Float64Array;
  private readonly sums: Float64Array;
  private readonly batchSquares: Float64Array;
  private readonly chainSquares: Float64Array;
  private batches = 0;

  constructor(
    width: number,
    private readonly batchSize: number,
    private readonly batchesPerChain: number,
  ) {
    const zeros = (): Float64Array => new Float64Array(width);
    [this.batch, this.chainSums, this.sums] = [zeros(), zeros(), zeros()];
    [this.batchSquares, this.chainSquares] = [zeros(), zeros()];
  }

  *closeBatch(): Job {
    const { batch, chainSums, sums, batchSquares, chainSquares, batchSize, batchesPerChain } = this;
    const endsChain = ++this.batches % batchesPerChain === 0;
    const close = (from: number, to: number): void => {
      for (let at = from; at < to; at++) {
        const mean = batch[at] / batchSize;
        batch[at] = 0;
        chainSums[at] += mean;
        batchSquares[at] += mean * mean;
        if (!endsChain) continue;
        sums[at] += chainSums[at];
        chainSquares[at] += (chainSums[at] * chainSums[at]) / batchesPerChain;
        chainSums[at] = 0;
      }
    };
    yield* inSteps(batch.length, close, batch.length / 4);
  }

  /** Call once, after the last chain. */
  *averages(): Job<Averages> {
    const { sums, batchSquares, chainSquares, batches, batchesPerChain } = this;
    const chains = batches / batchesPerChain;
    const [means, errors] = [this.batch, this.chainSums];
    let hasMixed = true;
    yield* inSteps(means.length, (from, to) => {
      for (let at = from; at < to; at++) {
        means[at] = sums[at] / batches;
        const within = Math.max(0, batchSquares[at] - chainSquares[at]) / (batches - chains);
        const between = chains > 1 ? (chainSquares[at] - sums[at] * means[at]) / (chains - 1) : 0;
        errors[at] = Math.sqrt(Math.max(within, between) / batches);
        if (between > UNMIXED_RATIO * within && between > batchesPerChain * HARMLESS_SPREAD ** 2) hasMixed = false;
      }
    });
    return { means, errors, freedom: batches - chains, doubt: hasMixed ? undefined : UNMIXED };
  }
}
