/** Folds updates into `marginals`, as a reader of `updates$` would. */
export function fold(updates, marginals = new Map()) {
  for (const { changed, removed } of updates) {
    for (const [id, marginal] of changed) marginals.set(id, marginal);
    for (const id of removed) marginals.delete(id);
  }
  return marginals;
}

/** The events that add a graph's edges. */
export function additions(graph) {
  return graph.edges().map(([source, target, weight]) => ({ type: 'addEdge', source, target, weight }));
}
