// Decoded here because no library serves. seek-bzip and unbzip2-stream are built on Node's Buffer and streams, which a
// browser lacks, and neither can be paused inside a block, whose 900 kB may unpack to 45 MB.
import { joined, type Chunks } from '../text/chunks.js';
import { CHUNK_BYTES } from '../text/source.js';

/** "BZh". */
const STREAM_MARK = 0x425a68;
const BLOCK_MARK = 0x314159_265359;
const END_MARK = 0x177245_385090;
const LONGEST_CODE = 20;
const SYMBOLS_A_TABLE = 50;
const BYTES_A_LEVEL = 100_000;
const LARGEST_BLOCK = 9 * BYTES_A_LEVEL;
/** The largest block with each symbol in the longest code, and room for its tables. */
const MOST_PACKED_BYTES = (LARGEST_BLOCK * LONGEST_CODE) / 8 + 100_000;

const CHECKSUMS = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte << 24;
  for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum < 0 ? 0x04c11db7 : 0);
  return sum;
});

/** Reads one stream or, as pbzip2 writes, several in a row. `onPacked` hears how many bytes have been used. */
export async function* bunzip2(chunks: Chunks, onPacked: (bytes: number) => void): Chunks {
  const bits = new Bits(chunks);
  const entries = new Uint32Array(LARGEST_BLOCK);
  while (await bits.fill()) {
    check(bits.read(24) === STREAM_MARK);
    const level = bits.read(8) - 0x30;
    check(level >= 1 && level <= 9);
    let streamChecksum = 0;
    for (;;) {
      await bits.fill();
      const mark = bits.read(24) * 2 ** 24 + bits.read(24);
      const checksum = (bits.read(16) << 16) | bits.read(16);
      if (mark === END_MARK) {
        check(checksum === streamChecksum);
        break;
      }
      check(mark === BLOCK_MARK && bits.read(1) === 0);
      const start = bits.read(24);
      const block = readBlock(bits, entries.subarray(0, level * BYTES_A_LEVEL));
      onPacked(bits.bytesUsed);
      yield* unsorted(block, start, checksum);
      streamChecksum = ((streamChecksum << 1) | (streamChecksum >>> 31)) ^ checksum;
    }
    bits.skipToByte();
  }
}

function check(isSound: boolean): void {
  if (!isSound) throw new Error('bad bzip2 data');
}

class Bits {
  private bytes: Uint8Array = new Uint8Array(0);
  private at = 0;
  private dropped = 0;
  private held = 0;
  private heldCount = 0;

  constructor(private readonly chunks: Chunks) {}

  get bytesUsed(): number {
    return this.dropped + this.at;
  }

  /** Takes in enough for any block, so that reading one never waits. False at the end of the data. */
  async fill(): Promise<boolean> {
    while (this.bytes.length - this.at < MOST_PACKED_BYTES) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.bytes = joined(this.bytes.subarray(this.at), next.value);
      this.dropped += this.at;
      this.at = 0;
    }
    return this.at < this.bytes.length;
  }

  /** Up to 24 bits. */
  read(count: number): number {
    for (; this.heldCount < count; this.heldCount += 8) {
      check(this.at < this.bytes.length);
      this.held = (this.held << 8) | this.bytes[this.at++];
    }
    this.heldCount -= count;
    return (this.held >>> this.heldCount) & ((1 << count) - 1);
  }

  skipToByte(): void {
    this.heldCount = 0;
  }
}

/** A canonical Huffman code: the symbols from the shortest code to the longest, and how many have each length. */
class Code {
  private readonly counts = new Int32Array(LONGEST_CODE + 1);
  private readonly symbols: number[];

  constructor(bits: Bits, symbolCount: number) {
    let length = bits.read(5);
    const lengths = Array.from({ length: symbolCount }, () => {
      while (bits.read(1)) length += bits.read(1) ? -1 : 1;
      check(length >= 1 && length <= LONGEST_CODE);
      this.counts[length]++;
      return length;
    });
    this.symbols = [...lengths.keys()].sort((one, other) => lengths[one] - lengths[other]);
  }

