// Bytes for each edge, and that long runs hold no more than short ones.
import { infer, ising, LiveGraph, percolation, type Model } from 'cavityflow';
import { bytesInUse, milliseconds, randomGraph, report, seededRandom } from './harness.js';

const MEGABYTE = 2 ** 20;

function measureGraph(name: string, build: () => LiveGraph, model: Model): void {
  const before = bytesInUse();
  const live = infer(build(), model);
  const time = milliseconds(() => live.settle());
  const perEdge = (bytesInUse() - before) / live.graph.edgeCount;
  report(`${name}, ${model.name} (${live.status.state} in ${(time / 1000).toFixed(1)} s)`, perEdge, 'B/edge', {
    atMost: 120,
  });
}

function streamedGraph(nodeCount: number): LiveGraph {
  const graph = new LiveGraph();
  const random = seededRandom(1);
  const pick = (): string => `n${Math.floor(random() * nodeCount)}`;
  while (graph.edgeCount < 3 * nodeCount) graph.addEdge(pick(), pick());
  return graph;
}

/** Compares memory after a tenth of the steps with memory after all of them. */
function measureGrowth(name: string, steps: number, step: (count: number) => void): void {
  let early = 0;
  for (let count = 0; count < steps; count++) {
    if (count === steps / 10) early = bytesInUse();
    step(count);
  }
  report(`growth over ${name}`, (bytesInUse() - early) / MEGABYTE, 'MB', { atMost: 1 });
}

function measureLongRuns(): void {
  const live = infer(new LiveGraph(), percolation({ p: 0.5 }), { tolerance: 1e-4 });
  const random = seededRandom(4);
  live.updates$.subscribe();
  measureGrowth('a million edits in a window of 1,000 ever new nodes', 250_000, (id) => {
    for (let edge = 0; edge < 3; edge++) live.graph.addEdge(id, id - 1 - Math.floor(random() * Math.min(id, 900)));
    live.graph.removeNode(id - 1000);
    if (id % 100 === 0) live.settle();
  });
  measureGrowth('10,000 rounds of subscribe and unsubscribe', 10_000, (count) => {
    const streams = [
      live.marginal$(`absent ${count}`),
      live.message$(count, 249_999),
      live.marginals$([count, 249_999]),
    ];
    const subscriptions = [...streams, live.summary$, live.updates$].map((stream) => stream.subscribe());
    if (!live.graph.removeNode('guest')) live.graph.addEdge('guest', 249_999);
    live.settle();
    for (const subscription of subscriptions) subscription.unsubscribe();
  });
  live.dispose();
}

export function run(): void {
  measureGraph('3 × 10^6 edges', () => randomGraph(1e6), percolation({ p: 0.3 }));
  measureGraph('10^7 edges', () => randomGraph(3_333_334), ising({ beta: 0.3 }));
  measureGraph('3 × 10^6 edges added one by one, text ids', () => streamedGraph(1e6), ising({ beta: 0.3 }));
  measureLongRuns();
}
