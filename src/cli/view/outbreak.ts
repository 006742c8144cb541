// An epidemic in the view, which always plays contacts in order of time.
import type { Model } from '../../engine/model.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { ReadError, type EventRow } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import type { Row } from '../../io/stream/batches.js';
import { largestUnitIn } from '../../io/values/shown-times.js';
import type { EpidemicParams } from '../../models/epidemic/params.js';
import { Broadcast } from '../../view/broadcast.js';
import { sampleContacts } from '../../view/sample.js';
import { checkRowCount, type Recording } from '../../view/scene.js';
import { contactHost } from '../epidemic/following.js';
import { clockCheck } from '../epidemic/tables.js';
import { openRowsFor } from '../input/rows.js';
import type { Terminal } from '../terminal.js';
import { emptyNetwork, type Input, type ViewFlags } from './input.js';

/** The contacts of FILE, or generated ones, with the rows of --priors and --tests among them. */
export async function loadOutbreak(
  file: string | undefined,
  model: Model,
  tables: readonly EventRow[],
  flags: ViewFlags,
  terminal: Terminal,
): Promise<Input> {
  if (file === undefined) {
    const { step } = model.params as EpidemicParams;
    const input = emptyNetwork('Generated contacts', { timeUnit: largestUnitIn(step) });
    return { ...input, recording: recordingOf(input, model, [...tables, ...sampleContacts(step)]) };
  }
  const stream = await openRowsFor(model, file, flags, terminal);
  const rows: Row[] = [...tables];
  const checkClock = clockCheck(tables, flags);
  for await (const batch of stream.batches) {
    for (const row of batch) {
      checkClock(row);
      rows.push(row);
    }
    checkRowCount(stream.name, rows.length);
  }
  const input = { ...emptyNetwork(stream.name, { timeUnit: flags.timeUnit }), labels: stream.labels };
  return { ...input, recording: recordingOf(input, model, rows) };
}

/** It plays the rows once, so that a bad one is refused here, with its line. */
function recordingOf(input: Input, model: Model, rows: readonly Row[]): Recording {
  const start = rows.reduce((least, { time = Infinity }) => Math.min(least, time), Infinity);
  if (start === Infinity) throw new Error(`${input.name} holds no contacts; choose a file with something to play.`);
  let latest = start;
  const timed = rows.map((row) => ({ row, time: (latest = row.time ?? latest) }));
  const { contacts, apply } = contactHost(new Broadcast({ ...input, graph: new LiveGraph() }, model, {}));
  return {
    rows: timed
      .sort((one, other) => one.time - other.time)
      .flatMap(({ row, time }) => {
        try {
          const events = contacts.eventsFor(row);
          apply(events);
          return events.map((event) => [time, event] as const);
        } catch (error) {
          throw new ReadError(input.name, row.line || undefined, causeOf(error));
        }
      }),
  };
}
