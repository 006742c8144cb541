import type { Model } from '../engine/model.js';
import { checkChoice } from '../graph/checks.js';
import { blockModel } from './block-model/index.js';
import { giantComponent } from './giant-component.js';
import { ising } from './ising/index.js';
import { nonBacktracking } from './non-backtracking/index.js';
import { pairwise } from './pairwise/index.js';
import { percolation } from './percolation/index.js';
import { spectrum } from './spectrum/index.js';

const BUILT_IN = { giantComponent, percolation, ising, nonBacktracking, spectrum, blockModel, pairwise };

export type ModelName = keyof typeof BUILT_IN;

export const MODEL_NAMES = Object.keys(BUILT_IN) as ModelName[];

/** Rebuilds a built-in model from its `name` and `params`, on the far side of a thread, a file or a network. */
export function modelByName(call: string, name: unknown, params: unknown): Model {
  return BUILT_IN[checkChoice(call, 'model', name, MODEL_NAMES)](params as never);
}
