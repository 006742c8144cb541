import { detectFormat } from './detect.js';
import { readGexf } from './formats/gexf.js';
import { readGml } from './formats/gml.js';
import { readGraphml } from './formats/graphml.js';
import { readMatrixMarket } from './formats/matrix-market.js';
import { readMetis } from './formats/metis.js';
import { readEventGraph } from './formats/ndjson.js';
import { readNodeLink } from './formats/node-link.js';
import { readPajek } from './formats/pajek.js';
import { readUaiGraph } from './formats/uai.js';
import { GraphBuilder } from './graph-builder.js';
import { LIMITS } from './limits.js';
import { QueuedEdges } from './queued-edges.js';
import type { Reading } from './reading.js';
import { EdgeTable } from './table/edge-table.js';
import { findLayout, formatOf } from './table/layout.js';
import type { TextInput } from './text/text-input.js';
import type { GraphFile } from './types.js';

/** The formats that describe one graph as a whole, rather than row by row. */
export const DOCUMENT_READERS = {
  json: readNodeLink,
  gml: readGml,
  graphml: readGraphml,
  gexf: readGexf,
  pajek: readPajek,
  mtx: readMatrixMarket,
  metis: readMetis,
  uai: readUaiGraph,
};

export async function readGraphFrom(input: TextInput, reading: Reading): Promise<GraphFile> {
  const format = await input.judge(false, (sample) => detectFormat(sample, reading));
  if (format === 'ndjson') return readEventGraph(input, reading);
  const builder = new GraphBuilder(reading);
  if (format !== 'table') {
    await DOCUMENT_READERS[format](input, reading, builder);
    return builder.build(format);
  }
  const layout = await input.judge(false, (sample) => findLayout(sample, reading, false));
  const queue = new QueuedEdges(builder);
  const table = new EdgeTable(layout, reading, queue);
  for await (const block of input.lineBlocks(LIMITS.rowLength)) table.push(block);
  table.end();
  queue.flush();
  builder.directed = table.directed;
  return builder.build(formatOf(layout));
}
