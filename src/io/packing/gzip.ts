import { joined, through, type Chunks } from '../text/chunks.js';

/** A whole gzip member that holds nothing. */
const EMPTY_MEMBER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];
/** fflate unpacks all that it is given at once, to as much as a thousand times the size. */
const BYTES_A_PUSH = 4096;

/** Joined files, and those of bgzip, are several members in a row. Node reads them all, and a browser only one. */
export async function* gunzip(chunks: Chunks): Chunks {
  yield* (await platformJoinsMembers()) ? through(chunks, new DecompressionStream('gzip')) : inflateMembers(chunks);
}

async function platformJoinsMembers(): Promise<boolean> {
  async function* twoMembers(): Chunks {
    yield Uint8Array.from([...EMPTY_MEMBER, ...EMPTY_MEMBER]);
  }
  const output = through(twoMembers(), new DecompressionStream('gzip'));
  return output.next().then(
    () => true,
    () => false,
  );
}

/** fflate finds where each member ends, but leaves its checksum unread. */
async function* inflateMembers(chunks: Chunks): Chunks {
  const { Gunzip } = await import('fflate');
  // CRC-32, a byte at a time.
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
    return byte;
  });
  const output: Uint8Array[] = [];
  let checksum = -1;
  let recent: Uint8Array = new Uint8Array(0);
  let pushed = 0;

  function checkMemberBefore(end: number): void {
    const trailer = recent.length - (pushed - end) - 8;
    if (new DataView(recent.buffer, recent.byteOffset).getInt32(trailer, true) !== ~checksum) {
      throw new Error('a checksum is wrong');
    }
    checksum = -1;
  }
  const inflater = new Gunzip((bytes) => {
    for (let at = 0; at < bytes.length; at++) checksum = table[(checksum ^ bytes[at]) & 0xff] ^ (checksum >>> 8);
    output.push(bytes);
  });
  inflater.onmember = checkMemberBefore;

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += BYTES_A_PUSH) {
      const piece = chunk.subarray(at, at + BYTES_A_PUSH);
      recent = joined(recent.subarray(-BYTES_A_PUSH), piece);
      pushed += piece.length;
      inflater.push(piece);
      yield* output.splice(0);
    }
  }
  checkMemberBefore(pushed);
}
