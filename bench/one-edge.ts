// One new edge, from the call to the subscriber, beside a cold solve of the same graph.
import { infer, ising, percolation, type Inference, type LiveGraph, type Model } from 'cavityflow';
import {
  coldSolveTime,
  median,
  medianOf,
  milliseconds,
  quantile,
  randomGraph,
  report,
  requireAgreement,
  seededRandom,
  timeEdges,
  worstError,
} from './harness.js';

const EDITS = 1000;
const RUNS = 5;
const SPEEDUP_TARGETS = new Map([
  [1e-4, 10_000],
  [1e-6, 1000],
]);

function measure(graph: LiveGraph, model: Model, tolerance: number, speedup: number, random: () => number): void {
  const name = `${model.name}, tolerance ${tolerance.toExponential()}`;
  const cold = coldSolveTime(graph, model, { tolerance });
  const live = infer(graph, model, { tolerance });
  live.settle();
  const coldUpdates = live.status.messageUpdates;
  const { times, messageUpdates } = timeEdges(live, EDITS, random);
  const error = worstError(live, { tolerance });
  live.dispose();
  requireAgreement(name, error, 0, 100 * tolerance);
  report(`${name}: cold solve`, cold, 'ms');
  report(`${name}: one edge, median`, median(times), 'ms');
  report(`${name}: one edge, 99th percentile`, quantile(times, 0.99), 'ms');
  report(`${name}: one edge, mean message updates`, messageUpdates);
  report(`${name}: worst error after all edits`, error);
  report(`${name}: speedup in message updates`, coldUpdates / messageUpdates, '×');
  report(`${name}: speedup`, cold / median(times), '×', { atLeast: speedup });
  report(`${name}: time for each message`, (1e6 * median(times)) / messageUpdates, 'ns');
  report(`${name}: time for each message that the target allows`, (1e6 * cold) / speedup / messageUpdates, 'ns');
}

/** What bounds a repair: reads from all over an array as large as the messages, none waiting for another. */
function measureScatteredReads(graph: LiveGraph, random: () => number): void {
  const values = new Float64Array(2 * graph.edgeCount).fill(1);
  const places = new Int32Array(1e6).map(() => random() * values.length);
  let sum = 0;
  const time = medianOf(RUNS, () => milliseconds(() => (sum = sumAt(values, places))));
  requireAgreement('scattered reads', sum, places.length, 0);
  report('one scattered read, in a loop that does nothing else', (1e6 * time) / places.length, 'ns');
}

function sumAt(values: Float64Array, places: Int32Array): number {
  let sum = 0;
  for (let at = 0; at < places.length; at++) sum += values[places[at]];
  return sum;
}

function settledIsing(graph: LiveGraph): Inference {
  const live = infer(graph, ising({ beta: 0.3 }), { tolerance: 1e-4 });
  live.settle();
  return live;
}

/** Two inferences of equal graphs take the same edits in turns, so that drift in the machine hits both alike. */
function measureIdleSubscriptions(): void {
  const sides = [0, 100_000].map((subscriptions) => {
    const live = settledIsing(randomGraph(1e6));
    for (let id = 0; id < subscriptions; id++) live.marginal$(id * 10).subscribe();
    return { live, random: seededRandom(3), times: [] as number[], messageUpdates: 0 };
  });
  const turns = 100;
  for (let turn = 0; turn < turns; turn++) {
    for (const side of sides) {
      const { times, messageUpdates } = timeEdges(side.live, EDITS / turns, side.random);
      side.times.push(...times);
      side.messageUpdates += messageUpdates / turns;
    }
  }
  const [bare, watched] = sides;
  const slowdown = median(watched.times) / median(bare.times) - 1;
  report('slowdown from 100,000 subscriptions on other nodes', 100 * slowdown, '%', { atMost: 20 });

  const small = timeEdges(settledIsing(randomGraph(1e5)), EDITS, seededRandom(3)).messageUpdates;
  report('message updates for one edge, 10^6 nodes over 10^5', bare.messageUpdates / small, '×', { atMost: 1.5 });
}

export function run(): void {
  const graph = randomGraph(1e6);
  const random = seededRandom(2);
  for (const model of [ising({ beta: 0.3 }), percolation({ p: 0.3 })]) {
    for (const [tolerance, speedup] of SPEEDUP_TARGETS) measure(graph, model, tolerance, speedup, random);
  }
  measureScatteredReads(graph, random);
  measureIdleSubscriptions();
}
