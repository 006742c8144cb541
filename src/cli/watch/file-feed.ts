import { crc32 } from 'node:zlib';
import type { Model } from '../../engine/model.js';
import { isRecord } from '../../graph/checks.js';
import type { Row } from '../../io/stream/rows.js';
import { counted } from '../../io/wording.js';
import { openRowsFor } from '../input/rows.js';
import type { Terminal } from '../terminal.js';
import { refuseCheckpoint } from './checkpoint.js';
import type { Feed } from './feed.js';
import type { WatchFlags } from './flags.js';

/** A place in an input, known by what the rows say, so that the file may be renamed, piped or added to. */
interface Position {
  rows: number;
  checksum: number;
  /** Of the first row alone, so that a wrong pipe is refused without waiting for all the others. */
  firstChecksum: number;
}

function advance(position: Position, row: Row): void {
  const content = 'event' in row ? [row.event, row.time] : [row.source, row.target, row.time, row.weight];
  position.checksum = crc32(JSON.stringify(content), position.checksum);
  if (position.rows++ === 0) position.firstChecksum = position.checksum;
}

/** The rows of a file or of standard input. */
export async function openFileFeed(
  file: string | undefined,
  model: Model,
  flags: WatchFlags,
  terminal: Terminal,
  from: unknown,
): Promise<Feed> {
  const refuse = (difference: string): never => refuseCheckpoint(flags, `belongs to another input: ${difference}`);
  if (from !== undefined && !(isRecord(from) && 'checksum' in from)) refuse('one that is not a file or a pipe');
  const resumeAt = from as Position | undefined;

  const timed = [flags.window, flags.every, flags.lateness].some((duration) => duration !== undefined);
  const contacts = flags.window !== undefined || flags.countContacts === true;
  const stream = await openRowsFor(model, file, flags, terminal, { timed, contacts });
  const position: Position = { rows: 0, checksum: 0, firstChecksum: 0, ...(flags.append && resumeAt) };

  async function* after(goal: Position): AsyncGenerator<readonly Row[]> {
    const remedy = '(--append takes an input of new rows only)';
    for await (const batch of stream.batches) {
      let skipped = 0;
      for (; skipped < batch.length && position.rows < goal.rows; skipped++) {
        advance(position, batch[skipped]);
        if (position.firstChecksum !== goal.firstChecksum) refuse(`${stream.name} starts with another row ${remedy}`);
        if (position.rows === goal.rows && position.checksum !== goal.checksum) {
          refuse(`the first ${counted(goal.rows, 'row')} of ${stream.name} are not the same`);
        }
      }
      // An empty batch tells the caller that the input has proved to be the right one.
      if (position.rows >= goal.rows) yield batch.slice(skipped);
    }
    if (position.rows < goal.rows) {
      refuse(`it had ${counted(goal.rows, 'row')}, and ${stream.name} ends after ${position.rows}`);
    }
  }

  return {
    name: stream.name,
    labels: stream.labels,
    attributes: stream.attributes,
    isLive: !stream.ordered,
    batches: resumeAt ? after(resumeAt) : stream.batches,
    taken: flags.checkpoint === undefined ? undefined : (row) => advance(position, row),
    position: () => ({ ...position }),
    close: () => stream.close(),
  };
}
