export function path(ids) {
  return ids.slice(1).map((id, at) => [ids[at], id]);
}

export function ring(ids) {
  return path([...ids, ids[0]]);
}

export function clique(ids, weight = 1) {
  return ids.flatMap((id, at) => ids.slice(at + 1).map((other) => [id, other, weight]));
}

export function star(hub, leaves) {
  return leaves.map((leaf) => [hub, leaf]);
}

/** The connected components as lists of ids, largest first, found through the public interface alone. */
export function componentsOf(graph) {
  const seen = new Set();
  const components = [];
  for (const seed of graph.nodes()) {
    if (seen.has(seed)) continue;
    const members = new Set([seed]);
    for (const id of members) for (const other of graph.neighbors(id)) members.add(other);
    for (const id of members) seen.add(id);
    components.push([...members]);
  }
  return components.sort((one, other) => other.length - one.length);
}
