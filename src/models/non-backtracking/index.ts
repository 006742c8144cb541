import type { Model } from '../../engine/model.js';
import { NonBacktrackingKernel } from './kernel.js';
import { checkNonBacktrackingParams, type NonBacktrackingTypes } from './params.js';

/** The leading eigenvalue of the non-backtracking matrix, the thresholds that it sets, and each node's centrality. */
export function nonBacktracking(params: NonBacktrackingTypes['params'] = {}): Model<NonBacktrackingTypes> {
  return {
    name: 'nonBacktracking',
    params: checkNonBacktrackingParams('nonBacktracking', params),
    checkParams: checkNonBacktrackingParams,
    createKernel: (workspace) => new NonBacktrackingKernel(workspace),
  };
}
