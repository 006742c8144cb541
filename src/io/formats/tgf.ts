import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import { BLANKS, cellsOf, isComment, isEndOfNodes } from '../table/cells.js';
import type { TextInput } from '../text/text-input.js';
import { looksNumeric } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { quote } from '../wording.js';

/** The Trivial Graph Format: "id label" for each node, a line with #, and "source target label" for each edge. */
export async function readTgf(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let inEdges = false;
  const lastLine = await input.eachLine((text, line) => {
    inEdges ||= isEndOfNodes(text) && (builder.nodes.ids.length > 0 || text === '#');
    if (text === '' || isComment(text)) return;
    const [first, second, ...rest] = cellsOf(text, BLANKS);
    if (!inEdges) {
      builder.declareNode(first, line);
      if (second !== undefined) builder.setAttribute(first, 'label', [second, ...rest].join(' '));
      return;
    }
    if (second === undefined) reading.fail(line, `the edge ${quote(text)} needs a source and a target`);
    // An edge's label is a weight only if the user says so.
    const label = rest.join(' ');
    if (!reading.settings.weighted && looksNumeric(label)) {
      reading.note('ignored the labels of the edges; if they are weights, pass --weighted');
    }
    builder.addDeclaredEdge(first, second, reading.settings.weighted ? weights.read(label, line) : undefined, line);
  });
  if (!inEdges && builder.nodes.ids.length > 1) {
    reading.fail(
      lastLine,
      'TGF has a line with # between its nodes and its edges; if all are edges, pass --format edgelist',
    );
  }
}
