import type { Model } from '../../engine/model.js';
import { IsingKernel } from './kernel.js';
import { checkIsingEvidence, checkIsingParams, type IsingParams, type IsingTypes } from './params.js';

/** The Ising model, H = −Σ J s s′ − Σ h s: the probability of each spin being up, and the Bethe free energy. */
export function ising(params: Pick<IsingParams, 'beta'> & Partial<IsingParams>): Model<IsingTypes> {
  return {
    name: 'ising',
    params: checkIsingParams('ising', params),
    checkParams: checkIsingParams,
    checkEvidence: checkIsingEvidence,
    createKernel: (workspace, checked) => new IsingKernel(workspace, checked),
  };
}
