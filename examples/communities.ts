// Finds the teams in a network of contacts, follows one of them as it splits, and names them after known members.
import { blockModel, infer, LiveGraph } from 'cavityflow';

const members = (team: string): string[] => Array.from({ length: 16 }, (_, number) => `${team}${number}`);
const [design, backend, frontend] = ['design', 'backend', 'frontend'].map(members);

const graph = new LiveGraph([
  ['design0', 'backend0'],
  ['design1', 'frontend1'],
]);
for (const team of [design, [...backend, ...frontend]]) {
  for (const one of team) for (const other of team) graph.addEdge(one, other);
}

// Nothing is given: the model chooses the number of groups, and learns how they link.
const live = infer(graph, blockModel());

async function show(moment: string): Promise<void> {
  await live.settled();
  const labels = ['design5', 'backend5', 'frontend5'].map((id) => {
    const probabilities = live.marginal(id) ?? [];
    return `${id} in ${probabilities.indexOf(Math.max(...probabilities))}`;
  });
  console.log(`${moment}: ${live.summary.groups} groups; ${labels.join(', ')}`);
}

await show('At first');

for (const one of backend) for (const other of frontend.slice(1)) graph.removeEdge(one, other);
graph.removeNode('frontend0');
await show('After the split');

live.observe('design0', 0);
live.observe('backend0', 1);
await show('With two members known');
