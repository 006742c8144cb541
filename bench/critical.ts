// Percolation just above its threshold, where one edit reaches the whole graph.
import { infer, percolation } from 'cavityflow';
import {
  coldSolveTime,
  mean,
  median,
  quantile,
  randomGraph,
  report,
  seededRandom,
  timeEdges,
  worstError,
} from './harness.js';

const MEAN_DEGREE = 6;
const EDGES = 200;

export function run(): void {
  const graph = randomGraph(1e5, MEAN_DEGREE);
  const model = percolation({ p: 1.1 / MEAN_DEGREE });
  const cold = coldSolveTime(graph, model);
  const live = infer(graph, model);
  const { messageUpdates: coldMessages } = live.settle();
  const { times, messageUpdates } = timeEdges(live, EDGES, seededRandom(3));
  report('percolation at 1.1 times its threshold: cold solve', cold, 'ms');
  report('one edge, mean', mean(times), 'ms');
  report('one edge, median', median(times), 'ms');
  report('one edge, 99th percentile', quantile(times, 0.99), 'ms');
  report('cold solve over the mean edge', cold / mean(times), '×', { atLeast: 3 });
  report('the same in messages', coldMessages / messageUpdates, '×');
  report('worst error', worstError(live, { tolerance: 1e-9 }), '', { atMost: 1e-4 });
}
