// The paper's equations written out naively, sharing no code with the library.

/** Iterates `rule(sender, receiver, read)` on all directed edges. `converged` is false at a critical point. */
function iterate(graph, initial, rule, distance) {
  const messages = new Map(graph.nodes().map((id) => [id, new Map(graph.neighbors(id).map((to) => [to, initial]))]));
  const read = (from, to) => messages.get(from).get(to);
  for (let sweep = 0; sweep < 400; sweep++) {
    let largest = 0;
    for (const [from, outgoing] of messages) {
      for (const [to, old] of outgoing) {
        outgoing.set(to, rule(from, to, read));
        largest = Math.max(largest, distance(old, outgoing.get(to)));
      }
    }
    if (largest < 1e-12) return { read, converged: true };
  }
  return { read, converged: false };
}

export function plainPercolation(graph, { p, weighted = false }) {
  const notInGiant = (node, without, read) =>
    graph
      .neighbors(node)
      .filter((other) => other !== without)
      .reduce((product, other) => {
        const occupied = 1 - (1 - p) ** (weighted ? graph.weight(node, other) : 1);
        return product * (1 - occupied + occupied * read(other, node));
      }, 1);
  const { read, converged } = iterate(graph, 0, notInGiant, (old, fresh) => Math.abs(old - fresh));
  return {
    converged,
    marginals: new Map(graph.nodes().map((id) => [id, 1 - notInGiant(id, undefined, read)])),
    message: (from, to) => 1 - read(from, to),
  };
}

export function plainIsing(graph, { beta, field = 0, weighted = false }) {
  const coupling = (one, other) => (weighted ? graph.weight(one, other) : 1);
  const weights = (node, without, read) =>
    [1, -1].map((spin) =>
      graph
        .neighbors(node)
        .filter((other) => other !== without)
        .reduce(
          (product, other) => {
            const bond = Math.exp(beta * coupling(node, other) * spin);
            return product * (bond * read(other, node)[0] + read(other, node)[1] / bond);
          },
          Math.exp(beta * field * spin),
        ),
    );
  const normalized = (...cavity) => {
    const [up, down] = weights(...cavity);
    return [up / (up + down), down / (up + down)];
  };
  const start = field < 0 ? [0, 1] : [1, 0];
  const { read, converged } = iterate(graph, start, normalized, (old, fresh) => Math.abs(old[0] - fresh[0]));

  let logPartition = 0;
  for (const id of graph.nodes()) logPartition += Math.log(weights(id, undefined, read).reduce((a, b) => a + b));
  for (const [one, other] of graph.edges()) {
    const [a, b, bond] = [read(one, other), read(other, one), Math.exp(beta * coupling(one, other))];
    logPartition -= Math.log(bond * (a[0] * b[0] + a[1] * b[1]) + (a[0] * b[1] + a[1] * b[0]) / bond);
  }
  return {
    converged,
    logPartition,
    marginals: new Map(graph.nodes().map((id) => [id, normalized(id, undefined, read)[0]])),
    message: (from, to) => read(from, to)[0],
  };
}

/** The exact Ising model, by a sum over all states. `evidence` maps ids to 1, -1 or { field }. */
export function enumerateIsing(graph, { beta, field = 0, weighted = false }, evidence = new Map()) {
  const ids = graph.nodes();
  const edges = graph.edges().map(([one, other, weight]) => [ids.indexOf(one), ids.indexOf(other), weight]);
  const states = [];
  for (let bits = 0; bits < 2 ** ids.length; bits++) {
    const spins = ids.map((_, at) => ((bits >> at) & 1 ? 1 : -1));
    if (ids.some((id, at) => evidence.get(id) === -spins[at])) continue;
    let energy = 0;
    ids.forEach((id, at) => (energy -= (field + (evidence.get(id)?.field ?? 0)) * spins[at]));
    for (const [one, other, weight] of edges) energy -= (weighted ? weight : 1) * spins[one] * spins[other];
    states.push({ spins, energy });
  }
  const lowest = states.reduce((least, { energy }) => Math.min(least, energy), Infinity);
  const sum = (value) => states.reduce((total, s) => total + value(s) * Math.exp(-beta * (s.energy - lowest)), 0);
  const scaledZ = sum(() => 1);
  const logPartition = Math.log(scaledZ) - beta * lowest;
  const energy = sum((state) => state.energy) / scaledZ;
  return {
    logPartition,
    energy,
    entropy: logPartition + beta * energy,
    marginals: new Map(ids.map((id, at) => [id, sum(({ spins }) => Number(spins[at] === 1)) / scaledZ])),
  };
}
