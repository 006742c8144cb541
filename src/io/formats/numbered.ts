import type { GraphBuilder } from '../building/graph-builder.js';
import { checkUnlistedNodes } from '../limits.js';
import type { Reading } from '../reading.js';
import { wholeNumber } from '../values/numbers.js';
import { quote } from '../wording.js';

// What Pajek, Matrix Market, METIS, DIMACS and DL share: they declare a count, and number their nodes from 1 up to it.

export function countIn(text: string | undefined, what: string, reading: Reading, line: number): number {
  const count = wholeNumber(text ?? '');
  if (Number.isNaN(count)) {
    reading.fail(line, `expected the number of ${what} but found ${text ? quote(text) : 'nothing'}`);
  }
  return count;
}

export function numberIn(text: string | undefined, last: number, reading: Reading, line: number): number {
  const number = wholeNumber(text ?? '');
  if (number >= 1 && number <= last) return number;
  return reading.fail(line, `expected a node number from 1 to ${last} but found ${text ? quote(text) : 'nothing'}`);
}

/** Writers differ on whether an edge that is listed from both ends counts twice. */
export function isCountOf(edges: number, rows: number): boolean {
  return edges === rows || 2 * edges === rows || edges === 2 * rows;
}

export function addNumberedNodes(builder: GraphBuilder, count: number, line: number): void {
  builder.checkDeclared(count, 0, line);
  for (let node = 1; node <= count; node++) builder.addNode(node, line);
}

export function checkNodesAreListed(builder: GraphBuilder, lines: number, reading: Reading): void {
  checkUnlistedNodes(builder.nodes.ids.length, lines + 2 * builder.count, lines, reading);
}
