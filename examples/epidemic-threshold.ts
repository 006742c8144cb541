// Raises the epidemic threshold of a contact network, by vaccinating whoever is most central at each step.
import { infer, LiveGraph, nonBacktracking } from 'cavityflow';

const graph = new LiveGraph();
function meet(...people: string[]): void {
  for (const one of people) for (const other of people) graph.addEdge(one, other);
}
meet('o1', 'o2', 'o3', 'o4', 'o5', 'o6');
meet('c1', 'c2', 'c3', 'c4');
// The courier has the most contacts, but they meet nobody else, so an outbreak gains little there.
for (let customer = 0; customer < 12; customer++) meet('courier', `customer ${customer}`);
meet('courier', 'c1');

const live = infer(graph, nonBacktracking());
for (;;) {
  await live.settled();
  const { eigenvalue, percolationThreshold } = live.summary;
  if (eigenvalue <= 1) break;
  const [[mostCentral]] = [...live.marginals()].sort(([, one], [, other]) => other - one);
  console.log(`spreads above p = ${percolationThreshold.toFixed(3)}; vaccinating ${mostCentral}`);
  graph.removeNode(mostCentral);
}
console.log('no outbreak can sustain itself');
