// The formats that give a node, and then its neighbours.
import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import { BLANKS } from '../table/cells.js';
import { filled } from '../table/column-facts.js';
import { withEdgeHeader } from '../table/find-layout.js';
import { listAfterColon, markedList } from '../table/list-layout.js';
import { MissingIds } from '../table/missing.js';
import { readRecords } from '../table/records.js';
import { bareShape } from '../table/shape.js';
import type { TextInput } from '../text/text-input.js';
import { WeightReader } from '../values/weights.js';
import { quote } from '../wording.js';
import { isMultilineList, readMultilineList } from './multiline-list.js';

/** An adjacency list, which may name each edge from one end or from both. */
export async function readAdjacencyList(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  if (await input.judge(false, isMultilineList)) return readMultilineList(input, reading, builder);
  const bare = await input.judge(false, (sample) => bareShape(sample, reading));
  const afterColon = listAfterColon(bare);
  const shape = afterColon ? bare : withEdgeHeader(bare, reading);
  const listIn = afterColon ?? markedList(shape) ?? ((cells) => cells);
  const missing = new MissingIds(reading, shape.rows.flat());
  await readRecords(input, shape, reading, (cells, line, text) => {
    const [node, ...neighbors] = listIn(cells, text);
    if (missing.has(node, text, line)) {
      reading.fail(line, `the row starts with ${quote(node)}, which is no id; see --missing`);
    }
    builder.addNode(node, line);
    for (const neighbor of neighbors.filter(Boolean)) {
      if (missing.has(neighbor, text, line)) missing.tally(neighbor, line);
      else builder.addEdge(node, neighbor, undefined, line);
    }
  });
  builder.listsBothEnds = true;
}

/** Cytoscape's simple interaction format. If the file has a tab, spaces are a part of the names. */
export async function readSif(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const shape = await input.judge(false, (sample) => {
    const delimiter = reading.settings.delimiter ?? (/\S *\t *\S/.test(sample.text) ? '\t' : undefined);
    const bare = bareShape(sample, reading, delimiter);
    const hasRelations = bare.rows.some((row) => row.length > 2);
    return withEdgeHeader(hasRelations || delimiter ? bare : bareShape(sample, reading, BLANKS), reading);
  });
  await readRecords(input, shape, reading, (cells, line, text) => {
    const [node, relation, ...targets] = filled(cells);
    if (node === '' || (relation !== undefined && targets.length === 0)) {
      reading.fail(
        line,
        `${quote(text)} is not a node, a relation and its targets; if it is an edge, pass --format edgelist`,
      );
    }
    builder.addNode(node, line);
    // Under a header the further columns are the edge's attributes.
    const ends = shape.header ? targets.slice(0, 1) : targets;
    for (const target of ends.filter(Boolean)) builder.addEdge(node, target, undefined, line);
  });
}

/** The Large Graph Layout format: "# node", and under it a line for each neighbour, with its weight if it has one. */
export async function readLgl(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let node: string | undefined;
  await input.eachLine((text, line) => {
    if (text === '') return;
    const isHead = text[0] === '#';
    const [id, weight, ...rest] = text.replace(/^#\s*/, '').split(/\s+/);
    if (id === '' || rest.length > 0 || (isHead ? weight !== undefined : node === undefined)) {
      reading.fail(line, `in LGL a line is "# node" or, below one, "neighbour weight", not ${quote(text)}`);
    }
    if (isHead || node === undefined) builder.addNode((node = id), line);
    else builder.addEdge(node, id, weights.read(weight, line), line);
  });
}
