import type { GraphSize } from '../../graph/store.js';
import { GIB, showBytes } from '../common/gibibytes.js';
import type { SpectrumParams } from './params.js';

/** For each point: two complex messages with the adjacency's spare room, and a node's densities and allowance. */
const BYTES_PER_LINK = 40;
const BYTES_PER_NODE = 32;
const MOST_BYTES = 8 * GIB;

/** Says why the points do not fit, if they do not. A link is a pair of nodes that exchange messages. */
export function shortageOf(points: number, nodes: number, links: number, linkName: string): string | undefined {
  const each = nodes * BYTES_PER_NODE + links * BYTES_PER_LINK;
  if (each * points <= MOST_BYTES) return undefined;
  return (
    `${points} points on ${nodes} nodes and ${links} ${linkName} need ${showBytes(each * points)}, ` +
    `and the limit is ${MOST_BYTES / GIB}; split x into parts of at most ${Math.floor(MOST_BYTES / each)} points.`
  );
}

/** Every edge is a link. Loop corrections may add more, which only their kernel can count. */
export function checkSpectrumSize(call: string, { nodes, edges }: GraphSize, { x }: SpectrumParams): void {
  const shortage = shortageOf(x.length, nodes, edges, 'edges');
  if (shortage !== undefined) throw new RangeError(`${call}: ${shortage}`);
}
