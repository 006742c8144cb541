import { Engine } from '../engine/engine.js';
import type { ModelTypes } from '../engine/model.js';
import { copyOf } from '../graph/copy.js';
import type { LiveGraph } from '../graph/live-graph.js';

/** A copy of the graph with an engine of its own, for a trial that cannot be undone in place. */
export function standInFor<Types extends ModelTypes>(original: Engine<Types>): [LiveGraph, Engine<Types>] {
  const graph = copyOf(original.graph);
  const engine = new Engine(graph.store, original.model, original.params, original.settings);
  for (const [key, evidence] of original.evidence) engine.observe(key, evidence);
  // Saving in mid-round would move the round on, so the copy then solves from cold.
  const state = original.isOpen ? undefined : original.save();
  if (state !== undefined) engine.load(state, original.hasConverged);
  return [graph, engine];
}
