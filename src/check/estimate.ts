// What an estimator is given, and what it finds. It never sees the result that is being checked.
import type { Job } from '../engine/job.js';
import type { NodeKey } from '../graph/ids.js';
import type { LiveGraph } from '../graph/live-graph.js';
import type { Random } from '../models/common/random.js';
import type { Method } from './types.js';

export interface Question<Params = unknown, Evidence = unknown> {
  readonly graph: LiveGraph;
  readonly params: Params;
  readonly evidence: ReadonlyMap<NodeKey, Evidence>;
  /** The nodes whose marginals are known, if not all are. */
  readonly known?: readonly NodeKey[];
  /** The work to spend at most, in the costs of a job. */
  readonly budget: number;
  readonly random: Random;
}

/** A copy of all that the question depends on, so that the graph is free to change while the job runs. */
export interface Survey {
  readonly ids: readonly NodeKey[];
  readonly job: Job<Estimate | Obstacle>;
}

/** Why there is no estimate. */
export type Obstacle = string;

export type Estimator<Params, Evidence = never> = (question: Question<Params, Evidence>) => Survey | Obstacle;

/** The call that errors name. */
export const CALL = 'check';

export const TOO_LITTLE_WORK: Obstacle = 'a graph of this size needs more work than the check was given';

/** How many samples to take of those that the budget affords: only a share, once that is plenty. */
export function samplesToTake(affordable: number, share: number, plenty: number): number {
  return Math.max(share * affordable, Math.min(affordable, plenty));
}

/** The sizes of a difference that decide a verdict. */
export interface Stakes {
  readonly matters: number;
  /** `differs` needs the true difference to be surely above this. */
  readonly least: number;
  /** `agrees` needs it to be surely below this. */
  readonly most: number;
}

export const PROBABILITY_STAKES: Stakes = { matters: 0.02, least: 0.01, most: 0.045 };

/** How far a sound result may lie from the estimate, for reasons other than sampling. */
export interface Slack {
  readonly below: number;
  readonly above: number;
}

export const NO_SLACK: Slack = { below: 0, above: 0 };

/** An estimate of one number in the summary. */
export interface Figure {
  readonly name: string;
  readonly x?: number;
  readonly estimate: number;
  readonly standardError: number;
  readonly slack: Slack;
  /** Absent for a figure that is only reported. */
  readonly stakes?: Stakes;
}

/** Estimates of the marginals of the survey's ids, or of the first few. */
export interface NodeEstimates {
  readonly means: Float64Array;
  readonly errors: Float64Array;
  /** Where each marginal starts, and the last one ends. Absent if each is one number. */
  readonly offsets?: Int32Array;
  /**
   * What the nodes must meet, beside the figures: nothing, a small mean difference, or a small one at each. A `veto` is
   * the test of the mean where failing it proves nothing.
   */
  readonly test: 'none' | 'veto' | 'mean' | 'each';
}

export interface Estimate {
  readonly method: Method;
  readonly figures: readonly Figure[];
  readonly nodes?: NodeEstimates;
  /** The degrees of freedom of the standard errors. */
  readonly freedom: number;
  /** Why the estimate proves nothing either way. */
  readonly doubt?: string;
  /** Why no result at all can be right. */
  readonly refutation?: string;
  /** What the slack stands for, if it is not the size of the graph. */
  readonly slackCause?: string;
}
