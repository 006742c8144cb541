import { GraphBuilder } from '../building/graph-builder.js';
import { SpellLog } from '../building/spell-log.js';
import { detectFormat } from '../detection/graph-format.js';
import { DOCUMENT_READERS } from '../formats/documents.js';
import { EventLines } from '../formats/ndjson.js';
import type { Reading } from '../reading.js';
import { findLayout } from '../table/find-layout.js';
import type { TextInput } from '../text/text-input.js';
import type { ContactRow, EventRow } from '../types.js';
import { weighing } from '../values/weights.js';
import { inBatches, parseInBatches, rowsOfSpells, type Row, type Rows } from './batches.js';
import { tableRows } from './table-rows.js';

export type { Row };

/** `live` input is a pipe, whose first rows must not wait for later ones. */
export async function openRows(
  input: TextInput,
  reading: Reading,
  live: boolean,
  takesModelEvents = false,
): Promise<Rows> {
  const format = await input.judge(live, (sample) => detectFormat(sample, reading));
  if (format === 'ndjson') return eventRows(input, reading, takesModelEvents);
  if (format !== 'table') return documentRows(format, input, reading);
  return tableRows(await input.judge(live, (sample) => findLayout(sample, reading, true)), input, reading);
}

async function eventRows(input: TextInput, reading: Reading, takesModelEvents: boolean): Promise<Rows> {
  const rows: Row[] = [];
  let first: EventRow | undefined;
  let firstEdge: EventRow | undefined;
  const holdsContacts = (): boolean => !takesModelEvents && lines.edgeKeys !== undefined && first?.time !== undefined;
  const lines = new EventLines(
    reading,
    true,
    (row) => {
      first ??= row;
      if (row.event.type === 'addEdge') firstEdge ??= row;
      rows.push(holdsContacts() ? contactIn(row, reading) : row);
    },
    takesModelEvents,
  );
  const rest = parseInBatches(input, lines, rows);
  const opening = await rest.next();
  // A stream may well set its parameters, or list its nodes, before its first timed edge.
  const timed = (first?.time ?? firstEdge?.time) !== undefined;
  if (reading.settings.timed && first?.event.type === 'addEdge' && !timed) {
    reading.fail(first.line, 'the edge has no "time"; give each one a time in seconds or an ISO date');
  }
  async function* batches(): AsyncGenerator<Row[]> {
    if (!opening.done) yield opening.value;
    yield* rest;
  }
  return {
    format: 'ndjson',
    kind: holdsContacts() ? 'contacts' : 'events',
    timed,
    inMemory: false,
    batches: batches(),
  };
}

function contactIn({ event, time, line }: EventRow, reading: Reading): ContactRow {
  if (event.type !== 'addEdge') {
    reading.fail(line, `a ${event.type} event cannot follow bare contacts; give every line a "type"`);
  }
  if (time === undefined) reading.fail(line, 'the time is missing');
  return { source: String(event.source), target: String(event.target), time, ...weighing(event.weight), line };
}

async function documentRows(format: keyof typeof DOCUMENT_READERS, input: TextInput, reading: Reading): Promise<Rows> {
  const builder = new GraphBuilder(reading);
  const spellLog = new SpellLog(reading);
  await DOCUMENT_READERS[format](input, reading, builder, spellLog);
  const { graph, labels, attributes } = builder.build(format);
  const common = { format, labels, attributes, inMemory: true };

  if (spellLog.isDynamic) return { ...common, ...rowsOfSpells(spellLog) };
  if (reading.settings.timed) {
    reading.fail(undefined, `this ${format} file has no times; those come from a table, NDJSON, GEXF or Pajek`);
  }
  function* events(): Generator<EventRow> {
    for (const id of graph.nodes()) yield { event: { type: 'addNode', id }, line: 0 };
    const { ids } = builder.nodes;
    for (let row = 0; row < builder.count; row++) {
      const [source, target] = [String(ids[builder.sources[row]]), String(ids[builder.targets[row]])];
      yield { event: { type: 'addEdge', source, target, ...weighing(builder.weightOf(row)) }, line: 0 };
    }
  }
  return { ...common, kind: 'events', timed: false, batches: inBatches(events()) };
}
