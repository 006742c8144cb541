import type { LiveGraph } from 'cavityflow';

export interface Place {
  x: number;
  y: number;
}

/** About the length that the layout gives an edge. */
const SPACING = 30;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

function around({ x, y }: Place, distance: number, angle: number): Place {
  return { x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle) };
}

/**
 * Places a whole graph as a breadth-first tree that fans out from its hubs. Neighbours start close together, so the
 * forces have little to untangle.
 */
export function fanOut(graph: LiveGraph): Map<string, Place> {
  const branches = new Map<string, { parent?: string; depth: number; width: number }>();
  for (const root of graph.nodes().sort((one, other) => graph.degree(other) - graph.degree(one))) {
    if (branches.has(root)) continue;
    branches.set(root, { depth: 0, width: 1 });
    const queue: [string, number][] = [[root, 0]];
    for (const [parent, depth] of queue) {
      for (const id of graph.neighbors(parent).filter((id) => !branches.has(id))) {
        branches.set(id, { parent, depth: depth + 1, width: 1 });
        queue.push([id, depth + 1]);
      }
    }
  }

  let deepest = 0;
  for (const { parent, width, depth } of [...branches.values()].reverse()) {
    const above = parent === undefined ? undefined : branches.get(parent);
    if (above) above.width += width;
    deepest = Math.max(deepest, depth);
  }

  // Each branch takes a sector as wide as its count of nodes, out of its parent's.
  const free = new Map<string | undefined, number>();
  const ring = (SPACING * Math.sqrt(branches.size)) / (deepest + 1);
  const places = new Map<string, Place>();
  for (const [id, { parent, depth, width }] of branches) {
    const start = free.get(parent) ?? 0;
    free.set(parent, start + width).set(id, start);
    places.set(id, around({ x: 0, y: 0 }, ring * (depth + 1), (2 * Math.PI * (start + width / 2)) / branches.size));
  }
  return places;
}

/** A place for one more node: beside a neighbour, or else on a spiral around the rest. */
export function placeBeside(neighbors: readonly string[], places: ReadonlyMap<string, Place>): Place {
  const anchor = neighbors.map((id) => places.get(id)).find((place) => place !== undefined);
  const angle = places.size * GOLDEN_ANGLE;
  return anchor
    ? around(anchor, SPACING, angle)
    : around({ x: 0, y: 0 }, (SPACING / 2) * Math.sqrt(places.size), angle);
}
