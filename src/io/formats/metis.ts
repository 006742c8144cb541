import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { plainNumber } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { addNumberedNodes, checkNodesAreListed, countIn, numberIn } from './numbered.js';

interface Header {
  readonly nodes: number;
  readonly edges: number;
  readonly hasSizes: boolean;
  readonly nodeWeights: number;
  readonly hasEdgeWeights: boolean;
  readonly line: number;
}

const NOT_METIS = 'if this is not METIS, pass --format edgelist';

/** METIS and Chaco: a header, then a line of neighbours for each node. A blank line is a node with none. */
export async function readMetis(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let header: Header | undefined;
  let node = 0;
  let selfLoops = 0;

  function readNode(words: string[], { nodes, hasSizes, nodeWeights, hasEdgeWeights }: Header, line: number): void {
    const first = Number(hasSizes) + nodeWeights;
    for (let at = 0; at < first; at++) {
      const value = plainNumber(words[at] ?? '');
      if (Number.isNaN(value)) {
        reading.fail(line, `the line must start with ${counted(first, 'number')} for the node itself`);
      }
      const which = at - Number(hasSizes);
      const weightName = nodeWeights > 1 ? `weight${which + 1}` : 'weight';
      builder.setAttribute(node, which < 0 ? 'size' : weightName, value);
    }
    if (hasEdgeWeights && (words.length - first) % 2 !== 0) reading.fail(line, 'the last neighbour has no weight');
    for (let at = first; at < words.length; at += hasEdgeWeights ? 2 : 1) {
      const neighbor = numberIn(words[at], nodes, reading, line);
      if (neighbor === node) selfLoops++;
      builder.addEdge(node, neighbor, hasEdgeWeights ? weights.read(words[at + 1], line) : undefined, line);
    }
  }

  const lastLine = await input.eachLine((text, line) => {
    if (text[0] === '%' || text[0] === '#') return;
    const words = text === '' ? [] : text.split(/\s+/);
    if (header && ++node <= header.nodes) readNode(words, header, line);
    else if (text === '') return;
    else if (header) {
      reading.fail(line, `there are more lines than the ${counted(header.nodes, 'node')} declared; ${NOT_METIS}`);
    } else {
      header = readHeader(words, reading, line);
      builder.checkDeclared(header.nodes, header.edges, line);
      addNumberedNodes(builder, header.nodes, line);
    }
  });

  if (!header) reading.fail(lastLine, 'the METIS header, with the numbers of nodes and edges, is missing');
  checkNodesAreListed(builder, lastLine, reading);
  builder.listsBothEnds = true;
  builder.directed = false;
  // Writers differ on whether a self-loop counts as an edge, and editors drop the blank lines at the end.
  const listed = (builder.count - selfLoops) / 2;
  if (listed <= header.edges && header.edges <= listed + selfLoops) return;
  if (node < header.nodes) {
    reading.fail(lastLine, `the file ends after ${node} of ${counted(header.nodes, 'node')}; ${NOT_METIS}`);
  }
  // Some writers count each edge from both ends, or list it from one.
  if (builder.count !== header.edges) {
    reading.fail(
      header.line,
      `the header declares ${counted(header.edges, 'edge')}, but the lines hold ${listed}; ${NOT_METIS}`,
    );
  }
  reading.note(`the header counts the ${counted(builder.count, 'neighbour')} listed, not the edges`);
}

function readHeader(words: string[], reading: Reading, line: number): Header {
  const [nodes, edges, format = '0', weightCount] = words;
  if (words.length > 4 || !/^[01]{1,3}$/.test(format)) {
    reading.fail(line, `${quote(words.join(' '))} is not a header "nodes edges [fmt [ncon]]"; ${NOT_METIS}`);
  }
  const [hasSizes, hasNodeWeights, hasEdgeWeights] = [...format.padStart(3, '0')].map((digit) => digit === '1');
  return {
    nodes: countIn(nodes, 'nodes', reading, line),
    edges: countIn(edges, 'edges', reading, line),
    hasSizes,
    nodeWeights: hasNodeWeights ? countIn(weightCount ?? '1', 'node weights', reading, line) || 1 : 0,
    hasEdgeWeights,
    line,
  };
}
