// What networkx's write_multiline_adjlist writes: "node degree", and below it "neighbour {data}" for each edge.
import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import { weightInDict } from '../table/data-dict.js';
import type { Sample, TextInput } from '../text/text-input.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';

const HEAD = /^([^{]+)[\s,;](\d+)$/;
const NEIGHBOR = /^([^{]+)[\s,;](\{.*)$/;

function isRow(text: string): boolean {
  return text !== '' && text[0] !== '#';
}

/**
 * Whether each "node count" has just that many lone words below it. Without data dicts, nothing else tells this form
 * from a plain list. A few numbers may fit by chance, so a node that is a number is only half the sign that a name is.
 */
function countsBareNeighbors(rows: readonly string[]): boolean {
  let [left, signs] = [0, 0];
  for (const row of rows) {
    const [, id, count] = /^([^\s,;]+)(?: (\d+))?$/.exec(row) ?? [];
    if (id === undefined || (left > 0 ? count !== undefined : count === undefined)) return false;
    left = left > 0 ? left - 1 : Number(count);
    if (count !== undefined && left > 0) signs += /^\d+$/.test(id) ? 1 : 2;
  }
  return signs >= 4;
}

export function isMultilineList({ text }: Sample): boolean {
  const rows = text.split('\n', 1000).filter(isRow);
  if (countsBareNeighbors(rows)) return true;
  const first = rows.findIndex((row) => HEAD.exec(row)?.[2] !== '0');
  const [head, neighbor] = [HEAD.exec(rows[first] ?? ''), NEIGHBOR.exec(rows[first + 1] ?? '')];
  // In "1 2" above "2 3 {}", each line is an edge.
  const wordsIn = (id: string): number => id.split(/[\s,;]+/).length;
  return head !== null && neighbor !== null && wordsIn(neighbor[1]) <= wordsIn(head[1]);
}

export async function readMultilineList(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let [node, left] = ['', 0];
  const lastLine = await input.eachLine((text, line) => {
    if (!isRow(text)) return;
    if (left > 0 && /^\S+$/.test(text) && !text.includes('{')) {
      left--;
      return builder.addEdge(node, text, undefined, line);
    }
    const expected = left > 0 ? 'a neighbour and its data dict' : 'a node and its number of neighbours';
    const [, id, rest] =
      (left > 0 ? NEIGHBOR : HEAD).exec(text) ?? reading.fail(line, `expected ${expected} but found ${quote(text)}`);
    if (left-- > 0) return builder.addEdge(node, id, weightInDict(rest, weights, reading, line), line);
    [node, left] = [id, Number(rest)];
    builder.addNode(node, line);
  });
  if (left > 0) reading.fail(lastLine, `the file ends ${counted(left, 'neighbour')} short for ${quote(node)}`);
}
