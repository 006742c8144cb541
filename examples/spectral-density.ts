// The spectrum of a hub as its 12 leaves pair up into triangles. Plain message passing cannot see a triangle.
import { infer, LiveGraph, spectrum } from 'cavityflow';

const leaves = Array.from({ length: 12 }, (_, leaf) => leaf);
const graph = new LiveGraph(leaves.map((leaf) => ['hub', leaf]));
const model = spectrum({ x: [-4, -3, -2, -1, 0, 1, 2, 3, 4], eta: 0.2 });
const plain = infer(graph, model);
const corrected = infer(graph, model, { loops: 3 });

function print(name: string, values: readonly number[]): void {
  console.log(name.padEnd(20), values.map((value) => value.toFixed(3).padStart(7)).join(''));
}

print('x', model.params.x);
await plain.settled();
print('star', plain.summary.density);

for (const leaf of leaves) if (leaf % 2 === 0) graph.addEdge(leaf, leaf + 1);
await Promise.all([plain.settled(), corrected.settled()]);
print('triangles, plain', plain.summary.density);
print('triangles, loops 3', corrected.summary.density);
