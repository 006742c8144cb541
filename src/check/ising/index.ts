import { inSteps, type Job } from '../../engine/job.js';
import type { NodeKey } from '../../graph/ids.js';
import { readEvidence, type IsingEvidence, type IsingParams } from '../../models/ising/params.js';
import { sumExactly } from '../discrete/elimination.js';
import {
  NO_SLACK,
  PROBABILITY_STAKES,
  TOO_LITTLE_WORK,
  type Estimate,
  type Estimator,
  type Obstacle,
  type Question,
} from '../estimate.js';
import { copyNetwork, perEdge, type Network } from '../network.js';
import { asDiscrete } from './as-discrete.js';
import { FEWEST_SWEEPS, sampleSpins, sweepCost } from './sample.js';
import { branchesOf } from './spins.js';

/** On a larger graph an exact sum is seldom cheap, and chains are precise. */
const MOST_SUMMED_EDGES = 2000;
/** The share of the budget that an exact sum leaves for a chain, which finds its slack. */
const BRANCH_SHARE = 1 / 8;

/** Sums over all spins where that is cheap, and else runs Markov chains. */
export const estimateIsing: Estimator<IsingParams, IsingEvidence> = (question) => {
  const { graph, params, budget } = question;
  if (budget < FEWEST_SWEEPS * sweepCost(graph.nodeCount, graph.store.links.edgeCount)) return TOO_LITTLE_WORK;
  const network = copyNetwork(graph, params.weighted);
  return { ids: network.ids, job: sumOrSample(network, question) };
};

function* sumOrSample(network: Network, question: Question<IsingParams, IsingEvidence>): Job<Estimate | Obstacle> {
  const { params, budget, random } = question;
  const couplings = yield* perEdge(network, (weight) => params.beta * weight);
  const spins = { network, couplings, fields: yield* fieldsOf(network.ids, question) };
  const branches = yield* branchesOf(spins);
  // Summed over both branches, a symmetric component would tell nothing.
  const maySum = branches.symmetric.length === 0 && network.sources.length <= MOST_SUMMED_EDGES;
  if (!maySum) return yield* sampleSpins(spins, branches, budget, random);
  const { sum, spent } = yield* sumExactly(asDiscrete(spins), false, budget * (1 - BRANCH_SHARE));
  if (sum === undefined) return yield* sampleSpins(spins, branches, budget - spent, random);

  // A small magnet spends time in its other branch. Only a chain can tell how much of a difference that explains.
  const chains =
    branches.mainSign === 0 ? undefined : yield* sampleSpins(spins, branches, budget * BRANCH_SHARE, random);
  const sampled = typeof chains === 'object' ? chains : undefined;
  const slack = sampled?.figures[0].slack ?? NO_SLACK;
  const means = sum.marginals.filter((_, at) => at % 2 === 1);
  const estimate = (2 * means.reduce((total, up) => total + up)) / means.length - 1;
  return {
    method: 'elimination',
    figures: [{ name: 'magnetization', estimate, standardError: 0, slack, stakes: PROBABILITY_STAKES }],
    nodes: { means, errors: new Float64Array(means.length), test: branches.isOpposed ? 'mean' : 'none' },
    freedom: Infinity,
    slackCause: sampled?.slackCause,
  };
}

function* fieldsOf(
  ids: readonly NodeKey[],
  { params: { beta, field }, evidence }: Question<IsingParams, IsingEvidence>,
): Job<Float64Array> {
  const fields = new Float64Array(ids.length).fill(beta * field);
  if (evidence.size === 0) return fields;
  yield* inSteps(ids.length, (from, to) => {
    for (let node = from; node < to; node++) {
      if (!evidence.has(ids[node])) continue;
      const own = readEvidence(evidence.get(ids[node]));
      fields[node] = own.spin === 0 ? beta * (field + own.field) : own.spin * Infinity;
    }
  });
  return fields;
}
