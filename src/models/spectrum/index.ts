import type { Model } from '../../engine/model.js';
import { LoopSpectrumKernel } from './loops/kernel.js';
import { checkSpectrumSize } from './memory.js';
import {
  checkEntry,
  checkSpectrumEvidence,
  checkSpectrumParams,
  type SpectrumParams,
  type SpectrumTypes,
} from './params.js';
import { PlainSpectrumKernel } from './plain-kernel.js';

/** The density of eigenvalues of the adjacency matrix or the Laplacian, and each node's share of it. */
export function spectrum(params: Pick<SpectrumParams, 'x' | 'eta'> & Partial<SpectrumParams>): Model<SpectrumTypes> {
  return {
    name: 'spectrum',
    params: checkSpectrumParams('spectrum', params),
    maxLoops: 5,
    checkParams: checkSpectrumParams,
    checkEvidence: checkSpectrumEvidence,
    checkSize: checkSpectrumSize,
    checkWeight(call, weight, { weighted }) {
      if (weighted) checkEntry(call, 'weight', weight);
    },
    createKernel: (workspace, checked) =>
      workspace.settings.loops > 2
        ? new LoopSpectrumKernel(workspace, checked)
        : new PlainSpectrumKernel(workspace, checked),
  };
}
