import type { Job } from '../../engine/job.js';
import { NO_SLACK, type Estimate, type Obstacle, type Question } from '../estimate.js';
import { sumExactly } from './elimination.js';
import { sampleStates } from './gibbs.js';
import { stateOffsets, type DiscreteModel } from './model.js';

/** Sums exactly where that is cheap, and else runs Markov chains. Only the first `shown` variables are the user's. */
export function* estimateDiscrete(
  model: DiscreteModel,
  shown: number,
  { params, budget, random }: Question<{ readonly mode: 'sum' | 'max' }>,
): Job<Estimate | Obstacle> {
  const offsets = stateOffsets(model).subarray(0, shown + 1);
  const { sum, spent } = yield* sumExactly(model, params.mode === 'max', budget);
  if (sum?.logPartition === -Infinity) return IMPOSSIBLE;
  if (sum !== undefined) {
    return {
      method: 'elimination',
      figures: [{ name: 'logPartition', estimate: sum.logPartition, standardError: 0, slack: NO_SLACK }],
      nodes: { means: sum.marginals, errors: new Float64Array(sum.marginals.length), offsets, test: 'each' },
      freedom: Infinity,
    };
  }
  if (params.mode === 'max') return 'the model is too large to solve exactly, and sampling gives no max-marginals';
  const averages = yield* sampleStates(model, budget - spent, random);
  if (typeof averages === 'string') return averages;
  const { means, errors, freedom, doubt } = averages;
  const nodes = { means, errors, offsets, test: 'each' } as const;
  return { method: 'sampling', figures: [], nodes, freedom, doubt };
}

const IMPOSSIBLE: Estimate = {
  method: 'elimination',
  figures: [],
  freedom: Infinity,
  refutation: 'the exact sum shows that no assignment satisfies the model and the evidence together',
};
