// Neighbourhoods by listing every short cycle, sharing no code with the library.

export function edgeName(one, other) {
  return JSON.stringify([one, other].sort());
}

/** Every cycle of up to `longest` edges through `center`, as its ids, once in each direction. */
function cyclesThrough(graph, center, longest) {
  const extend = (walk) =>
    graph.neighbors(walk.at(-1)).flatMap((next) => {
      if (next === center) return walk.length > 2 ? [walk] : [];
      return walk.includes(next) || walk.length === longest ? [] : extend([...walk, next]);
    });
  return extend([center]);
}

function edgesOf(cycles) {
  return new Set(cycles.flatMap((cycle) => cycle.map((id, at) => edgeName(id, cycle.at(at - 1)))));
}

/** For each id, the names of the edges in its neighbourhood; and how many nodes have over `maxEdges` on cycles. */
export function listNeighborhoods(graph, loops, maxEdges = Infinity) {
  const levels = new Map();
  for (const id of graph.nodes()) {
    let level = loops;
    while (edgesOf(cyclesThrough(graph, id, level)).size > maxEdges) level--;
    levels.set(id, level);
  }
  const counts = (cycle) => cycle.every((id) => levels.get(id) >= cycle.length);
  const edgesAround = (id) =>
    edgesOf([...cyclesThrough(graph, id, loops).filter(counts), ...graph.neighbors(id).map((other) => [id, other])]);
  return {
    edges: new Map(graph.nodes().map((id) => [id, edgesAround(id)])),
    fallbacks: [...levels.values()].filter((level) => level < loops).length,
  };
}
