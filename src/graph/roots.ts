import type { Adjacency } from './adjacency.js';

/**
 * For each node, the lowest node of its component.
 *
 * Union-find reads the links in the order of memory, which on a large graph is several times as fast as a search.
 */
export function findRoots({ nodeLimit, start, degree, neighbor }: Adjacency): Int32Array {
  const parents = new Int32Array(nodeLimit);
  for (let node = 0; node < nodeLimit; node++) {
    let root = (parents[node] = node);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      if (neighbor[slot] > node) continue;
      const other = rootOf(parents, neighbor[slot]);
      parents[Math.max(root, other)] = Math.min(root, other);
      root = Math.min(root, other);
    }
  }
  // A parent is lower than its child, so it has its root by now.
  for (let node = 0; node < nodeLimit; node++) parents[node] = parents[parents[node]];
  return parents;
}

/** The "find" of union-find, where a root is its own parent. It halves the path on its way. */
export function rootOf(parents: Int32Array | number[], from: number): number {
  let node = from;
  while (parents[node] !== node) {
    parents[node] = parents[parents[node]];
    node = parents[node];
  }
  return node;
}

/** The graph's own count of components will not do: it may be out of date, and every inference would hear it renewed. */
export function isForest(links: Adjacency): boolean {
  if (links.edgeCount >= Math.max(1, links.nodeLimit)) return false;
  const trees = findRoots(links).reduce((count, root, node) => count + Number(root === node), 0);
  return links.edgeCount === links.nodeLimit - trees;
}
