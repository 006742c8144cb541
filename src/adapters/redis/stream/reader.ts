import { show } from '../../../graph/checks.js';
import type { Connection } from '../connection.js';
import { checkContinuity, isBefore, NO_ID, type Entry, type Extent, type Position } from './position.js';

const ENTRIES_PER_READ = 1000;
/** Milliseconds that one wait for entries may last. Asking again shows that the server is alive. */
const LONGEST_WAIT = 2000;

/** One script, so that no trim can come between the entries and the figures that vouch for them. */
const READ = `
local kind = redis.call('TYPE', KEYS[1]).ok
if kind ~= 'stream' then return { kind } end
local info, named = redis.call('XINFO', 'STREAM', KEYS[1]), {}
for at = 1, #info, 2 do named[info[at]] = info[at + 1] end
if not named['entries-added'] then return { 'old' } end
local first = named['first-entry']
return {
  kind, named['length'], named['entries-added'], first and first[1] or '0-0', named['last-generated-id'],
  named['max-deleted-entry-id'], redis.call('XRANGE', KEYS[1], ARGV[1], '+', 'COUNT', ARGV[2]),
}`;

type Found = [id: string, fields: string[]][];
type ReadReply = [string, number?, number?, string?, string?, string?, Found?];

/** The stream's extent, and up to `count` entries from the id `from` on. */
export async function look(
  connection: Connection,
  stream: string,
  from = NO_ID,
  count = 1,
): Promise<{ extent: Extent; found: Found }> {
  const reply = (await connection.call((client) => client.eval(READ, 1, stream, from, count))) as ReadReply;
  const [kind, length = 0, added = 0, firstId = NO_ID, lastId = NO_ID, deletedId = NO_ID, found = []] = reply;
  const { name } = connection.address;
  if (kind === 'old') throw new Error(`${name}: this server cannot show gaps in a stream; use Redis 7.0 or later.`);
  if (kind !== 'stream' && kind !== 'none') {
    throw new Error(`${name}: the key ${show(stream)} holds a ${kind}, not a stream; name another.`);
  }
  return { extent: { length, added, firstId, lastId, deletedId }, found };
}

/** Reads a stream in order, a batch at a time and only when asked, so a backlog stays on the server. */
export class StreamReader {
  constructor(
    private readonly connection: Connection,
    private readonly stream: string,
    private position: Position,
  ) {}

  /** Throws if the stream does not go on from the position. */
  async check(): Promise<void> {
    await this.fetch(1);
  }

  /** The next entries, without waiting for any. `isAtEnd` says that the stream had no more. */
  async read(): Promise<{ entries: Entry[]; isAtEnd: boolean }> {
    const { count } = this.position;
    const { extent, found } = await this.fetch(ENTRIES_PER_READ);
    const isAtEnd = found.length < ENTRIES_PER_READ;

    // Entries that XDEL took from the middle are never seen, so the count is put right at the end.
    const endsWhole = isAtEnd && found.length > 0 && !isBefore(found[found.length - 1][0], extent.lastId);
    const before = endsWhole ? Math.max(count, extent.added - found.length) : count;
    const entries = found.map(([id, fields], at) => ({ id, fields, count: before + at + 1 }));
    this.position = entries.at(-1) ?? this.position;
    return { entries, isAtEnd };
  }

  /** Resolves when there may be more to read, and at the latest after `patience` milliseconds. */
  async wait(patience = LONGEST_WAIT): Promise<void> {
    const block = Math.ceil(Math.max(1, Math.min(patience, LONGEST_WAIT)));
    await this.connection.call((client) =>
      client.xread('COUNT', 1, 'BLOCK', block, 'STREAMS', this.stream, this.position.id),
    );
  }

  private async fetch(count: number): Promise<{ extent: Extent; found: Found }> {
    const { id } = this.position;
    const { extent, found } = await look(this.connection, this.stream, id, count + 1);
    const holdsEntry = found[0]?.[0] === id;
    checkContinuity(this.stream, this.position, extent, holdsEntry);
    return { extent, found: holdsEntry ? found.slice(1) : found.slice(0, count) };
  }
}
