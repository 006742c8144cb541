// The equations of the neighbourhood method, each sum by enumeration. It shares no code with the library.
import { edgeName, listNeighborhoods } from '../../support/neighborhoods.js';
import { factorsOf } from './support.js';

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const entropyOf = (odds) => -total(odds.map((p) => (p > 0 ? p * Math.log(p) : 0)));

export function solveByNeighborhoods(graph, params, loops) {
  const { ids, states, own, edges } = factorsOf(graph, params);
  const listed = listNeighborhoods(graph, loops).edges;
  const around = ids.map((id) => edges.filter((e) => listed.get(id).has(edgeName(ids[e.source], ids[e.target]))));
  const nodesOf = (centre, some) => [...new Set([centre, ...some.flatMap((edge) => [edge.source, edge.target])])];
  const members = around.map((some, centre) => nodesOf(centre, some).slice(1));
  const messages = ids.map(() => states.map((count) => new Array(count).fill(1)));

  /** Every assignment of the edges' nodes with its probability, given the centre's factor and the messages into it. */
  function distribution(centre, some, factor) {
    let rows = [{ state: [], p: 1 }];
    for (const node of nodesOf(centre, some)) {
      const weights = node === centre ? factor : messages[centre][node];
      rows = rows.flatMap(({ state, p }) =>
        weights.map((w, at) => ({ state: Object.assign([...state], { [node]: at }), p: p * w })),
      );
    }
    for (const row of rows) row.p *= Math.exp(total(some.map((e) => e.logs[row.state[e.source]][row.state[e.target]])));
    const sum = total(rows.map(({ p }) => p));
    return rows.map(({ state, p }) => ({ state, p: p / sum }));
  }
  function marginal(rows, node, other) {
    const odds = new Array(states[node] * (states[other] ?? 1)).fill(0);
    for (const { state, p } of rows) odds[state[node] + states[node] * (state[other] ?? 0)] += p;
    return odds;
  }

  for (let change = 1; change > 1e-12;) {
    change = 0;
    members.forEach((receivers, sender) => {
      for (const receiver of receivers) {
        const cavity = around[sender].filter((edge) => !around[receiver].includes(edge));
        const fresh = marginal(distribution(sender, cavity, own[sender].map(Math.exp)), sender);
        change = Math.max(change, ...fresh.map((p, at) => Math.abs(p - messages[receiver][sender][at])));
        messages[receiver][sender] = fresh;
      }
    });
  }

  let [energy, entropy] = [0, 0];
  const nodeCounts = ids.map(() => 1);
  const edgeCounts = new Map(edges.map((edge) => [edge, 1]));
  members.forEach((others, centre) => {
    for (const other of others) {
      const shared = around[centre].filter((edge) => around[other].includes(edge));
      const nodes = nodesOf(centre, shared);
      // Each pair comes up twice.
      const weight = 1 / (nodes.length * (nodes.length - 1));
      entropy += weight * entropyOf(distribution(centre, shared, messages[other][centre]).map(({ p }) => p));
      for (const node of nodes) nodeCounts[node] -= weight;
      for (const edge of shared) edgeCounts.set(edge, edgeCounts.get(edge) - weight);
    }
  });
  const marginals = new Map();
  ids.forEach((id, centre) => {
    const rows = distribution(centre, around[centre], own[centre].map(Math.exp));
    marginals.set(id, marginal(rows, centre));
    for (const edge of edges.filter(({ source, target }) => source === centre || target === centre)) {
      energy -= total(rows.map(({ state, p }) => p * edge.logs[state[edge.source]][state[edge.target]])) / 2;
      entropy += (edgeCounts.get(edge) * entropyOf(marginal(rows, edge.source, edge.target))) / 2;
      nodeCounts[centre] -= edgeCounts.get(edge);
    }
    energy -= total(marginals.get(id).map((p, state) => p * own[centre][state]));
    entropy += nodeCounts[centre] * entropyOf(marginals.get(id));
  });
  return { marginals, summary: { logPartition: entropy - energy, energy, entropy } };
}
