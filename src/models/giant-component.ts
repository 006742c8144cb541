import type { Kernel } from '../engine/kernel.js';
import type { Model } from '../engine/model.js';
import { checkRecord } from '../graph/checks.js';
import { decodeBoolean } from './common/decoders.js';
import { PercolationBaseKernel } from './percolation/base-kernel.js';
import { checkScope, type ComponentScope, type PercolationParams } from './percolation/params.js';

export interface GiantComponentParams {
  components: ComponentScope;
}

export interface GiantComponentTypes {
  params: GiantComponentParams;
  marginal: boolean;
  summary: { giantFraction: number; components: number };
  /** Whether the sender reaches a cycle without the receiver. */
  message: boolean;
  evidence: never;
}

/** The paper's equations for the giant component are those of percolation with every edge occupied. */
function asPercolation({ components }: GiantComponentParams): PercolationParams {
  return { p: 1, weighted: false, components };
}

class GiantComponentKernel extends PercolationBaseKernel implements Kernel<GiantComponentTypes> {
  readonly decodeMarginal = decodeBoolean;

  get ignoresMessages(): boolean {
    return this.params.components === 'largest';
  }

  protected marginalOf(node: number, probability: number): number {
    return Number(this.params.components === 'all' ? probability > 0.5 : this.mask.has(node));
  }

  summarize(totals: Float64Array): GiantComponentTypes['summary'] {
    const { ids, components } = this.workspace.graph;
    return { giantFraction: totals[0] / Math.max(1, ids.size), components: components.count };
  }

  decodeMessage(slot: number): boolean {
    return this.messages.values[slot] > 0.5;
  }

  setParams(params: GiantComponentParams): boolean {
    return this.changeParams(asPercolation(params));
  }
}

function checkParams(call: string, params: unknown): GiantComponentParams {
  return { components: checkScope(call, checkRecord(call, 'params', params, ['components']).components) };
}

/** Whether each node is in the largest component; with `components: 'all'`, in any component that has a cycle. */
export function giantComponent(params: Partial<GiantComponentParams> = {}): Model<GiantComponentTypes> {
  return {
    name: 'giantComponent',
    params: checkParams('giantComponent', params),
    checkParams,
    createKernel: (workspace, checked) => new GiantComponentKernel(workspace, asPercolation(checked)),
  };
}
