import { isForest } from '../graph/roots.js';
import type { Solution } from './types.js';

/** These rules give the right answer on any graph. */
export const EXACT_MODELS = ['giantComponent', 'kCore'];

/** Why a settled result needs no check, if it needs none. */
export function whyExact({ graph, model, status, summary }: Solution): string | undefined {
  if (status.state !== 'settled') return undefined;
  if (EXACT_MODELS.includes(model.name)) return 'this model is exact on any graph';
  if (model.name === 'factors') return Reflect.get(summary, 'exact') ? 'the model was solved exactly' : undefined;
  if (!isForest(graph.store.links)) return undefined;
  if (model.name === 'percolation') return 'the result is exact: a graph without cycles has no giant cluster';
  return 'the result is exact, as the graph has no cycle';
}
