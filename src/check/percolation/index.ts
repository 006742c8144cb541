import type { Job } from '../../engine/job.js';
import { occupationProbability, type PercolationParams } from '../../models/percolation/params.js';
import { componentsOf } from '../components.js';
import {
  PROBABILITY_STAKES,
  samplesToTake,
  TOO_LITTLE_WORK,
  type Estimate,
  type Estimator,
  type Question,
} from '../estimate.js';
import { copyNetwork, extentOf, groupBy, perEdge, type Network } from '../network.js';
import { FEWEST_NODES, SizeEffect, TOO_SMALL } from '../size-effect.js';
import { Tally } from '../tally.js';
import { Arcs } from './arcs.js';
import { Bonds } from './bonds.js';

const FEWEST_SAMPLES = 4;
const MOST_BATCHES = 32;
/** What a sample costs however small the graph. */
const OVERHEAD = 150;
/** Finding strongly connected clusters takes about so many passes. */
const DIRECTED_COST = 3;
/** Independent samples are precise early, so a third of the budget is enough where it buys plenty of them. */
const SHARE = 1 / 3;
const PLENTY = 8;

/** Occupies edges at random, and finds the largest cluster. */
export const simulatePercolation: Estimator<PercolationParams> = (question) => {
  const { graph, params, budget } = question;
  const affordable = budget / (extentOf(graph) * (graph.directed ? DIRECTED_COST : 1) + OVERHEAD);
  if (affordable < FEWEST_SAMPLES) return TOO_LITTLE_WORK;
  const samples = Math.floor(samplesToTake(affordable, SHARE, PLENTY));
  const network = copyNetwork(graph, params.weighted, graph.directed);
  return { ids: network.ids, job: simulate(network, samples, question) };
};

function* simulate(
  network: Network,
  samples: number,
  { graph, params, random }: Question<PercolationParams>,
): Job<Estimate> {
  const nodeCount = network.ids.length;
  const chances = yield* perEdge(network, (weight) => occupationProbability(params.p, weight));
  const sampler = graph.directed
    ? new Arcs(network, yield* groupBy(network.sources, nodeCount), chances, random)
    : new Bonds(network, chances, random);
  const { clusters, main } = yield* componentsOf(network);
  const sizeEffect = new SizeEffect(clusters.sizeAt(main), nodeCount);

  const batchSize = Math.ceil(samples / MOST_BATCHES);
  const batches = Math.floor(samples / batchSize);
  const [whole, each] = [new Tally(1, batchSize, batches), new Tally(nodeCount, batchSize, batches)];
  for (let batch = 0; batch < batches; batch++) {
    for (let sample = 0; sample < batchSize; sample++) {
      const [largest, rival] = yield* sampler.draw(each.batch);
      whole.batch[0] += largest / nodeCount;
      sizeEffect.record(largest, rival);
      yield OVERHEAD;
    }
    yield* whole.closeBatch();
    yield* each.closeBatch();
  }

  const { means, errors, freedom } = yield* whole.averages();
  const { slack } = sizeEffect;
  return {
    method: 'simulation',
    figures: [
      { name: 'giantFraction', estimate: means[0], standardError: errors[0], slack, stakes: PROBABILITY_STAKES },
    ],
    // Message passing errs upwards at every node, so the giant fraction shows all that the nodes would.
    nodes: { ...(yield* each.averages()), test: 'none' },
    freedom,
    doubt: clusters.sizeAt(main) < FEWEST_NODES ? TOO_SMALL : undefined,
  };
}