  read(bits: Bits): number {
    for (let length = 1, rank = 0, shorter = 0; ; length++) {
      check(length <= LONGEST_CODE);
      rank = 2 * rank + bits.read(1);
      const count = this.counts[length];
      if (rank < count) return this.symbols[shorter + rank];
      rank -= count;
      shorter += count;
    }
  }
}

function moveToFront(items: Uint8Array, position: number): number {
  const item = items[position];
  for (let at = position; at > 0; at--) items[at] = items[at - 1];
  return (items[0] = item);
}

function readAlphabet(bits: Bits): Uint8Array {
  const marked = (): number[] => [...Array(16).keys()].filter(() => bits.read(1));
  return Uint8Array.from(marked().flatMap((high) => marked().map((low) => 16 * high + low)));
}

/** The bytes of a block, still in the order of the Burrows–Wheeler transform. */
function readBlock(bits: Bits, entries: Uint32Array): Uint32Array {
  const alphabet = readAlphabet(bits);
  const recentCodes = Uint8Array.from(Array(bits.read(3)).keys());
  const selectors = Uint8Array.from({ length: bits.read(15) }, () => {
    let position = 0;
    while (bits.read(1)) position++;
    check(position < recentCodes.length);
    return moveToFront(recentCodes, position);
  });
  const codes = Array.from(recentCodes, () => new Code(bits, alphabet.length + 2));

  let size = 0;
  let runStep = 1;
  for (const selector of selectors) {
    for (let left = SYMBOLS_A_TABLE; left > 0; left--) {
      const symbol = codes[selector].read(bits);
      if (symbol === alphabet.length + 1) return entries.subarray(0, size);
      // The symbols 0 and 1 are the digits 1 and 2 of the length of a run, lowest first.
      const isRun = symbol < 2;
      const end = size + (isRun ? runStep * (symbol + 1) : 1);
      check(end <= entries.length);
      const byte = isRun ? alphabet[0] : moveToFront(alphabet, symbol - 1);
      while (size < end) entries[size++] = byte;
      runStep = isRun ? 2 * runStep : 1;
    }
  }
  throw new Error('the block has no end');
}

/** Undoes the transform, and then the runs: after four equal bytes comes the number of further ones. */
function* unsorted(entries: Uint32Array, start: number, expected: number): Generator<Uint8Array> {
  check(start < entries.length);
  linkInOrder(entries);
  let output = new Uint8Array(CHUNK_BYTES);
  let size = 0;
  let checksum = -1;
  for (let left = entries.length, entry = entries[start], last = -1, equal = 0; left > 0; left--) {
    entry = entries[entry >>> 8];
    const byte = entry & 0xff;
    let copies = 1;
    if (equal === 4) [copies, equal] = [byte, 0];
    else {
      equal = byte === last ? equal + 1 : 1;
      last = byte;
    }
    for (; copies > 0; copies--) {
      output[size++] = last;
      checksum = (checksum << 8) ^ CHECKSUMS[(checksum >>> 24) ^ last];
    }
    if (size + 255 <= CHUNK_BYTES) continue;
    yield output.subarray(0, size);
    output = new Uint8Array(CHUNK_BYTES);
    size = 0;
  }
  check(~checksum === expected);
  yield output.subarray(0, size);
}

/** Puts above each entry's byte the position of the entry that follows it in the text. */
function linkInOrder(entries: Uint32Array): void {
  const places = new Int32Array(257);
  for (let at = 0; at < entries.length; at++) places[entries[at] + 1]++;
  for (let byte = 1; byte < 256; byte++) places[byte] += places[byte - 1];
  for (let at = 0; at < entries.length; at++) entries[places[entries[at] & 0xff]++] |= at << 8;
}
