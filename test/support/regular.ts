import { LiveGraph } from '../../src/index.js';
import { range, seededRandom, shuffled } from './random.js';

/** Pairs the ends of edges at random, again and again until no pair is a self-loop or a repeat. */
export function randomRegularGraph(nodeCount, degree, seed = 1) {
  const random = seededRandom(seed);
  const edgeCount = (nodeCount * degree) / 2;
  for (;;) {
    const ends = shuffled(range(2 * edgeCount), random).map((end) => end % nodeCount);
    const graph = new LiveGraph(range(edgeCount).map((edge) => [ends[2 * edge], ends[2 * edge + 1]]));
    if (graph.edgeCount === edgeCount) return graph;
  }
}
