import { LIMITS } from '../limits.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { peek, type Chunks } from '../text/chunks.js';
import { CHUNK_BYTES, type ByteReader, type Origin, type Range } from '../text/source.js';
import { gunzip } from './gzip.js';
import { chooseMember, type Member } from './members.js';
import { checkUnpackedSize } from './unpacked-size.js';

type Packing = 'gzip' | 'bzip2' | 'zip' | 'tar';

/** Bytes that can be read again from the start, or from anywhere if they have a size. */
interface Reopenable {
  readonly size?: number;
  open(range?: Range): Chunks;
}

const MARKS: readonly (readonly [Packing, isMarked: (start: string) => boolean])[] = [
  ['gzip', (start) => start.startsWith('\x1f\x8b')],
  ['bzip2', (start) => /^BZh[1-9](1AY&SY|.rE8P)/.test(start)],
  ['zip', (start) => start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')],
  ['tar', (start) => start.startsWith('ustar', 257) && start.slice(0, 257).includes('\0')],
];

const UNREAD: readonly (readonly [magic: string, advice: string])[] = [
  ['\xd0\xcf\x11\xe0', 'an old or locked Excel workbook; save it as .xlsx with no password, or as CSV'],
  ['\xfd7zX', 'compressed with xz; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd; unpack it first'],
  ['7z\xbc\xaf', 'a 7z archive; unpack it first'],
  ['Rar!\x1a', 'a RAR archive; unpack it first'],
  ['PAR1\x15', 'a Parquet file; save the table as CSV'],
];

/** The start of a pipe of text must not wait for the 262 bytes that show a tar file. */
function showsPacking(start: string): boolean {
  return start.length >= 262 || (start.length >= 4 && /[\n\r]/.test(start));
}

/** Takes the packing off a source, layer by layer and in memory. The code for each kind is loaded when it is met. */
export class Unpacker {
  private readonly readers = new Set<ByteReader>();
  private closed = false;
  /** Bytes taken from the source, against which every layer is measured. */
  private taken = 0;
  private layers = 0;
  /** The source's own error, which is no sign of damage. */
  private failure: unknown;

  constructor(
    private readonly origin: Origin,
    private readonly reading: Reading,
  ) {}

  /** The plain bytes, in chunks of bounded size. */
  open(): Chunks {
    const { size } = this.origin;
    const open = (range?: Range): Chunks => this.sourceBytes(this.openSource(range), range?.start ?? 0);
    return this.unpacked(open(), size === undefined ? undefined : { size, open });
  }

  /** Lets go of the source, even while a read is waiting. */
  close(): void {
    this.closed = true;
    for (const reader of this.readers) reader.cancel();
  }

  private openSource(range: Range | undefined): ByteReader {
    if (this.closed) throw new Error(`${this.reading.name} is closed`);
    const reader = this.origin.open(range);
    this.readers.add(reader);
    return reader;
  }

  private async *sourceBytes(reader: ByteReader, bytes: number): Chunks {
    const { name, settings } = this.reading;
    try {
      for (let next = await reader.read(); next !== undefined; next = await reader.read()) {
        const block = typeof next === 'string' ? new TextEncoder().encode(next) : next;
        if (!ArrayBuffer.isView(block)) throw new TypeError(`${name}: a stream must give bytes or strings`);
        for (const chunk of inChunks(block)) {
          this.taken += chunk.length;
          settings.onProgress?.({ bytes: (bytes += chunk.length), totalBytes: this.origin.size });
          yield chunk;
        }
      }
      this.readers.delete(reader);
    } catch (error) {
      throw (this.failure = error);
    }
  }

  private async *unpacked(packed: Chunks, store?: Reopenable): Chunks {
    const { reading } = this;
    const [start, chunks] = await peek(packed, showsPacking);
    const packing = MARKS.find(([, isMarked]) => isMarked(start))?.[0];
    if (packing === undefined) {
      const unread = UNREAD.find(([magic]) => start.startsWith(magic));
      if (unread) reading.fail(undefined, `this is ${unread[1]}`);
      if (reading.memberToFind !== undefined) reading.fail(undefined, '--member needs an archive or a workbook');
      return yield* chunks;
    }
    if (++this.layers > LIMITS.packingLayers) {
      reading.fail(undefined, `the data is packed more than the limit of ${LIMITS.packingLayers} times over`);
    }
    if (packing === 'zip' || packing === 'tar') {
      return yield* this.unpacked(this.guarded(packing, this.memberBytes(packing, chunks, store)));
    }
    const decompressed = (bytes: Chunks): Chunks => this.guarded(packing, this.decompressed(packing, bytes));
    yield* this.unpacked(decompressed(chunks), store && { open: () => decompressed(store.open()) });
  }

  private async *decompressed(packing: 'gzip' | 'bzip2', chunks: Chunks): Chunks {
    if (packing === 'gzip') return yield* gunzip(chunks);
    // This decoder reads far ahead, so what was taken from the source would hide the ratio.
    const { bunzip2 } = await import('./bzip2.js');
    let [packed, unpacked] = [0, 0];
    for await (const chunk of bunzip2(chunks, (bytes) => (packed = bytes))) {
      checkUnpackedSize((unpacked += chunk.length), packed, this.reading);
      yield chunk;
    }
  }

  private async *memberBytes(packing: 'zip' | 'tar', chunks: Chunks, store: Reopenable | undefined): Chunks {
    const { reading } = this;
    let members: Member[];
    let noun: 'file' | 'sheet' = 'file';
    if (packing === 'tar') {
      const { open } = store ?? (await this.held(chunks));
      members = await (await import('./tar.js')).tarMembers(open, reading);
    } else {
      const { open, size = 0 } = store?.size === undefined ? await this.held(chunks) : store;
      members = await (await import('./zip.js')).zipMembers(open, size, reading);
      if (members.some(({ name }) => name === 'xl/workbook.bin' || name === 'mimetype')) {
        reading.fail(undefined, 'this workbook is not .xlsx; save it as .xlsx or as CSV');
      }
      if (members.some(({ name }) => name === 'xl/workbook.xml')) {
        const parts = members.map(({ name, open }) => ({ name, open: () => this.guarded(packing, open()) }));
        members = await (await import('./workbook.js')).sheetsOf(parts, reading);
        noun = 'sheet';
      }
    }
    const member = chooseMember(members, noun, reading);
    reading.enter(member.name);
    yield* member.open();
  }

  /** An archive is read out of order, so one that can be read only once is kept. */
  private async held(chunks: Chunks): Promise<Reopenable> {
    const parts: Blob[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
      if ((size += chunk.length) <= LIMITS.heldBytes) continue;
      const limit = `${LIMITS.heldBytes / 2 ** 20} MiB`;
      this.reading.fail(undefined, `an archive in a pipe or in another has a limit of ${limit}; save it as a file`);
    }
    const whole = new Uint8Array(await new Blob(parts).arrayBuffer());
    async function* open(range?: Range): Chunks {
      yield* inChunks(whole.subarray(range?.start, range?.end));
    }
    return { size, open };
  }

  /** Holds what a layer gives to the limits, and reports its faults as damage. */
  private async *guarded(packing: Packing, chunks: Chunks): Chunks {
    let unpacked = 0;
    try {
      for await (const chunk of chunks) {
        checkUnpackedSize((unpacked += chunk.length), this.taken, this.reading);
        yield* inChunks(chunk);
      }
    } catch (error) {
      if (this.failure !== undefined || error instanceof ReadError) throw (this.failure ??= error);
      // The code for a kind of packing may be missing from an installation.
      if (error instanceof Error && 'code' in error && /MODULE_NOT_FOUND/.test(String(error.code))) throw error;
      this.reading.fail(undefined, `the ${packing} data is damaged or cut short`);
    }
  }
}

function* inChunks(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}
