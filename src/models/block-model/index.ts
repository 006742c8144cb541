import type { Model } from '../../engine/model.js';
import { BlockModelKernel } from './kernel.js';
import {
  checkBlockModelParams,
  checkBlockModelSize,
  checkGroupEvidence,
  type BlockModelParams,
  type BlockModelTypes,
} from './params.js';

/** The stochastic block model: the probability of each node being in each group. What is left out is learned. */
export function blockModel(params: Partial<BlockModelParams> = {}): Model<BlockModelTypes> {
  return {
    name: 'blockModel',
    params: checkBlockModelParams('blockModel', params),
    checkParams: checkBlockModelParams,
    checkEvidence: checkGroupEvidence,
    checkSize: checkBlockModelSize,
    createKernel: (workspace, checked) => new BlockModelKernel(workspace, checked),
  };
}
