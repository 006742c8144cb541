import { detectFormat } from '../detection/graph-format.js';
import type { Settings } from '../options.js';
import type { ReadError } from '../read-error.js';
import { Reading } from '../reading.js';
import type { Origin } from '../text/source.js';
import { TextInput, withInput } from '../text/text-input.js';
import type { RowStream } from '../types.js';
import { AmbiguousDateError } from '../values/times.js';
import type { Row, Rows } from './batches.js';
import { eventsOfChanges } from './changes.js';
import { openRows } from './rows.js';
import { firstOutOfOrder, sortedByTime } from './time-order.js';

/** With `takesModelEvents`, NDJSON is always events, and those that a model has of its own come through unchecked. */
export async function openStream(origin: Origin, given: Settings, takesModelEvents = false): Promise<RowStream> {
  const isFile = origin.size !== undefined;
  const { dateOrder, unsortedAt }: Survey = isFile ? await survey(origin, given, takesModelEvents) : {};
  const reading = new Reading(origin.name, { ...given, dateOrder: dateOrder ?? given.dateOrder });
  const input = new TextInput(origin, reading);
  let rows: Rows;
  try {
    rows = await openRows(input, reading, !isFile, takesModelEvents);
  } catch (error) {
    input.close();
    throw error;
  }
  if (unsortedAt !== undefined) reading.note(`sorted the rows by time; line ${unsortedAt} is the first out of order`);

  let closed = false;
  async function* batches(): AsyncGenerator<Row[]> {
    try {
      const ordered = unsortedAt === undefined ? rows.batches : sortedByTime(rows, reading);
      for await (const batch of rows.changes ? eventsOfChanges(ordered, rows.changes.foldsArcs) : ordered) {
        given.signal?.throwIfAborted();
        if (closed) return;
        yield batch;
      }
      reading.finish();
    } catch (error) {
      if (!closed) throw error;
    } finally {
      input.close();
    }
  }
  const { format, kind, timed, labels = new Map(), attributes = new Map() } = rows;
  return {
    name: origin.name,
    format,
    kind: rows.changes ? 'events' : kind,
    timed,
    ordered: isFile || rows.inMemory,
    labels,
    attributes,
    notes: reading.notes,
    batches: batches(),
    close() {
      closed = true;
      input.close();
    },
  } as RowStream;
}

interface Survey {
  readonly dateOrder?: Settings['dateOrder'];
  readonly unsortedAt?: number;
}

/**
 * A first pass over a file, which keeps no rows. It lets a sorted file of any size stream, and lets a date far down
 * settle whether days or months come first.
 */
async function survey(origin: Origin, settings: Settings, takesModelEvents: boolean): Promise<Survey> {
  function pass(dateOrder: Settings['dateOrder']): Promise<Survey> {
    const reading = new Reading(origin.name, { ...settings, dateOrder, onNote: undefined, onProgress: undefined });
    return withInput(origin, reading, async (input) => {
      const format = await input.judge(false, (sample) => detectFormat(sample, reading));
      if (format !== 'table' && format !== 'ndjson') return {};
      const { timed, batches } = await openRows(input, reading, false, takesModelEvents);
      return timed || format === 'ndjson' ? { dateOrder, unsortedAt: await firstOutOfOrder(batches) } : {};
    });
  }
  try {
    return await pass(settings.dateOrder);
  } catch (error) {
    if (!(error instanceof AmbiguousDateError)) throw error;
    const trials = await Promise.allSettled([pass('dmy'), pass('mdy')]);
    const fits = trials.filter((trial) => trial.status === 'fulfilled');
    if (fits.length === 1) return fits[0].value;
    if (fits.length === 2) throw error;
    // The order that got further is the file's, and what stopped it is the real fault.
    const faults = trials.map((trial) => (trial as PromiseRejectedResult).reason as ReadError);
    throw (faults[0].line ?? 0) >= (faults[1].line ?? 0) ? faults[0] : faults[1];
  }
}
