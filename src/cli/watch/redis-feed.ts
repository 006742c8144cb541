import { parseAddress } from '../../adapters/redis/address.js';
import { checkStreams, Consumer, isConsumerState } from '../../adapters/redis/stream/consumer.js';
import type { EntryRow } from '../../adapters/redis/stream/entries.js';
import type { Model } from '../../engine/model.js';
import { show } from '../../graph/checks.js';
import { checkReadOptions } from '../../io/options.js';
import type { Row } from '../../io/stream/rows.js';
import { checkingFlags, UsageError } from '../errors.js';
import type { StreamFlags } from '../flags/redis.js';
import { jsonLine } from '../output/json.js';
import type { Terminal } from '../terminal.js';
import { refuseCheckpoint } from './checkpoint.js';
import type { Feed } from './feed.js';
import type { WatchFlags } from './flags.js';
import type { ReportSink } from './report.js';
import { watch } from './watch.js';

/** The `watch` command on a Redis Stream, which may also take its reports. */
export async function watchStream(model: string, flags: WatchFlags & StreamFlags, terminal: Terminal): Promise<void> {
  const { from, stream, publish, deadLetters, columns, decimal, dateOrder, timeUnit } = flags;
  const address = checkingFlags(() => parseAddress('--from', from));
  if (stream === undefined) throw new UsageError('--from needs --stream KEY.');
  checkingFlags(() => checkStreams('watch', { stream, publish, deadLetters }));
  const timed = [flags.window, flags.every, flags.lateness, flags.countContacts].some((flag) => flag !== undefined);
  const entries = checkingFlags(() => checkReadOptions('watch', { columns, decimal, dateOrder, timeUnit, timed }));

  const { signal } = terminal;
  const options = { stream, publish, deadLetters, signal, onNote: (note: string) => terminal.note(note) };
  let consumer: Consumer;
  async function open(saved: unknown, built: Model): Promise<Feed> {
    if (saved !== undefined && !(isConsumerState(saved) && saved.stream === stream)) {
      const other = isConsumerState(saved) ? `the stream ${show(saved.stream)}` : 'one that is not a Redis Stream';
      refuseCheckpoint(flags, `belongs to another input: ${other}`);
    }
    const forModel = { timed: timed || built.name === 'epidemic', takesModelEvents: built.adopt !== undefined };
    consumer = await Consumer.open(
      address,
      { ...options, stream: stream as string, entries: { ...entries, ...forModel } },
      saved,
    );
    return feedOf(consumer, `stream ${show(stream)}`, flags.stopAtEnd === true);
  }
  const sink: ReportSink = {
    async write(report) {
      try {
        await consumer.publish(report.time, () => [...jsonLine(report)].join('').trimEnd());
      } catch (error) {
        // The other sinks must still get this report. The checkpoint keeps it for the next run to publish.
        if (!signal.aborted) throw error;
      }
    },
  };
  await watch(model, open, flags, terminal, publish === undefined ? {} : { publish: sink });
}

function feedOf(consumer: Consumer, name: string, stopsAtEnd: boolean): Feed {
  async function* batches(): AsyncGenerator<readonly Row[]> {
    // Even with no new row, a resumed run makes the reports that it owes.
    yield [];
    for (;;) {
      yield* consumer.backlog();
      if (stopsAtEnd) return;
      await consumer.wait();
    }
  }
  return {
    name,
    labels: new Map(),
    attributes: new Map(),
    isLive: !stopsAtEnd,
    batches: batches(),
    taken: (row) => consumer.taken(row as EntryRow),
    refuse: (row, reason) => consumer.refuse(row as EntryRow, reason),
    position: () => consumer.state(),
    close: () => consumer.close(),
  };
}
