import { createTarDecoder, type ParsedTarEntry } from 'modern-tar';
import type { Reading } from '../reading.js';
import { itemsOf, through, type Chunks } from '../text/chunks.js';
import { listed, type Member } from './members.js';
import { checkUnpackedSize } from './unpacked-size.js';

/** A tar file has no index, so it is read once for the names, and again for the member that is chosen. */
export async function tarMembers(open: () => Chunks, reading: Reading): Promise<Member[]> {
  const entries = (): AsyncGenerator<ParsedTarEntry> => through(open(), createTarDecoder({ strict: true }));

  async function* headers(): AsyncGenerator<ParsedTarEntry['header']> {
    for await (const { header, body } of entries()) {
      checkUnpackedSize(header.size, Infinity, reading);
      yield header;
      await skip(body);
    }
  }
  async function* contentOf(position: number): Chunks {
    for await (const { body } of entries()) {
      if (position-- === 0) return yield* itemsOf(body);
      await skip(body);
    }
  }
  return (await listed(headers(), reading)).flatMap(({ name, type, size }, position) =>
    type === 'file' && size > 0 ? { name: name.replace(/^\.\//, ''), open: () => contentOf(position) } : [],
  );
}

/** Cancelling a body that has already arrived would stall the one after it. */
function skip(body: ReadableStream<Uint8Array>): Promise<void> {
  return body.pipeTo(new WritableStream());
}
