import { detectFormat } from '../detect.js';

import { DOCUMENT_READERS } from '../formats/documents.js';
import { EventLines } from '../formats/ndjson.js';
import { SpellLog } from '../formats/spells.js';
import { GraphBuilder } from '../graph-builder.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { EdgeTable, type EdgeSink } from '../table/edge-table.js';
import { findLayout, formatOf, type Layout } from '../table/layout.js';
import type { Block } from '../text/decode.js';
import type { TextInput } from '../text/text-input.js';
import type { ContactRow, EventRow, Format, GraphFile } from '../types.js';
import { quote } from '../wording.js';

export type Row = ContactRow | EventRow;
export type Batches = AsyncIterable<Row[]> | Iterable<Row[]>;

/** The rows of an input, in the order in which it has them. They are all contacts or all events. */
export interface Rows extends Partial<Pick<GraphFile, 'labels' | 'attributes'>> {
  readonly format: Format;
  readonly kind: 'contacts' | 'events';
  readonly timed: boolean;
  /** The input has been read to its end, and the rows are in order of time. */
  readonly inMemory: boolean;
  readonly batches: Batches;
  /** Present if the contacts stand for events, which they become once they are in order. */
  readonly signed?: { readonly directed: boolean };
}

const BATCH_ROWS = 4096;

/** `live` input is a pipe, whose first rows must not wait for later ones. */
export async function openRows(input: TextInput, reading: Reading, live: boolean): Promise<Rows> {
  const format = await input.judge(live, (sample) => detectFormat(sample, reading));
  if (format === 'ndjson') return eventRows(input, reading);
  if (format !== 'table') return documentRows(format, input, reading);
  return tableRows(await input.judge(live, (sample) => findLayout(sample, reading, true)), input, reading);
}

export function* inBatches(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** Gives `parser` each block, and yields what that adds to `rows`, even when it then throws. */
async function* parsed(
  input: TextInput,
  parser: { push(block: Block): void; end?(): void },
  rows: Row[],
): AsyncGenerator<Row[], void, undefined> {
  for await (const block of input.lineBlocks(LIMITS.rowLength)) {
    try {
      parser.push(block);
    } finally {
      if (rows.length > 0) yield rows.splice(0);
    }
  }
  parser.end?.();
}

function tableRows(layout: Layout, input: TextInput, reading: Reading): Rows {
  const timed = layout.time !== undefined || (layout.rows.length === 0 && reading.settings.timed === true);
  if (reading.settings.timed && !timed) refuseUntimedTable(layout, reading);
  const batches = tableBatches(layout, input, reading, true);
  const signed = layout.signed ? { directed: layout.directed } : undefined;
  return { format: formatOf(layout), kind: timed ? 'contacts' : 'events', timed, inMemory: false, batches, signed };
}

/** `takesNotes` is for rows that no graph will be built from, which would tell of self-loops and direction itself. */
export function tableBatches(layout: Layout, input: TextInput, reading: Reading, takesNotes = false): Batches {
  const rows: Row[] = [];
  const sink: EdgeSink = {
    addEdge(sourceId, targetId, weight, line, time) {
      const source = String(sourceId);
      const target = String(targetId);
      if (takesNotes && source === target) reading.tally('dropped #', 'self-loop', line);
      if (time === undefined) rows.push({ event: { type: 'addEdge', source, target, ...weighing(weight) }, line });
      else rows.push(weight === undefined ? { source, target, time, line } : { source, target, time, weight, line });
    },
  };
  const table = new EdgeTable(layout, reading, sink);
  function end(): void {
    table.end();
    if (takesNotes && table.directed) reading.note('ignored direction: read the edges as undirected');
  }
  return parsed(input, { push: (block) => table.push(block), end }, rows);
}

function refuseUntimedTable({ header, rows: [first], headerLine }: Layout, reading: Reading): never {
  if (header) reading.fail(headerLine, 'no column is called time; say which one holds it with --columns time=NAME');
  if (first.length < 3)
    reading.fail(headerLine, 'the rows have no time; add a column, and pass --columns source,target,time');
  const example = first.length > 3 ? 'source,target,weight,time' : 'source,target,time';
  return reading.fail(
    headerLine,
    `no column is known to be the time (${quote(first[2])} may be a weight); name them, as in --columns ${example}`,
  );
}

async function eventRows(input: TextInput, reading: Reading): Promise<Rows> {
  const rows: Row[] = [];
  let first: EventRow | undefined;
  let firstEdge: EventRow | undefined;
  const holdsContacts = (): boolean => lines.edgeKeys !== undefined && first?.time !== undefined;
  const lines = new EventLines(reading, true, (row) => {
    first ??= row;
    if (row.event.type === 'addEdge') firstEdge ??= row;
    rows.push(holdsContacts() ? contactIn(row, reading) : row);
  });
  const rest = parsed(input, lines, rows);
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

  if (spellLog.isDynamic) {
    const contacts = spellLog.contacts();
    return {
      ...common,
      kind: contacts ? 'contacts' : 'events',
      timed: true,
      batches: inBatches(contacts ?? spellLog.events()),
    };
  }
  if (reading.settings.timed) {
    reading.fail(undefined, `this ${format} file has no times; those come from a table, NDJSON or dynamic GEXF`);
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

function weighing(weight: number | undefined): { weight?: number } {
  return weight === undefined ? {} : { weight };
}
