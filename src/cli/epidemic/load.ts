import { LiveGraph } from '../../graph/live-graph.js';
import { ReadError, type EventRow } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import type { Row } from '../../io/stream/batches.js';
import { counted, quote } from '../../io/wording.js';
import { infer, type Inference } from '../../live/inference.js';
import { stepOf, type EpidemicTypes } from '../../models/epidemic/params.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import type { TimeFlags } from '../flags/time.js';
import { openRowsFor } from '../input/rows.js';
import type { Named } from '../output/nodes.js';
import { readableTime } from '../output/text.js';
import { Gate } from '../solve/gate.js';
import { setUpOne } from '../solve/setup.js';
import { noteUnusedFlags, refuseEdgeFlags } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';
import { contactHost, foldExpired } from './following.js';
import { clockCheck, loadTables } from './tables.js';

export type EpidemicFlags = ModelFlags & OutputFlags & TimeFlags;

/** Reads the contacts and the tables of the flags, and gives the settled inference. */
export async function solveEpidemic(
  file: string | undefined,
  flags: EpidemicFlags,
  terminal: Terminal,
): Promise<{ input: Named; live: Inference<EpidemicTypes> }> {
  const { model, options } = setUpOne('epidemic', 'epidemic', flags);
  refuseEdgeFlags('epidemic', flags);
  noteUnusedFlags(model, flags, terminal);
  const tables = await loadTables(flags, terminal);
  const gate = new Gate();
  const live = infer(new LiveGraph(), model, { ...options, scheduler: gate, maxLatency: Infinity });
  const { contacts, apply } = contactHost(live);
  function take(name: string, row: Row): void {
    try {
      if (contacts.isLate(row)) throw new Error('the row has already left --window; sort the rows by time');
      if ('event' in row && row.event.type === 'setParams') {
        terminal.note(`${name}, line ${row.line}: ignored a setParams event; see watch`);
      } else apply(contacts.eventsFor(row));
    } catch (error) {
      throw new ReadError(name, row.line || undefined, causeOf(error));
    }
  }

  for (const row of tables) take(String(row.time === undefined ? flags.priors : flags.tests), row);
  const stream = await openRowsFor(model, file, { ...flags, directed: undefined }, terminal);
  const span: Span = { first: Infinity, last: -Infinity, strangers: new Set(live.graph.nodes()) };
  const checkClock = clockCheck(tables, flags);
  for await (const batch of stream.batches) {
    for (const row of batch) {
      checkClock(row);
      take(stream.name, row);
      cover(span, row);
    }
    await foldExpired(live, terminal);
  }
  noteDoubts(span, tables, (model.params as EpidemicTypes['params']).step, terminal);
  terminal.progress.show('solving', undefined);
  await gate.open(terminal);
  return { input: stream, live: live as unknown as Inference<EpidemicTypes> };
}

/** The times of the contacts, and the people of the tables who have had none. */
interface Span {
  first: number;
  last: number;
  readonly strangers: Set<string>;
}

function cover(span: Span, row: Row): void {
  const contact = 'event' in row ? row.event : row;
  if (!('source' in contact) || row.time === undefined) return;
  span.first = Math.min(span.first, row.time);
  span.last = Math.max(span.last, row.time);
  for (const id of [contact.source, contact.target]) span.strangers.delete(String(id));
}

/** Files that do not belong together still have an answer, so the user must hear of the signs. */
function noteDoubts(
  { first, last, strangers }: Span,
  tables: readonly EventRow[],
  step: number,
  terminal: Terminal,
): void {
  if (strangers.size > 0) {
    const [example] = strangers;
    terminal.note(`${counted(strangers.size, 'id')} with a test or a prior had no contact, such as ${quote(example)}`);
  }
  if (first < last && stepOf(first, step) === stepOf(last, step)) {
    terminal.note('all contacts fall in one step; if their times are not seconds, pass --time-unit');
  }
  const steps = tables.flatMap(({ time }) => (time === undefined ? [] : [stepOf(time, step)]));
  const early = steps.filter((each) => each < stepOf(first, step)).length;
  if (first <= last && early > 0) {
    terminal.note(
      `the epidemic starts with the earliest of ${counted(early, 'test')} before the first contact, at ${readableTime(first)}`,
    );
  }
  if (first <= last && steps.length > 0 && steps.every((each) => each > stepOf(last, step))) {
    terminal.note(
      `every test is later than the last contact, at ${readableTime(last)}; the results are for the latest test`,
    );
  }
}
