import { EventGraph } from './building/event-graph.js';
import { GraphBuilder } from './building/graph-builder.js';
import { QueuedEdges } from './building/queued-edges.js';
import { NO_CONTACTS } from './building/row-counts.js';
import { detectFormat } from './detection/graph-format.js';
import { DOCUMENT_READERS } from './formats/documents.js';
import { EventLines } from './formats/ndjson.js';
import type { Reading } from './reading.js';
import { eventsOfChanges, hasFoldedArcs } from './stream/changes.js';
import { tableBatches } from './stream/table-rows.js';
import { sortedByTime } from './stream/time-order.js';
import { EdgeTable } from './table/edge-table.js';
import { describeLayout, findLayout, formatOf } from './table/find-layout.js';
import type { Layout } from './table/layout.js';
import type { TextInput } from './text/text-input.js';
import type { GraphFile } from './types.js';

export async function readGraphFrom(input: TextInput, reading: Reading): Promise<GraphFile> {
  const format = await input.judge(false, (sample) => detectFormat(sample, reading));
  if (format === 'ndjson') return (reading.settings.countContacts ? readContacts : readEvents)(input, reading);
  const builder = new GraphBuilder(reading);
  if (format !== 'table') {
    await DOCUMENT_READERS[format](input, reading, builder);
    return builder.build(format);
  }
  const layout = await input.judge(false, (sample) => findLayout(sample, reading, false));
  const table = describeLayout(layout);
  if (layout.action !== undefined) return { ...(await readChanges(layout, input, reading)), table };
  const queue = new QueuedEdges(builder);
  const edges = new EdgeTable(layout, reading, queue, false);
  await edges.readAll(input);
  queue.flush();
  builder.directed = layout.directed || undefined;
  builder.dropZerosOfLongMatrix();
  return { ...builder.build(formatOf(layout)), table };
}

/** NDJSON whose lines are all bare edges. */
async function readContacts(input: TextInput, reading: Reading): Promise<GraphFile> {
  const builder = new GraphBuilder(reading);
  const lines = new EventLines(reading, false, ({ event, line }) => {
    if (lines.edgeKeys === undefined || event.type !== 'addEdge') reading.fail(undefined, NO_CONTACTS);
    builder.addEdge(event.source, event.target, undefined, line);
  });
  await lines.readAll(input);
  return builder.build('ndjson');
}

async function readEvents(input: TextInput, reading: Reading): Promise<GraphFile> {
  const graph = new EventGraph(reading);
  await new EventLines(reading, false, (row) => graph.add(row)).readAll(input);
  return graph.build('ndjson');
}

/** The graph that is left when a table has added and removed its edges, in order of time. */
async function readChanges(layout: Layout, input: TextInput, reading: Reading): Promise<GraphFile> {
  if (reading.settings.countContacts) reading.fail(undefined, NO_CONTACTS);
  const graph = new EventGraph(reading);
  const batches = tableBatches(layout, input, reading);
  const ordered = layout.time === undefined ? batches : sortedByTime({ kind: 'contacts', batches }, reading);
  for await (const batch of eventsOfChanges(ordered, hasFoldedArcs(layout, reading))) {
    for (const row of batch) graph.add(row);
  }
  return graph.build(formatOf(layout), layout.directed);
}
