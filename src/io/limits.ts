import { LARGEST_INPUT } from '../graph/checks.js';
import { MAX_NODES } from '../graph/ids.js';
import type { Reading } from './reading.js';
import { counted } from './wording.js';

const MEBI = 2 ** 20;

/** What a reader refuses to go past. docs/files.md states each of these. */
export const LIMITS = {
  nodes: MAX_NODES,
  /** Nodes that a header declares beyond those that the rest of the file could name. */
  unlistedNodes: 2_000_000,
  /** Nodes of GML that have no id. */
  namelessNodes: 100_000,
  edgeRows: 100_000_000,
  /** What one DOT statement such as `{a b} -- {c d}` may stand for. */
  edgesOfStatement: 1_000_000,
  weight: LARGEST_INPUT,
  /** Characters in a line of METIS, Pajek or Matrix Market. A hub fills a long one. */
  lineLength: 16 * MEBI,
  /** Characters in a row of a table or a line of NDJSON. */
  rowLength: MEBI,
  /** Characters in one string, number or attribute of JSON, GML, UAI or XML. */
  tokenLength: 2 * MEBI,
  nesting: 100,
  /** JSON or GML values held at once. Nodes and edges are let go one by one, so they do not add up. */
  heldValues: 2_000_000,
  attributeValues: 4_000_000,
  attributeNames: 10_000,
  decompressedBytes: 16 * 1024 * MEBI,
  compressionRatio: 200,
  /** A small file may compress as well as it likes. */
  bytesAtAnyRatio: 16 * MEBI,
  /** As in a zip archive that holds a gzipped tar file. */
  packingLayers: 4,
  members: 20_000,
  /** Of an archive that can be read only once. */
  heldBytes: 256 * MEBI,
  /** In one of the parts that the sheets of a workbook share. */
  workbookElements: 8_000_000,
  workbookCharacters: 32 * MEBI,
  /** Events or spells held in memory to be put in order of time. */
  sortedEvents: 1_000_000,
  sortedContacts: 50_000_000,
  /** These five are for a factor graph or a Bayesian network. */
  variables: 250_000,
  factors: 500_000,
  states: 4096,
  tableEntries: 10_000_000,
  /** Characters in one table of BIF or XML. */
  tableLength: 128 * MEBI,
} as const;

export function checkNesting(depth: number, line: number, reading: Reading): void {
  if (depth > LIMITS.nesting) reading.fail(line, `nesting is deeper than the limit of ${LIMITS.nesting}`);
}

/** A header alone must not be able to fill the memory. The rest of the file could name `listed` nodes. */
export function checkUnlistedNodes(declared: number, listed: number, line: number, reading: Reading): void {
  if (declared - listed <= LIMITS.unlistedNodes) return;
  const limit = counted(LIMITS.unlistedNodes, 'node');
  reading.fail(line, `${counted(declared, 'node')} are declared, and more than the limit of ${limit} appear nowhere`);
}
