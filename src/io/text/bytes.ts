import { ReadError } from '../read-error.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { CHUNK_BYTES, type ByteReader } from './source.js';

export type Chunks = AsyncGenerator<Uint8Array, void, undefined>;

const OTHER_CONTAINERS: readonly (readonly [magic: string, advice: string])[] = [
  ['PK\x03\x04', 'a zip archive or a spreadsheet workbook; unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'a spreadsheet workbook; save the sheet as CSV'],
  ['BZh9', 'compressed with bzip2; unpack it first (only gzip is read directly)'],
  ['\xfd7zX', 'compressed with xz; unpack it first (only gzip is read directly)'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd; unpack it first (only gzip is read directly)'],
  ['7z\xbc\xaf', 'a 7z archive; unpack it first'],
];

/** The bytes of a source in chunks of bounded size, with gzip undone. */
export async function* plainBytes(reader: ByteReader, totalBytes: number | undefined, reading: Reading): Chunks {
  const [start, chunks] = await peek(rawBytes(reader, totalBytes, reading), (seen) => seen.length >= 4);
  const container = OTHER_CONTAINERS.find(([magic]) => start.startsWith(magic));
  if (container) reading.fail(undefined, `this is ${container[1]}`);
  yield* start.startsWith('\x1f\x8b') ? gunzip(chunks, reading) : chunks;
}

/** The first bytes, one character each, and the chunks with those bytes still in them. */
export async function peek(chunks: Chunks, enough: (start: string) => boolean): Promise<[string, Chunks]> {
  const taken: Uint8Array[] = [];
  let start = '';
  while (!enough(start)) {
    const next = await chunks.next();
    if (next.done) break;
    taken.push(next.value);
    start += String.fromCharCode(...next.value.subarray(0, 256));
  }
  async function* replay(): Chunks {
    yield* taken.splice(0);
    yield* chunks;
  }
  return [start, replay()];
}

async function* rawBytes(reader: ByteReader, totalBytes: number | undefined, reading: Reading): Chunks {
  let bytes = 0;
  for (let next = await reader.read(); next !== undefined; next = await reader.read()) {
    const block = typeof next === 'string' ? new TextEncoder().encode(next) : next;
    if (!ArrayBuffer.isView(block)) throw new TypeError(`${reading.name}: a stream must give bytes or strings`);
    for (let at = 0; at < block.length; at += CHUNK_BYTES) {
      const chunk = block.subarray(at, at + CHUNK_BYTES);
      bytes += chunk.length;
      reading.settings.onProgress?.({ bytes, totalBytes });
      yield chunk;
    }
  }
}

async function* gunzip(chunks: Chunks, reading: Reading): Chunks {
  const { readable, writable } = new DecompressionStream('gzip');
  const reader = readable.getReader();
  const writer = writable.getWriter();
  let packed = 0;
  let unpacked = 0;
  let sourceFailure: unknown;

  async function* watched(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      throw (sourceFailure = error);
    }
  }
  // Fed by hand, because Node's pipeThrough reads thousands of chunks ahead, which would hide the ratio.
  async function feed(): Promise<void> {
    for await (const chunk of watched()) {
      packed += chunk.length;
      await writer.write(chunk as Uint8Array<ArrayBuffer>);
    }
    await writer.close();
  }
  feed().catch((error: unknown) => writer.abort(error).catch(() => {}));

  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      unpacked += next.value.length;
      checkExpansion(packed, unpacked, reading);
      yield next.value;
    }
  } catch (error) {
    if (sourceFailure !== undefined || error instanceof ReadError) throw sourceFailure ?? error;
    reading.fail(undefined, 'the gzip data is damaged or cut short');
  } finally {
    reader.cancel().catch(() => {});
  }
}

function checkExpansion(packed: number, unpacked: number, reading: Reading): void {
  const remedy = 'if it is genuine, unpack it first';
  if (unpacked > LIMITS.decompressedBytes) {
    reading.fail(
      undefined,
      `the gzip data unpacks past the limit of ${LIMITS.decompressedBytes / 2 ** 30} GiB; ${remedy}`,
    );
  }
  if (unpacked > LIMITS.bytesAtAnyRatio && unpacked > packed * LIMITS.compressionRatio) {
    reading.fail(
      undefined,
      `the gzip data unpacks past the limit of ${LIMITS.compressionRatio} times its size; ${remedy}`,
    );
  }
}
