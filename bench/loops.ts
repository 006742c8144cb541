// Loop-corrected percolation on real networks: an edit beside a cold solve, and what hubs cost.
import { join } from 'node:path';
import { giantComponent, infer, LiveGraph, percolation } from 'cavityflow';
import { readGraph } from 'cavityflow/io';
import {
  bytesInUse,
  dataFolder,
  median,
  medianOf,
  milliseconds,
  quantile,
  report,
  requireAgreement,
  seededRandom,
  skip,
} from './harness.js';

const MEGABYTE = 2 ** 20;
const EDITS = 200;
const model = percolation({ p: 0.3 });

async function largestComponent(folder: string, file: string): Promise<LiveGraph> {
  const { graph } = await readGraph(join(folder, 'networks', file));
  const largest = infer(graph, giantComponent());
  largest.settle();
  return new LiveGraph(graph.edges().filter(([id]) => largest.marginal(id)));
}

function measureEdits(graph: LiveGraph, loops: number, atLeast?: number): void {
  const name = `cond-mat, loops ${loops}`;
  const tolerance = 1e-4;
  const live = infer(graph, model, { loops, tolerance });
  const solveCold = (): number => milliseconds(() => (live.restart(), live.settle()));
  const cold = medianOf(3, solveCold);
  report(`${name}: cold solve`, cold, 'ms');

  const random = seededRandom(1);
  const pick = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)];
  const [nodes, edges] = [graph.nodes(), graph.edges()];
  const edits: Record<string, () => unknown> = {
    'remove an edge': () => graph.removeEdge(...(pick(edges).slice(0, 2) as [string, string])),
    'join two random nodes': () => graph.addEdge(pick(nodes), pick(nodes)),
    'close a triangle': () => {
      const [one, other] = pick(edges);
      graph.addEdge(one, pick([other, ...graph.neighbors(other)]));
    },
  };
  for (const [kind, edit] of Object.entries(edits)) {
    const times: number[] = [];
    while (times.length < EDITS) {
      const before = graph.edgeCount;
      const time = milliseconds(() => (edit(), live.settle()));
      if (graph.edgeCount !== before) times.push(time);
    }
    report(`${name}, ${kind}: median`, median(times), 'ms');
    report(`${name}, ${kind}: 95th percentile`, quantile(times, 0.95), 'ms');
    report(`${name}, ${kind}: speedup of the median`, cold / median(times), '×', { atLeast });
  }
  const { giantFraction } = live.summary;
  solveCold();
  requireAgreement(name, giantFraction, live.summary.giantFraction, 10 * tolerance);
  live.dispose();
}

async function measureHubs(graph: LiveGraph, loops: number): Promise<void> {
  const name = `as-22july06, loops ${loops}`;
  const before = bytesInUse();
  const start = performance.now();
  let lastTurn = start;
  let longestWait = 0;
  let peak = 0;
  const timer = setInterval(() => {
    longestWait = Math.max(longestWait, performance.now() - lastTurn);
    peak = Math.max(peak, process.memoryUsage.rss());
    lastTurn = performance.now();
  });
  const live = infer(graph, model, { loops });
  const { state, fallbacks = 0 } = await live.settled();
  clearInterval(timer);
  report(`${name}: cold solve (${state})`, performance.now() - start, 'ms');
  report(`${name}: nodes that fell back`, fallbacks);
  report(`${name}: longest wait of the event loop`, longestWait, 'ms');
  report(`${name}: memory held`, (bytesInUse() - before) / MEGABYTE, 'MB');
  report(`${name}: peak memory of the process`, peak / MEGABYTE, 'MB', { atMost: 2048 });
  live.dispose();
}

export async function run(): Promise<void> {
  if (dataFolder === undefined) return skip('cond-mat and as-22july06', 'CAVITYFLOW_DATA is not set');
  for (const loops of [3, 4, 5]) await measureHubs(await largestComponent(dataFolder, 'as-22july06.gml'), loops);
  measureEdits(await largestComponent(dataFolder, 'cond-mat.gml'), 3, 100);
  measureEdits(await largestComponent(dataFolder, 'cond-mat.gml'), 4);
}
