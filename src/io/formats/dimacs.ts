import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { numberOrText } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { addNumberedNodes, checkNodesAreListed, countIn, isCountOf, numberIn } from './numbered.js';

/** The graphs of the DIMACS challenges (colouring, cliques, paths and flows), and those of PACE, with no letters. */
export async function readDimacs(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let problem: { nodes: number; edges: number; line: number } | undefined;

  const lastLine = await input.eachLine((text, line) => {
    if (/^(c|[%#]|$)/.test(text)) return;
    const words = text.split(/\s+/, 8);
    const letter = /^\d/.test(text) ? 'e' : words.shift();
    if (letter === 'p' && !problem) {
      if (/cnf/.test(words[0])) reading.fail(line, 'this DIMACS file is a logical formula, not a graph');
      problem = {
        nodes: countIn(words[1], 'nodes', reading, line),
        edges: countIn(words[2], 'edges', reading, line),
        line,
      };
      builder.checkDeclared(problem.nodes, problem.edges, line);
      return addNumberedNodes(builder, problem.nodes, line);
    }
    if (!problem) reading.fail(line, `DIMACS starts with a line such as "p edge 6 7", not ${quote(text)}`);
    const { nodes } = problem;
    const node = (at: number): number => numberIn(words[at], nodes, reading, line);
    if (letter === 'e' || letter === 'a') {
      if (words.length > 3) reading.note('took the last number of each edge as its weight');
      builder.addEdge(node(0), node(1), weights.read(words.slice(2).at(-1), line), line);
      builder.markLastRow(letter === 'a');
    } else if (letter === 'n') builder.setAttribute(node(0), 'value', numberOrText(words[1] ?? ''));
    else if (!/^[dvx]$/.test(letter ?? '')) reading.fail(line, `${quote(text)} is no line of a DIMACS graph`);
  });

  if (!problem) reading.fail(lastLine, 'the DIMACS line with the numbers of nodes and edges is missing');
  checkNodesAreListed(builder, lastLine, reading);
  if (isCountOf(problem.edges, builder.count)) return;
  reading.fail(problem.line, `the line declares ${counted(problem.edges, 'edge')}, but the file has ${builder.count}`);
}
