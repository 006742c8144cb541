// The non-backtracking matrix written out and squared many times, sharing no code with the library.
import { componentsOf } from '../../support/shapes.js';

/** Squares B + 1, whose leading eigenvalue stands alone even where that of B is one of a circle. */
function solveComponent(graph, ids) {
  const edges = ids.flatMap((to) => graph.neighbors(to).map((from) => ({ to, from })));
  const cycles = edges.length / 2 - ids.length + 1;
  if (cycles === 0) return { eigenvalue: 0 };
  if (cycles === 1) return { eigenvalue: 1, centrality: new Map(ids.map((id) => [id, 1 / Math.sqrt(ids.length)])) };
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const matrix = edges.map((out) => edges.map((into) => Number(into.to === out.from && into.from !== out.to)));
  let power = matrix.map((row, at) => row.map((entry, column) => entry + Number(column === at)));
  for (let step = 0; step < 14; step++) {
    const scale = sum(power.flat());
    power = power.map((row) => row.map((_, j) => row.reduce((total, v, k) => total + v * power[k][j], 0) / scale ** 2));
  }
  const vector = power.map(sum);
  const eigenvalue = sum(matrix.map((row) => sum(row.map((entry, at) => entry * vector[at])))) / sum(vector);
  const totals = ids.map((id) => sum(vector.filter((_, at) => edges[at].to === id)));
  const norm = Math.hypot(...totals);
  return {
    eigenvalue,
    centrality: new Map(ids.map((id, at) => [id, totals[at] / norm])),
    messages: edges.map((edge, at) => ({ ...edge, value: (eigenvalue * vector[at]) / norm })),
  };
}

export function powerSolution(graph) {
  const components = componentsOf(graph).map((ids) => solveComponent(graph, ids));
  const eigenvalue = Math.max(0, ...components.map((component) => component.eigenvalue));
  const leaders = components.filter((component) => eigenvalue > 0 && component.eigenvalue > eigenvalue - 1e-10);
  const marginals = new Map(graph.nodes().map((id) => [id, 0]));
  for (const { centrality } of leaders) {
    for (const [id, value] of centrality) marginals.set(id, value / Math.sqrt(leaders.length));
  }
  return { eigenvalue, marginals, messages: leaders[0]?.messages };
}
