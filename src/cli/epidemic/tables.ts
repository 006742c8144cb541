import { show } from '../../graph/checks.js';
import { readNodeTable, ReadError, type EventRow } from '../../io/index.js';
import { locate } from '../../io/node-source.js';
import { checkReadOptions } from '../../io/options.js';
import { Reading } from '../../io/reading.js';
import type { Row } from '../../io/stream/batches.js';
import { withInput } from '../../io/text/text-input.js';
import { isDate } from '../../io/values/shown-times.js';
import type { EpidemicEvent } from '../../models/epidemic/event-types.js';
import { UsageError } from '../errors.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import { checkOutputs } from '../output/check-outputs.js';
import { readableTime } from '../output/text.js';
import type { Terminal } from '../terminal.js';
import { readTests } from './tests-table.js';

type Flags = ModelFlags & OutputFlags;

/** The rows of --priors, which have no time, and then those of --tests. */
export async function loadTables(flags: Flags, terminal: Terminal): Promise<EventRow[]> {
  const rows: EventRow[][] = [];
  for (const [flag, load] of Object.entries({ priors: loadPriors, tests: loadTests })) {
    const path = flags[flag] as string | undefined;
    if (path === undefined) continue;
    if (path === '-') throw new UsageError(`--${flag} needs the name of a file.`);
    await checkOutputs(path, flags);
    rows.push(await load(path, flags, terminal));
  }
  return rows.flat();
}

/** Gives a check for the rows of the input. Dates in one file and day numbers in the other would lie decades apart. */
export function clockCheck(tables: readonly EventRow[], { tests }: Flags): (row: Row) => void {
  let unchecked = tables.find(({ time }) => time !== undefined);
  return ({ time }) => {
    if (unchecked?.time === undefined || time === undefined) return;
    const [earlier, later] = [Math.min(time, unchecked.time), Math.max(time, unchecked.time)];
    if (isDate(later) && earlier < later / 10) {
      const times = `the test is at ${readableTime(unchecked.time)}, but the contacts start at ${readableTime(time)}`;
      throw new ReadError(String(tests), unchecked.line, `${times}; write the times of both files in the same way`);
    }
    unchecked = undefined;
  };
}

async function loadTests(path: string, flags: Flags, terminal: Terminal): Promise<EventRow[]> {
  const { decimal, dateOrder, timeUnit, encoding } = flags;
  const onNote = (note: string): void => terminal.note(`${path}: ${note}`);
  const settings = checkReadOptions('tests', {
    decimal,
    dateOrder,
    timeUnit,
    encoding,
    onNote,
    signal: terminal.signal,
  });
  const rows = await withInput(await locate(path, undefined), new Reading(path, settings), readTests);
  if (rows.length === 0) onNote('the table has no tests');
  return rows;
}

async function loadPriors(path: string, { decimal }: Flags, terminal: Terminal): Promise<EventRow[]> {
  const onNote = (note: string): void => terminal.note(`${path}: ${note}`);
  const { values, lines } = await readNodeTable(path, { decimal, onNote, signal: terminal.signal });
  return Array.from(values, ([id, prior]) => {
    const line = lines.get(id) ?? 0;
    if (typeof prior !== 'number' || !(prior >= 0 && prior <= 1)) {
      throw new ReadError(path, line, `the prior is ${show(prior)}; give a number from 0 to 1`);
    }
    return { event: { type: 'setPrior', id, prior } satisfies EpidemicEvent as never, line };
  });
}
