import type { TypedArray } from '../graph/typed-arrays.js';

/** Larger offsets are no small integers, and would slow the loop for all arrays. */
const MOST_BYTES = 2 ** 31 - 1;

const byteViews = new WeakMap<TypedArray, Uint8Array>();
/** Where the bytes go, so that the compiler cannot drop the reads. */
const sink = new Int32Array(1);

function bytesOf(values: TypedArray): Uint8Array {
  let bytes = byteViews.get(values);
  if (bytes === undefined) byteViews.set(values, (bytes = new Uint8Array(values.buffer)));
  return bytes;
}

/**
 * Brings the first `count` of these rows into the processor's cache, and changes nothing.
 *
 * On a large graph nearly every read of a node or a message misses the cache. Ordinary code waits for those misses one
 * after another, while this loop has many under way at once. The fewer instructions lie between two reads, the more:
 * hence one type of array, and four reads to a step.
 */
export function prefetch(values: TypedArray, rows: Int32Array, count: number, width = 1): void {
  if (values.byteLength > MOST_BYTES) return;
  const bytes = bytesOf(values);
  const size = width * values.BYTES_PER_ELEMENT;
  let read = 0;
  let at = 0;
  for (; at + 3 < count; at += 4) {
    read ^= bytes[rows[at] * size] ^ bytes[rows[at + 1] * size];
    read ^= bytes[rows[at + 2] * size] ^ bytes[rows[at + 3] * size];
  }
  for (; at < count; at++) read ^= bytes[rows[at] * size];
  sink[0] = read;
}
