// Percolation by listing every configuration of edges, sharing no code with the library.
import { listNeighborhoods } from './neighborhoods.js';

/** Each set of nodes that `center` can reach along the given edges, with its probability. */
export function enumerateReach(center, edges) {
  const chances = new Map();
  for (let bits = 0; bits < 2 ** edges.length; bits++) {
    const chance = edges.reduce((product, [, , p], at) => product * ((bits >> at) & 1 ? p : 1 - p), 1);
    const occupied = edges.filter((_, at) => (bits >> at) & 1);
    const reached = new Set([center]);
    for (const id of reached) {
      for (const [one, other] of occupied) if (one === id || other === id) reached.add(one).add(other);
    }
    const name = JSON.stringify([...reached].slice(1).sort());
    chances.set(name, (chances.get(name) ?? 0) + chance);
  }
  return [...chances].map(([name, chance]) => [JSON.parse(name), chance]);
}

/** The paper's two equations for networks with loops. `converged` is false at a critical point. */
export function loopPercolation(graph, { p, weighted = false }, loops) {
  const { edges } = listNeighborhoods(graph, loops);
  const withChance = (name) => {
    const ends = JSON.parse(name);
    return [...ends, 1 - (1 - p) ** (weighted ? graph.weight(...ends) : 1)];
  };
  const termsOf = (id, removed = new Set()) =>
    enumerateReach(id, [...edges.get(id)].filter((name) => !removed.has(name)).map(withChance));
  const membersOf = (id) =>
    [...new Set([...edges.get(id)].flatMap((name) => JSON.parse(name)))].filter((other) => other !== id);

  const cells = new Map(graph.nodes().map((id) => [id, new Map()]));
  for (const [from, outgoing] of cells) {
    for (const to of membersOf(from)) outgoing.set(to, { terms: termsOf(from, edges.get(to)), value: 0 });
  }
  const notInGiant = (id, terms) =>
    terms.reduce(
      (sum, [set, chance]) => sum + set.reduce((product, k) => product * cells.get(k).get(id).value, chance),
      0,
    );

  let largest = 1;
  for (let sweep = 0; sweep < 400 && largest > 1e-13; sweep++) {
    largest = 0;
    for (const [from, outgoing] of cells) {
      for (const cell of outgoing.values()) {
        const value = notInGiant(from, cell.terms);
        largest = Math.max(largest, Math.abs(value - cell.value));
        cell.value = value;
      }
    }
  }
  return {
    converged: largest <= 1e-13,
    marginals: new Map(graph.nodes().map((id) => [id, 1 - notInGiant(id, termsOf(id))])),
    message: (from, to) => 1 - cells.get(from).get(to).value,
  };
}
