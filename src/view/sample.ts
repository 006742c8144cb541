import { LiveGraph } from '../index.js';
import type { ContactRow } from '../io/types.js';

const GROUP_SIZES = [230, 180, 150, 130, 110];
/** For each node, beyond the edge by which it joins its group. */
const EDGES_WITHIN = 0.85;
const EDGES_BETWEEN = 0.075;

/** How many steps of an epidemic the sample contacts span. */
const STEPS = 30;

/** Draws whole numbers below a limit, the same ones every time, by Park and Miller's generator. */
function drawer(): (limit: number) => number {
  let state = 2024;
  return (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
}

/** The edges of the sample network as contacts, each in about half of the steps. */
export function sampleContacts(step: number): ContactRow[] {
  const below = drawer();
  const edges = sampleNetwork().edges();
  return Array.from({ length: STEPS }, (_, at) =>
    edges.filter(() => below(2) === 0).map(([source, target]) => ({ source, target, time: at * step, line: 0 })),
  ).flat();
}

/** Five sparse communities: enough structure to look at, and few enough short loops for message passing to be right. */
export function sampleNetwork(): LiveGraph {
  const below = drawer();

  const graph = new LiveGraph();
  for (const size of GROUP_SIZES) {
    const first = graph.nodeCount;
    for (let member = 1; member < size; member++) graph.addEdge(first + below(member), first + member);
    for (let edge = 0; edge < size * EDGES_WITHIN; edge++) graph.addEdge(first + below(size), first + below(size));
  }
  const { nodeCount } = graph;
  for (let edge = 0; edge < nodeCount * EDGES_BETWEEN; edge++) graph.addEdge(below(nodeCount), below(nodeCount));
  return graph;
}
