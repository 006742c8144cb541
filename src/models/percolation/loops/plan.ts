/** A set of up to this many members is one byte. A branch that fits is summed exactly, and a larger one is sampled. */
export const CHUNK_SIZE = 8;
export const SETS_PER_CHUNK = 1 << CHUNK_SIZE;

/** Samples come in batches, one for each bit of an integer. */
export const BATCH_SIZE = 32;
export const SAMPLES_PER_WORD = 4;
export const WORDS_PER_BATCH = BATCH_SIZE / SAMPLES_PER_WORD;

export function chunkCount(members: number): number {
  return Math.ceil(members / CHUNK_SIZE);
}

/**
 * Which members a node reaches along occupied edges, worked out once so that an update need not look at any edge.
 *
 * A sum covers one branch, whole or as a cavity leaves it. Its terms are sets of members with their probabilities.
 * The first sums are the whole branches with cycles. Then, for each receiver, come the branches that its cavity cuts.
 */
export interface Plan {
  /** The sums for the message to member m are those from `firstSum[m]` up to `firstSum[m + 1]`, in order of branch. */
  readonly firstSum: readonly number[];
  /** By sum: its branch, and its range in `sets` and `chances` if that is small, or else in `samples`. */
  readonly branch: readonly number[];
  readonly begin: readonly number[];
  readonly end: readonly number[];
  readonly sets: Uint8Array;
  readonly chances: Float64Array;
  /** Four samples at a time: a word for each chunk of members, with a byte for each sample. */
  readonly samples: Int32Array;
}
