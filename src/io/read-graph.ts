import { detectFormat } from './detect.js';
import { EventGraph } from './event-graph.js';
import { DOCUMENT_READERS } from './formats/documents.js';
import { EventLines } from './formats/ndjson.js';
import { GraphBuilder } from './graph-builder.js';
import { LIMITS } from './limits.js';
import { QueuedEdges } from './queued-edges.js';
import type { Reading } from './reading.js';
import { tableBatches } from './stream/rows.js';
import { eventsOfSignedRows } from './stream/signed-rows.js';
import { sortedByTime } from './stream/time-order.js';
import { EdgeTable } from './table/edge-table.js';
import { findLayout, formatOf, type Layout } from './table/layout.js';
import type { TextInput } from './text/text-input.js';
import type { GraphFile } from './types.js';

export async function readGraphFrom(input: TextInput, reading: Reading): Promise<GraphFile> {
  const format = await input.judge(false, (sample) => detectFormat(sample, reading));
  if (format === 'ndjson') return readEvents(input, reading);
  const builder = new GraphBuilder(reading);
  if (format !== 'table') {
    await DOCUMENT_READERS[format](input, reading, builder);
    return builder.build(format);
  }
  const layout = await input.judge(false, (sample) => findLayout(sample, reading, false));
  if (layout.signed) return readSignedRows(layout, input, reading);
  const queue = new QueuedEdges(builder);
  const table = new EdgeTable(layout, reading, queue);
  for await (const block of input.lineBlocks(LIMITS.rowLength)) table.push(block);
  table.end();
  queue.flush();
  builder.directed = table.directed;
  return builder.build(formatOf(layout));
}

async function readEvents(input: TextInput, reading: Reading): Promise<GraphFile> {
  const graph = new EventGraph(reading);
  const lines = new EventLines(reading, false, (row) => graph.add(row));
  for await (const block of input.lineBlocks(LIMITS.rowLength)) lines.push(block);
  return graph.build('ndjson');
}

async function readSignedRows(layout: Layout, input: TextInput, reading: Reading): Promise<GraphFile> {
  const graph = new EventGraph(reading);
  const sorted = sortedByTime({ kind: 'contacts', batches: tableBatches(layout, input, reading) }, reading);
  for await (const batch of eventsOfSignedRows(sorted, layout.directed)) for (const row of batch) graph.add(row);
  return graph.build(formatOf(layout), layout.directed);
}
