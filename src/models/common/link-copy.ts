import { Adjacency } from '../../graph/adjacency.js';

/** The links as they are now, for a job that goes on while the graph is edited. The copy is only to be read. */
export function copyLinks(links: Adjacency): Adjacency {
  const copy = new Adjacency();
  for (const name of ['start', 'degree', 'neighbor', 'reverse'] as const) copy[name] = links[name].slice();
  copy.nodeLimit = links.nodeLimit;
  copy.edgeCount = links.edgeCount;
  return copy;
}
