// zip.js rather than fflate, which checks no checksum and cannot find a member without holding or passing the others.
import { Reader, ZipReader, type FileEntry } from '@zip.js/zip.js/index-native.js';
import type { Reading } from '../reading.js';
import { itemsOf, type Chunks } from '../text/chunks.js';
import type { Range } from '../text/source.js';
import { listed, type Member } from './members.js';
import { checkUnpackedSize } from './unpacked-size.js';

const METHODS = { stored: 0, deflate: 8, deflate64: 9 };

class RangeReader extends Reader<undefined> {
  constructor(
    private readonly open: (range: Range) => Chunks,
    size: number,
  ) {
    super(undefined);
    this.size = size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - start)));
    if (bytes.length === 0) return bytes;
    let at = 0;
    for await (const chunk of this.open({ start, end: start + bytes.length })) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }
}

export async function zipMembers(open: (range: Range) => Chunks, size: number, reading: Reading): Promise<Member[]> {
  async function* contentOf(entry: FileEntry): Chunks {
    if (entry.encrypted) reading.fail(undefined, 'the zip archive needs a password; unpack it first');
    if (!Object.values(METHODS).includes(entry.compressionMethod)) {
      reading.fail(undefined, 'the zip archive uses a compression other than Deflate; unpack it first');
    }
    checkUnpackedSize(entry.uncompressedSize, entry.compressedSize, reading);
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const written = entry.getData(writable);
    // A fault that comes before the first byte leaves the stream open.
    written.catch((error: unknown) => writable.abort(error).catch(() => {}));
    yield* itemsOf(readable);
    await written;
  }

  const archive = new ZipReader(new RangeReader(open, size), { useWebWorkers: false, checkCrc32: true });
  return (await listed(archive.getEntriesGenerator(), reading)).flatMap((entry) =>
    entry.directory || entry.uncompressedSize === 0
      ? []
      : { name: entry.filename.replaceAll('\\', '/'), open: () => contentOf(entry) },
  );
}
