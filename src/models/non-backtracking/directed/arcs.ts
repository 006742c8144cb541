import type { Adjacency } from '../../../graph/adjacency.js';
import { copyLinks } from '../../common/link-copy.js';

/** Stands in the place of a message where an edge has no arc that way. */
export const NO_ARC = -1;

/** A copy of the links, so that a solve can go on while the graph is edited. */
export interface Arcs extends Readonly<Pick<Adjacency, 'nodeLimit' | 'start' | 'degree' | 'neighbor' | 'reverse'>> {
  /** By slot: the message on the arc into the slot's owner, which is negative if there is no such arc. */
  readonly messages: Float64Array;
}

export function copyArcs(links: Adjacency, messages: Float64Array): Arcs {
  const { nodeLimit, start, degree, neighbor, reverse } = copyLinks(links);
  return { nodeLimit, start, degree, neighbor, reverse, messages: messages.slice() };
}
