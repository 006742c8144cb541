// Edges arrive at random, and later leave again. Watch a giant cluster appear at mean degree 1/p, and vanish there.
import { setTimeout as pause } from 'node:timers/promises';
import { infer, LiveGraph, percolation } from 'cavityflow';

const NODES = 5000;
const P = 0.5;
const EDGES_PER_STEP = 500;
const STEPS = 20;
const WATCHED = [0, 1, 2];

const graph = new LiveGraph();
for (let id = 0; id < NODES; id++) graph.addNode(id);
const live = infer(graph, percolation({ p: P }), { maxLatency: Infinity });

console.log(`Percolation at p = ${P} on ${NODES} nodes. Theory puts the transition at mean degree ${1 / P}.\n`);
console.log(`degree  giant fraction${' '.repeat(24)}marginals of nodes ${WATCHED.join(', ')}`);
live.updates$.subscribe(({ summary: { giantFraction } }) => {
  const meanDegree = ((2 * graph.edgeCount) / NODES).toFixed(1).padStart(6);
  const bar = '█'.repeat(Math.round(30 * giantFraction)).padEnd(30, '·');
  const marginals = WATCHED.map((id) => live.marginal(id)?.toFixed(3)).join('  ');
  console.log(`${meanDegree}  ${giantFraction.toFixed(3)} ${bar}  ${marginals}`);
});

let seed = 2024;
function randomNode(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % NODES;
}

async function endStep(): Promise<void> {
  await live.settled();
  if (process.stdout.isTTY) await pause(150);
}

const steps = Array.from({ length: STEPS }, () =>
  Array.from({ length: EDGES_PER_STEP }, () => [randomNode(), randomNode()]),
);
for (const edges of steps) {
  for (const [source, target] of edges) graph.addEdge(source, target);
  await endStep();
}
for (const edges of steps.slice(0, -5)) {
  for (const [source, target] of edges) graph.removeEdge(source, target);
  await endStep();
}
