// Whether a graph has a junction tree within the budget, decided before any table is built.
import { mix } from '../../graph/hash.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { findOrdering, type Shape } from '../../models/factors/solver/ordering.js';
import { BUDGET } from '../../models/factors/solver/planner.js';
import type { Terminal } from '../terminal.js';

/** Past this, making a factor of each edge costs far more than message passing does. */
const MOST_EDGES = 200_000;
/** About how many nodes the coarse copy of a large graph has. */
const REGIONS = 1000;
/** The order that is found is not the best there is, so a coarse copy must be well over the budget to rule a graph out. */
const COARSE_BUDGET = 4 * BUDGET;

/** `pinned` are the nodes whose state is known. They cut the cycles through them. */
export async function isAffordable(
  graph: LiveGraph,
  states: number,
  pinned: readonly string[],
  terminal: Terminal,
): Promise<boolean> {
  if (graph.edgeCount > MOST_EDGES) return false;
  const { nodeLimit } = graph.store.links;
  const isPinned = new Set(pinned);
  const isFree = (node: number): boolean => graph.store.ids.isAlive(node) && !isPinned.has(graph.store.ids.idOf(node));
  const free = [...Array(nodeLimit).keys()].filter(isFree);
  // Merging neighbours never widens a graph, so a coarse copy that does not fit rules the whole out.
  const strides = free.length > 2 * REGIONS ? [Math.floor(free.length / REGIONS), 1] : [1];
  for (const stride of strides) {
    const shape = regionsAround(graph, free, stride, states);
    // A graph of width w has fewer than w edges for each node.
    if (states ** (shape.scopes.length / Math.max(1, shape.states.length)) > BUDGET) return false;
    const { result } = await terminal.run(findOrdering(shape, COARSE_BUDGET));
    if (result.isCutShort || result.entries > (stride > 1 ? COARSE_BUDGET : BUDGET)) return false;
  }
  return true;
}

/** Grows a region from one free node in `stride`, and gives the graph of the regions that touch. */
function regionsAround({ store }: LiveGraph, free: readonly number[], stride: number, states: number): Shape {
  const { start, degree, neighbor, nodeLimit } = store.links;
  const [PINNED, UNREACHED] = [-2, -1];
  const regions = new Int32Array(nodeLimit).fill(PINNED);
  for (const node of free) regions[node] = UNREACHED;
  const queue = free.filter((_, at) => mix(at) % stride === 0);
  const count = queue.length;
  queue.forEach((node, region) => (regions[node] = region));
  const borders = new Set<number>();
  for (const node of queue) {
    for (let slot = start[node]; slot < start[node] + degree[node]; slot++) {
      const other = neighbor[slot];
      if (regions[other] === UNREACHED) {
        regions[other] = regions[node];
        queue.push(other);
      } else if (regions[other] > regions[node]) borders.add(regions[node] * count + regions[other]);
    }
  }
  const scopes = [...borders].map((pair) => [Math.floor(pair / count), pair % count]);
  return { states: new Array<number>(count).fill(states), scopes };
}
