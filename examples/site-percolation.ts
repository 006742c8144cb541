// A model of your own: nodes, not edges, are occupied with probability p, and a failed node never is.
import { defineModel, infer, LiveGraph, sweep } from 'cavityflow';

const sitePercolation = defineModel({
  name: 'sitePercolation',
  defaults: { p: 0.5 },
  // A message is the probability that its sender is in the giant cluster without the receiver's help.
  initial: 1,
  identity: 0,
  combine: (one, other) => one + other - one * other,
  send: (reached, { params, evidence }) => (evidence === 'failed' ? 0 : params.p * reached),
  summary: (mean) => ({ giantFraction: mean }),
});

// The Petersen graph has degree 3, so the transition is at p = 1/2.
const graph = new LiveGraph();
for (let at = 0; at < 5; at++) {
  graph.addEdge(`outer${at}`, `outer${(at + 1) % 5}`);
  graph.addEdge(`inner${at}`, `inner${(at + 2) % 5}`);
  graph.addEdge(`outer${at}`, `inner${at}`);
}

for (const { params, summary } of await sweep(graph, sitePercolation(), 'p', [0.4, 0.6, 0.8])) {
  console.log(`p = ${params.p}: giant fraction ${summary.giantFraction.toFixed(4)}`);
}

const live = infer(graph, sitePercolation({ p: 0.8 }));
live.observe('outer0', 'failed');
await live.settled();
console.log(`with outer0 failed: ${live.summary.giantFraction.toFixed(4)}`);
