import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';

export function checkUnpackedSize(unpacked: number, packed: number, reading: Reading): void {
  const refuse = (limit: string): never =>
    reading.fail(undefined, `the data unpacks past the limit of ${limit}; if it is genuine, unpack it first`);
  if (unpacked > LIMITS.decompressedBytes) refuse(`${LIMITS.decompressedBytes / 2 ** 30} GiB`);
  if (unpacked > LIMITS.bytesAtAnyRatio && unpacked > packed * LIMITS.compressionRatio) {
    refuse(`${LIMITS.compressionRatio} times its size`);
  }
}
