// The Ising model as opinions: friends tend to agree, rivals to differ, and one member's view is known.
import { infer, ising, LiveGraph } from 'cavityflow';

const graph = new LiveGraph([
  ['known', 'friend', 1],
  ['friend', 'newcomer', 1],
]);
const live = infer(graph, ising({ beta: 1, weighted: true }));
await live.settled();
live.marginal$('newcomer').subscribe((inFavour) => console.log(`newcomer in favour: ${inFavour?.toFixed(3)}`));

live.observe('known', 1);
await live.settled();

graph.addEdge('friend', 'newcomer', -1);
await live.settled();

live.observe('known', undefined);
