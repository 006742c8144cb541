import type { Workspace } from '../../engine/workspace.js';
import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import { LoopKernel } from '../common/loop-kernel.js';
import type { LocalModel } from './local-model.js';
import { LocalSum } from './local-sum.js';
import { Plans } from './plans.js';
import { Shares } from './shares.js';

/** Loop-corrected messages for a model with discrete states, by exact sums over each neighbourhood. */
export abstract class SumKernel extends LoopKernel implements LocalModel {
  readonly width: number;
  abstract readonly isMax: boolean;

  protected readonly sum: LocalSum;
  protected readonly shares: Shares;
  private readonly plans: Plans;

  constructor(workspace: Workspace, layout: { states: number; messageWidth: number; weighted: boolean }) {
    super(workspace, layout.messageWidth, {
      weighted: layout.weighted,
      affords: (neighborhood: Neighborhood) => this.plans.affords(neighborhood),
    });
    this.width = layout.states;
    this.plans = new Plans(workspace, this.neighborhoods, (node) => this.statesOf(node));
    this.sum = new LocalSum(this.neighborhoods, this.plans, this);
    this.shares = new Shares(this.sum);
  }

  abstract statesOf(...args: Parameters<LocalModel['statesOf']>): number;
  abstract readOwn(...args: Parameters<LocalModel['readOwn']>): void;
  abstract readMessage(...args: Parameters<LocalModel['readMessage']>): void;
  abstract readEdge(...args: Parameters<LocalModel['readEdge']>): void;
  abstract energyOf(...args: Parameters<LocalModel['energyOf']>): number;
  abstract send(...args: Parameters<LocalModel['send']>): void;

  override nodeRemoved(node: number): void {
    super.nodeRemoved(node);
    this.plans.drop(node);
  }

  protected compile(node: number): number {
    return this.plans.compile(node);
  }
}
