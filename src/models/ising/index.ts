import type { Model } from '../../engine/model.js';
import { IsingKernel } from './kernel.js';
import { IsingLoopKernel } from './loop-kernel.js';
import { checkIsingEvidence, checkIsingParams, type IsingParams, type IsingTypes } from './params.js';

/** The Ising model, H = −Σ J s s′ − Σ h s: the probability of each spin being up, and the Bethe free energy. */
export function ising(params: Pick<IsingParams, 'beta'> & Partial<IsingParams>): Model<IsingTypes> {
  return {
    name: 'ising',
    params: checkIsingParams('ising', params),
    maxLoops: 5,
    checkParams: checkIsingParams,
    checkEvidence: checkIsingEvidence,
    createKernel: (workspace, checked) =>
      workspace.settings.loops > 2 ? new IsingLoopKernel(workspace, checked) : new IsingKernel(workspace, checked),
  };
}
