import type { Model } from '../../engine/model.js';
import { PercolationKernel } from './kernel.js';
import { LoopPercolationKernel } from './loops/kernel.js';
import { checkPercolationParams, type PercolationParams, type PercolationTypes } from './params.js';

/** Bond percolation: the probability of each node being in the giant cluster when edges are occupied at random. */
export function percolation(
  params: Pick<PercolationParams, 'p'> & Partial<PercolationParams>,
): Model<PercolationTypes> {
  return {
    name: 'percolation',
    params: checkPercolationParams('percolation', params),
    maxLoops: 5,
    maxDirectedLoops: 2,
    checkParams: checkPercolationParams,
    checkWeight(call, weight, { weighted }) {
      if (weighted && weight < 0) {
        throw new RangeError(`${call}: weight is ${weight}; weighted percolation needs weights of at least 0.`);
      }
    },
    createKernel: (workspace, checked) =>
      workspace.settings.loops > 2
        ? new LoopPercolationKernel(workspace, checked)
        : new PercolationKernel(workspace, checked, workspace.graph.isDirected),
  };
}
