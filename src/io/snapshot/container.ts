// The bytes of a snapshot. docs/snapshots.md describes them.

const MAGIC = new TextEncoder().encode('CAVITYFL');
/** A file takes the oldest version that can hold it, so that as many releases as possible open it. */
const FIRST_VERSION = 1;
/** Its header may say `directed`, which a reader of version 1 would overlook. */
const DIRECTED_VERSION = 2;
/** Its header may have `contents`, which stand for the whole graph. */
const CONTENTS_VERSION = 3;
const NEWEST_VERSION = CONTENTS_VERSION;
const VERSION_OFFSET = 8;
const HEADER_LENGTH_OFFSET = 12;
const TOTAL_LENGTH_OFFSET = 16;
const PREAMBLE_BYTES = 24;
const CHECKSUM_BYTES = 32;
const ALIGNMENT = 8;

const ARRAY_TYPES = { int32: Int32Array, float64: Float64Array };

export type SnapshotFault = 'foreign' | 'truncated' | 'altered' | 'newer' | 'model';

export class SnapshotError extends Error {
  override readonly name = 'SnapshotError';

  constructor(
    source: string,
    readonly fault: SnapshotFault,
    explanation: string,
  ) {
    super(`${source}: ${explanation}`);
  }
}

export type Arrays = Record<string, Int32Array | Float64Array>;

interface ArrayEntry {
  readonly name: string;
  readonly type: keyof typeof ARRAY_TYPES;
  readonly length: number;
}

function aligned(length: number): number {
  return Math.ceil(length / ALIGNMENT) * ALIGNMENT;
}

/** Turns an array's bytes between this machine's order and little-endian. */
function matchByteOrder(bytes: Uint8Array, itemSize: number): void {
  if (new Uint8Array(Uint16Array.of(1).buffer)[0] === 1) return;
  for (let at = 0; at < bytes.length; at += itemSize) bytes.subarray(at, at + itemSize).reverse();
}

async function checksumOf(bytes: Uint8Array): Promise<Uint8Array> {
  const content = bytes.subarray(0, -CHECKSUM_BYTES) as Uint8Array<ArrayBuffer>;
  return new Uint8Array(await crypto.subtle.digest('SHA-256', content));
}

function versionFor({ directed, contents }: { directed?: unknown; contents?: unknown }): number {
  if (contents !== undefined) return CONTENTS_VERSION;
  return directed ? DIRECTED_VERSION : FIRST_VERSION;
}

/** Copies its arguments before it first waits. */
export async function pack(header: object, arrays: Arrays): Promise<Uint8Array> {
  const entries = Object.entries(arrays).map(([name, array]): ArrayEntry => ({
    name,
    type: array instanceof Int32Array ? 'int32' : 'float64',
    length: array.length,
  }));
  const text = new TextEncoder().encode(JSON.stringify({ ...header, arrays: entries }));
  let offset = PREAMBLE_BYTES + aligned(text.length);
  const total = Object.values(arrays).reduce((sum, array) => sum + aligned(array.byteLength), offset) + CHECKSUM_BYTES;

  const bytes = new Uint8Array(total);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(VERSION_OFFSET, versionFor(header), true);
  view.setUint32(HEADER_LENGTH_OFFSET, text.length, true);
  view.setBigUint64(TOTAL_LENGTH_OFFSET, BigInt(total), true);
  bytes.set(text, PREAMBLE_BYTES);
  for (const array of Object.values(arrays)) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), offset);
    matchByteOrder(bytes.subarray(offset, offset + array.byteLength), array.BYTES_PER_ELEMENT);
    offset += aligned(array.byteLength);
  }
  bytes.set(await checksumOf(bytes), offset);
  return bytes;
}

export async function checkIntact(source: string, bytes: Uint8Array): Promise<void> {
  if (!MAGIC.subarray(0, bytes.length).every((byte, at) => byte === bytes[at])) {
    throw new SnapshotError(source, 'foreign', 'this is not a cavityflow snapshot, or its first bytes were altered.');
  }
  const truncated = `the snapshot is truncated at ${bytes.length} bytes; restore it from a copy, or start afresh.`;
  if (bytes.length < PREAMBLE_BYTES + CHECKSUM_BYTES) throw new SnapshotError(source, 'truncated', truncated);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const version = view.getUint32(VERSION_OFFSET, true);
  if (version > NEWEST_VERSION) {
    const explanation = `the snapshot has format version ${version}, newer than ${NEWEST_VERSION}; upgrade cavityflow to open it.`;
    throw new SnapshotError(source, 'newer', explanation);
  }
  if (bytes.length < view.getBigUint64(TOTAL_LENGTH_OFFSET, true)) {
    throw new SnapshotError(source, 'truncated', truncated);
  }
  const stored = bytes.subarray(-CHECKSUM_BYTES);
  if (!(await checksumOf(bytes)).every((byte, at) => byte === stored[at])) {
    const explanation =
      'the snapshot was altered, for its checksum does not match; restore it from a copy, or start afresh.';
    throw new SnapshotError(source, 'altered', explanation);
  }
}

/** For bytes that have passed `checkIntact`. */
export function unpack(bytes: Uint8Array): { header: unknown; arrays: Arrays } {
  const headerLength = new DataView(bytes.buffer, bytes.byteOffset).getUint32(HEADER_LENGTH_OFFSET, true);
  const text = new TextDecoder().decode(bytes.subarray(PREAMBLE_BYTES, PREAMBLE_BYTES + headerLength));
  const header = JSON.parse(text) as { arrays: ArrayEntry[] };
  let offset = PREAMBLE_BYTES + aligned(headerLength);
  const arrays = header.arrays.map(({ name, type, length }) => {
    const ArrayType = ARRAY_TYPES[type];
    const end = offset + length * ArrayType.BYTES_PER_ELEMENT;
    if (!(length >= 0 && end <= bytes.length - CHECKSUM_BYTES)) {
      throw new RangeError(`the array ${name} runs past the end`);
    }
    const copy = new Uint8Array(bytes.subarray(offset, end));
    matchByteOrder(copy, ArrayType.BYTES_PER_ELEMENT);
    offset = aligned(end);
    return [name, new ArrayType(copy.buffer)] as const;
  });
  return { header, arrays: Object.fromEntries(arrays) };
}
