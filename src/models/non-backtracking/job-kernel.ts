import type { Job } from '../../engine/job.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { decodeNumber } from '../common/decoders.js';
import { JobRunner } from '../common/job-runner.js';

export interface Outcome {
  readonly residual: number;
  readonly isConverged: boolean;
}

export const EXACT: Outcome = { residual: 0, isConverged: true };

/** The eigenvalue belongs to a whole component, so the work is one job that the engine runs in steps, by `refine`. */
export abstract class JobKernel {
  readonly updater = this;
  readonly links: Adjacency;
  readonly marginalWidth = 1;
  readonly rowWidth = 1;
  readonly mayOscillate = false;
  readonly decodeMarginal = decodeNumber;

  protected readonly job = new JobRunner();
  /** Whether the result is out of date, so that another job must follow. */
  protected abstract readonly isStale: boolean;
  /** How the last job ended. */
  protected abstract readonly outcome: Outcome;

  constructor(protected readonly workspace: Workspace) {
    this.links = workspace.graph.links;
  }

  abstract measure(node: number, row: Float64Array): void;
  protected abstract solve(): Job;

  update(): void {
    // Edits reach the job through the kernel's hooks.
  }

  setParams(): boolean {
    return true;
  }

  startRound(): void {
    const { frontier, pending } = this.workspace;
    // The engine would go through the edges of each edited node, which a hub cannot afford for every new leaf.
    while (frontier.queue.size > 0) pending.values[frontier.queue.take()] = 0;
  }

  refine(): number {
    if (!this.job.isBusy && this.isStale) this.job.start(this.solve());
    return this.job.step();
  }

  report(): Partial<Status> {
    const { residual, isConverged } = this.outcome;
    return isConverged ? { residual } : { residual, state: 'unconverged', cause: 'budget' };
  }

  protected get isSolved(): boolean {
    return !this.job.isBusy && !this.isStale && this.outcome.isConverged;
  }
}
