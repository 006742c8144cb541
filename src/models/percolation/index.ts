import type { Kernel, Model } from '../../engine/model.js';
import { decodeNumber } from '../common/decoders.js';
import { LoopPercolationKernel } from './loops/kernel.js';
import { PercolationMessages } from './messages.js';
import { checkPercolationParams, type PercolationParams, type PercolationTypes } from './params.js';
import { summarizePercolation, withoutGhost } from './readout.js';

class PercolationKernel extends PercolationMessages implements Kernel<PercolationTypes> {
  readonly decodeMarginal = decodeNumber;

  measure(node: number, row: Float64Array): void {
    const isCounted = this.params.components === 'all' || this.mask.has(node);
    row[0] = isCounted ? withoutGhost(this.workspace, this.levelOf(node)) : 0;
  }

  summarize(totals: Float64Array): PercolationTypes['summary'] {
    return summarizePercolation(this.workspace, totals);
  }

  decodeMessage(slot: number): number {
    return withoutGhost(this.workspace, this.messages.values[slot]);
  }

  setParams(params: PercolationParams): boolean {
    return this.changeParams(params);
  }
}

/** Bond percolation: the probability of each node being in the giant cluster when edges are occupied at random. */
export function percolation(
  params: Pick<PercolationParams, 'p'> & Partial<PercolationParams>,
): Model<PercolationTypes> {
  return {
    name: 'percolation',
    params: checkPercolationParams('percolation', params),
    maxLoops: 5,
    checkParams: checkPercolationParams,
    checkWeight(call, weight, { weighted }) {
      if (weighted && weight < 0) {
        throw new RangeError(`${call}: weight is ${weight}; weighted percolation needs weights of at least 0.`);
      }
    },
    createKernel: (workspace, checked) =>
      workspace.settings.loops > 2
        ? new LoopPercolationKernel(workspace, checked)
        : new PercolationKernel(workspace, checked),
  };
}
