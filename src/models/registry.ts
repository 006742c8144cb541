// The list of built-in models. The package's main entry never imports it, so an app bundles only the models it names.
import { BLOCK_MODEL } from '../descriptors/block-model.js';
import type { Descriptor } from '../descriptors/descriptor.js';
import { EPIDEMIC } from '../descriptors/epidemic.js';
import { FACTORS } from '../descriptors/factors.js';
import { GAUSSIAN } from '../descriptors/gaussian.js';
import { GIANT_COMPONENT } from '../descriptors/giant-component.js';
import { ISING } from '../descriptors/ising.js';
import { K_CORE } from '../descriptors/k-core.js';
import { NON_BACKTRACKING } from '../descriptors/non-backtracking.js';
import { PAIRWISE } from '../descriptors/pairwise.js';
import { PERCOLATION } from '../descriptors/percolation.js';
import { SPECTRUM } from '../descriptors/spectrum.js';
import type { Model } from '../engine/model.js';
import { checkChoice } from '../graph/checks.js';

const BUILT_IN = {
  giantComponent: GIANT_COMPONENT,
  percolation: PERCOLATION,
  ising: ISING,
  nonBacktracking: NON_BACKTRACKING,
  spectrum: SPECTRUM,
  blockModel: BLOCK_MODEL,
  pairwise: PAIRWISE,
  kCore: K_CORE,
  gaussian: GAUSSIAN,
  factors: FACTORS,
  epidemic: EPIDEMIC,
};

/** A model's `name`, which is also the name that its factory is exported under. */
export type ModelName = keyof typeof BUILT_IN;

export const MODELS: Readonly<Record<ModelName, Descriptor>> = BUILT_IN;

export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

/** For a model that is known to be built in. */
export function descriptorOf({ name }: Pick<Model, 'name'>): Descriptor {
  return MODELS[name as ModelName];
}

/** Rebuilds a built-in model from its `name` and `params`, on the far side of a thread, a file or a network. */
export function modelByName(call: string, name: unknown, params: unknown): Model {
  return MODELS[checkChoice(call, 'model', name, MODEL_NAMES)].create(params as never);
}
