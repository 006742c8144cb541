import type { Kernel, Model } from '../../engine/model.js';
import { decodeNumber } from '../common/decoders.js';
import { PercolationMessages } from './messages.js';
import { checkPercolationParams, type PercolationParams, type PercolationTypes } from './params.js';

class PercolationKernel extends PercolationMessages implements Kernel<PercolationTypes> {
  readonly decodeMarginal = decodeNumber;

  measure(node: number, row: Float64Array): void {
    row[0] = this.params.components === 'all' || this.mask.has(node) ? this.withoutGhost(this.levelOf(node)) : 0;
  }

  summarize(totals: Float64Array): PercolationTypes['summary'] {
    return { giantFraction: totals[0] / Math.max(1, this.workspace.graph.ids.size) };
  }

  decodeMessage(slot: number): number {
    return this.withoutGhost(this.messages.values[slot]);
  }

  setParams(params: PercolationParams): boolean {
    this.changeParams(params);
    return true;
  }

  private withoutGhost(probability: number): number {
    return probability < this.workspace.settings.tolerance ? 0 : probability;
  }
}

/** Bond percolation: the probability of each node being in the giant cluster when edges are occupied at random. */
export function percolation(
  params: Pick<PercolationParams, 'p'> & Partial<PercolationParams>,
): Model<PercolationTypes> {
  return {
    name: 'percolation',
    params: checkPercolationParams('percolation', params),
    checkParams: checkPercolationParams,
    checkWeight(call, weight, { weighted }) {
      if (weighted && weight < 0) {
        throw new RangeError(`${call}: weight is ${weight}; weighted percolation needs weights of at least 0.`);
      }
    },
    createKernel: (workspace, checked) => new PercolationKernel(workspace, checked),
  };
}
