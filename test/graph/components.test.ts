import { expect, it } from 'vitest';
import { LargestComponent } from '../../src/graph/largest-component.js';
import { LiveGraph } from '../../src/graph/live-graph.js';
import { seededRandom, shuffled } from '../support/random.js';
import { componentsOf } from '../support/shapes.js';

function follow(graph) {
  const largest = new LargestComponent(graph.store);
  graph.store.components.listeners.add((...move) => largest.moved(...move));
  return () => {
    const members = [];
    graph.store.components.forEachMember(largest.find(), (node) => members.push(graph.store.ids.idOf(node)));
    return members.sort();
  };
}

// Large batches spend the search budget, and so take the path that labels the whole graph again.
it.each([
  [12, 1],
  [40, 3],
  [300, 2],
  [300, 2500],
])('keeps components exact, and ties free of history, on %i nodes with batches of %i', (nodeCount, batch) => {
  const random = seededRandom(nodeCount + batch);
  const pick = () => Math.floor(random() * nodeCount);
  const graph = new LiveGraph();
  const largestMembers = follow(graph);
  for (let round = 0; round < (batch > 100 ? 15 : 600); round++) {
    const wantedEdges = nodeCount * (0.5 + 0.45 * Math.sin(round / (batch > 100 ? 1 : 40)));
    for (let edit = 0; edit < batch; edit++) {
      const id = pick();
      if (random() < 0.05) graph.removeNode(id);
      else if (graph.edgeCount < wantedEdges) graph.addEdge(id, pick());
      else graph.removeEdge(id, graph.neighbors(id)[0] ?? id);
    }
    const members = largestMembers();
    const expected = componentsOf(graph);
    const { ids, components } = graph.store;
    expect(components.count).toBe(expected.length);
    for (const component of expected) {
      const labels = new Set(component.map((id) => components.labelOf(ids.find(Number(id)))));
      expect([...labels].map((label) => components.sizeOf(label))).toEqual([component.length]);
    }
    expect(members.length).toBe(expected[0]?.length ?? 0);
    const copy = new LiveGraph(shuffled([...graph.edges(), ...graph.nodes().map((id) => [id, id])], random));
    expect(follow(copy)()).toEqual(members);
  }
});
