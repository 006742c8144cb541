import type { Kernel } from '../../engine/kernel.js';
import { decodeNumber } from '../common/decoders.js';
import { PercolationBaseKernel } from './base-kernel.js';
import type { PercolationParams, PercolationTypes } from './params.js';
import { summarizePercolation, withoutGhost } from './readout.js';

/** Plain percolation, whose results are probabilities. */
export class PercolationKernel extends PercolationBaseKernel implements Kernel<PercolationTypes> {
  readonly decodeMarginal = decodeNumber;

  protected marginalOf(node: number, probability: number): number {
    return this.params.components === 'all' || this.mask.has(node) ? withoutGhost(this.workspace, probability) : 0;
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
