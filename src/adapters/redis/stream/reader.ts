import { messageOf, show } from '../../../graph/checks.js';
import type { Connection } from '../connection.js';
import { NO_RIGHT } from '../faults.js';
import { addMark, extentOf, marksOf } from './inspect.js';
import { checkContinuity, checksumOf, isBefore, NO_ID, type Entry, type Position, type Sight } from './position.js';

const ENTRIES_PER_READ = 1000;
/** Milliseconds that one wait for entries may last. Asking again shows that the server is alive. */
const LONGEST_WAIT = 2000;
/** Milliseconds between tries to mark a stream, for a server that refuses. */
const MARKING_INTERVAL = 60_000;

interface Look extends Sight {
  readonly found: [id: string, fields: string[]][];
}

/** Reads a stream in order, a batch at a time and only when asked, so a backlog stays on the server. */
export class StreamReader {
  private nextMarkingAt = -Infinity;
  private hasWarned = false;

  constructor(
    private readonly connection: Connection,
    private readonly stream: string,
    /** After the last entry read. It is the same object until there is something new to save. */
    public position: Position,
    private readonly note: (text: string) => void,
  ) {}

  /** Throws if the stream does not go on from the position. */
  async check(): Promise<void> {
    await this.look(1);
  }

  /** The next entries, without waiting for any. `isAtEnd` says that the stream had no more. */
  async read(): Promise<{ entries: Entry[]; isAtEnd: boolean }> {
    const { found, extent, marks } = await this.look(ENTRIES_PER_READ + 1);
    const from = this.position;
    const mark = from.mark ?? marks?.[0];

    // Entries that XDEL took are never seen, so they can be counted only once all the others are.
    const seesAll = !isBefore(found.at(-1)?.[0] ?? from.id, extent.newestId);
    const before = seesAll ? Math.max(from.count, extent.added - found.length) : from.count;
    const deletedId = seesAll ? extent.deletedId : from.deletedId;
    const entries = found.slice(0, ENTRIES_PER_READ).map(([id, fields], at): Entry => {
      const [count, checksum, nextId] = [before + at + 1, checksumOf(fields), found[at + 1]?.[0]];
      return { fields, position: { id, count, checksum, nextId, deletedId, mark } };
    });
    const hasNews = from.id !== NO_ID && (before !== from.count || mark !== from.mark);
    this.position = entries.at(-1)?.position ?? (hasNews ? { ...from, count: before, deletedId, mark } : from);
    return { entries, isAtEnd: found.length <= ENTRIES_PER_READ };
  }

  /** Resolves when there may be more to read, and at the latest after `patience` milliseconds. */
  async wait(patience = LONGEST_WAIT): Promise<void> {
    await this.connection.call((client) =>
      client.xread('COUNT', 1, 'BLOCK', patience, 'STREAMS', this.stream, this.position.id),
    );
  }

  /** Up to `count` entries after the position, from a stream that is proved to go on from there. */
  private async look(count: number): Promise<Look> {
    const { connection, stream, position } = this;
    // The figures come after the entries, so a trim or a deletion between the two cannot go unseen.
    const [range, extent, marks] = await connection.call((client) =>
      Promise.all([
        client.xrange(stream, position.id, '+', 'COUNT', count + 1),
        extentOf(client, stream),
        marksOf(client, stream),
      ]),
    );
    const own = range[0]?.[0] === position.id ? range.shift()?.[1] : undefined;
    const look = { found: range.slice(0, count), own, extent, marks };
    checkContinuity(stream, position, look);
    if (own === undefined && position.id !== NO_ID && !(position.mark && marks)) this.warnOfDoubt();
    const lacksMark = marks?.length === 0 && extent.added > 0;
    return lacksMark && (await this.tryToMark()) ? this.look(count) : look;
  }

  private async tryToMark(): Promise<boolean> {
    if (performance.now() < this.nextMarkingAt) return false;
    this.nextMarkingAt = performance.now() + MARKING_INTERVAL;
    // Reading must not wait for a write, so no refusal is passed on to be tried again.
    return this.connection.call(async (client) => {
      try {
        await addMark(client, this.stream);
        return true;
      } catch (error) {
        // The server logs each denial as a security event.
        if (NO_RIGHT.test(messageOf(error))) this.nextMarkingAt = Infinity;
        return false;
      }
    });
  }

  private warnOfDoubt(): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    this.note(
      `the stream ${show(this.stream)} no longer holds the last entry read, and had no mark to tell a trim from ` +
        'a replacement; its counts fit a trim, so the run goes on',
    );
  }
}
