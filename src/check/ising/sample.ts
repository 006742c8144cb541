import type { Job } from '../../engine/job.js';
import type { Random } from '../../models/common/random.js';
import {
  NO_SLACK,
  PROBABILITY_STAKES,
  samplesToTake,
  TOO_LITTLE_WORK,
  type Estimate,
  type NodeEstimates,
  type Obstacle,
  type Slack,
} from '../estimate.js';
import { perEdge } from '../network.js';
import { FEWEST_NODES, SizeEffect, TOO_SMALL } from '../size-effect.js';
import { BATCHES_PER_CHAIN, Tally } from '../tally.js';
import { ClusterChain, type Sighting } from './cluster-chain.js';
import { heatBath } from './heat-bath.js';
import type { Branches, Spins } from './spins.js';

/** The share of spins that start up, for each chain. Order and disorder approach the truth from opposite sides. */
const STARTS = [1, 0.5, 0, 0.5];
export const FEWEST_SWEEPS = 16;
/** Half the budget is saved where the other half buys this many. */
const PLENTY_OF_SWEEPS = 320;
/** With fewer sweeps than this in all, two long chains tell more than four short ones. */
const SWEEPS_FOR_ALL_CHAINS = 160;
/** The sweeps that a chain spends on forgetting its start: a fifth, or where that is few, up to half. */
const WARM_UP = { share: 1 / 5, wanted: 20 };
const NODE_COST = 2.25;
const OVERHEAD = 200;
/** How many times dearer a sweep is with a heat bath before it. */
const STIRRED_COST = 1.7;

export function sweepCost(nodeCount: number, edgeCount: number): number {
  return NODE_COST * nodeCount + edgeCount + OVERHEAD;
}

/** How far the size of the graph may put the magnetization from that of one pure branch. */
class BranchSlack {
  private readonly sizeEffect: SizeEffect;
  private sum = 0;
  private lesser = 0;
  private sightings = 0;

  constructor(
    private readonly branches: Branches,
    private readonly isSymmetric: boolean,
  ) {
    this.sizeEffect = new SizeEffect(branches.mainSize, branches.homes.length);
  }

  record({ largest, rival, turned, squares, lesser }: Sighting): void {
    this.sightings++;
    this.sizeEffect.record(largest, rival);
    // The free clusters blur which way is up, but larger ones than a random graph has are no matter of size.
    const blur = this.isSymmetric ? Math.min(Math.sqrt(squares), this.branches.mainSize ** (2 / 3) / 2) : 0;
    this.sum += turned + lesser + blur;
    this.lesser += lesser;
  }

  get cause(): string | undefined {
    if (this.lesser > this.sum / 2) return 'with no field, only the largest component can be checked';
    return this.isSymmetric ? undefined : 'a magnet this small spends time in both branches';
  }

  get slack(): Slack {
    const both = this.sum / this.sightings / this.branches.homes.length;
    const { below, above } = this.isSymmetric ? this.sizeEffect.slack : NO_SLACK;
    return { below: below + both, above: Math.max(above, both) };
  }
}

function nodeTestFor(isOpposed: boolean, isSymmetric: boolean): NodeEstimates['test'] {
  // Without opposition all nodes err the same way, and the magnetization shows it.
  if (!isOpposed) return 'none';
  // With no field, message passing may have found the mirror image of the branch that was sampled.
  return isSymmetric ? 'veto' : 'mean';
}

export function* sampleSpins(
  spins: Spins,
  branches: Branches,
  budget: number,
  random: Random,
): Job<Estimate | Obstacle> {
  const { network, fields, couplings } = spins;
  const { isOpposed, symmetric, main, mainSize } = branches;
  const affordable = budget / sweepCost(fields.length, network.sources.length) / (isOpposed ? STIRRED_COST : 1);
  if (affordable < FEWEST_SWEEPS) return TOO_LITTLE_WORK;
  const sweeps = samplesToTake(affordable, 1 / 2, PLENTY_OF_SWEEPS);
  const starts = sweeps < SWEEPS_FOR_ALL_CHAINS ? [1, isOpposed ? 0 : 0.5] : STARTS;
  const length = Math.floor(sweeps / starts.length);
  const warmUp = Math.max(length * WARM_UP.share, Math.min(length / 2, WARM_UP.wanted));
  const batchSize = Math.floor((length - warmUp) / BATCHES_PER_CHAIN);

  const tieOf = (coupling: number): number => -Math.sign(coupling) * Math.expm1(-2 * Math.abs(coupling));
  const chain = new ClusterChain(spins, branches, yield* perEdge({ ...network, weights: couplings }, tieOf), random);
  const stir = isOpposed ? yield* heatBath(spins, chain.state, random) : undefined;
  function* advance(ups?: Float64Array): Job<Sighting> {
    if (stir) yield* stir();
    yield OVERHEAD;
    return yield* chain.sweep(ups);
  }

  const isSymmetric = symmetric.includes(main);
  const allowance = new BranchSlack(branches, isSymmetric);
  const [whole, each] = [1, fields.length].map((width) => new Tally(width, batchSize, BATCHES_PER_CHAIN));
  for (const upChance of starts) {
    yield* chain.startAt(upChance);
    for (let sweep = batchSize * BATCHES_PER_CHAIN; sweep < length; sweep++) yield* advance();
    for (let batch = 0; batch < BATCHES_PER_CHAIN; batch++) {
      for (let sweep = 0; sweep < batchSize; sweep++) {
        const seen = yield* advance(each.batch);
        whole.batch[0] += seen.total / fields.length;
        allowance.record(seen);
      }
      yield* whole.closeBatch();
      yield* each.closeBatch();
    }
  }

  const { means, errors, freedom, doubt } = yield* whole.averages();
  const { slack } = allowance;
  return {
    method: 'sampling',
    figures: [
      { name: 'magnetization', estimate: means[0], standardError: errors[0], slack, stakes: PROBABILITY_STAKES },
    ],
    nodes: { ...(yield* each.averages()), test: nodeTestFor(isOpposed, isSymmetric) },
    freedom,
    slackCause: allowance.cause,
    doubt: isSymmetric && mainSize < FEWEST_NODES ? TOO_SMALL : doubt,
  };
}
