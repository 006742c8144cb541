import type { Job } from '../../engine/job.js';
import type { NodeKey } from '../../graph/ids.js';
import type { SpectrumEvidence, SpectrumParams } from '../../models/spectrum/params.js';
import { TOO_LITTLE_WORK, type Estimate, type Estimator, type Question } from '../estimate.js';
import { copyNetwork, type Network } from '../network.js';
import { figuresOf, nodeEstimates, type Noise } from './figures.js';
import { LANES, stepCost } from './lanczos.js';
import { matrixOf } from './matrix.js';
import { Probes, type Reading } from './probes.js';

type SpectrumQuestion = Question<SpectrumParams, SpectrumEvidence>;

const FEWEST_STEPS = 40;
/** The most nodes whose local densities are computed. */
const MOST_NODES = 2048;
/** Where vectors are cheap, the shares of the budget for those nodes and for random vectors. The rest is saved. */
const NODES_SHARE = 1 / 8;
const FINE_SHARE = 1 / 3;
/** Beyond this many readings, more tell nothing that matters, and only take memory. */
const MOST_READINGS = 4096;
/** The bounds to reach, as shares of a difference that matters, and how much more the finer one costs. */
const ROUGH = 0.15;
const FINE = 0.02;
const FINE_FACTOR = 1.5;
/** A reading is cut short at so many times its expected cost. */
const OVERRUN = 1.5;
const FEWEST_FINE_READINGS = 32;

const UNRESOLVED = 'the check was given too little work to resolve this eta';

/** Lanczos's method: from random vectors for the density, and from single nodes for theirs. */
export const estimateSpectrum: Estimator<SpectrumParams, SpectrumEvidence> = (question) => {
  const { graph, params, budget } = question;
  if (budget < FEWEST_STEPS * stepCost(graph.nodeCount, graph.store.links.edgeCount)) return TOO_LITTLE_WORK;
  const network = copyNetwork(graph, params.weighted);
  const chosen = chooseNodes(network.ids, question);
  return { ids: chosen.map((node) => network.ids[node]), job: estimate(network, chosen, question) };
};

/** The nodes with known marginals come first, in a random order. A small graph has all its others after them. */
function chooseNodes(ids: readonly NodeKey[], { known, random }: SpectrumQuestion): number[] {
  const wanted = known && known.length < ids.length ? new Set(known) : undefined;
  const nodes = [...ids.keys()];
  const pool = wanted ? nodes.filter((node) => wanted.has(ids[node])) : nodes;
  // The draws are the same whichever nodes are known, so that the density does not depend on that.
  for (let at = 0; at < MOST_NODES; at++) {
    const other = at + Math.floor(random.next() * (pool.length - at));
    if (at < pool.length) [pool[at], pool[other]] = [pool[other], pool[at]];
  }
  const rest = wanted && ids.length <= MOST_NODES ? nodes.filter((node) => !wanted.has(ids[node])) : [];
  return [...pool.slice(0, MOST_NODES), ...rest];
}

function* estimate(network: Network, chosen: readonly number[], question: SpectrumQuestion): Job<Estimate> {
  const { params, budget, random, known } = question;
  const nodeCount = network.ids.length;
  const matrix = yield* matrixOf(network, question);
  const probes = new Probes(matrix, params);
  const randomSign = (): number => (random.next() < 0.5 ? -1 : 1) / Math.sqrt(nodeCount);
  const first = yield* probes.take(randomSign, ROUGH, budget);
  const roughCost = probes.spent;
  const fineCost = FINE_FACTOR * roughCost;
  const affordable = (work: number): number => LANES * Math.floor(work / fineCost);

  function* readNodes(count: number): Job<Reading[]> {
    const found: Reading[] = [];
    for (let at = 0; at < count; at += LANES) {
      found.push(...(yield* probes.take((node, lane) => Number(node === chosen[at + lane]), FINE, OVERRUN * fineCost)));
    }
    return found.slice(0, count);
  }

  function conclude(readings: readonly Reading[], noise: Noise, local: readonly Reading[]): Estimate {
    return {
      method: 'lanczos',
      figures: figuresOf(readings, noise, matrix, params),
      nodes: nodeEstimates(local),
      freedom: noise === 'spread' ? readings.length - 1 : Infinity,
      slackCause: UNRESOLVED,
    };
  }

  function* readMore(readings: Reading[], precision: number, cost: number, room: number): Job<Reading[]> {
    while (probes.spent + cost <= room && readings.length < MOST_READINGS) {
      readings.push(...(yield* probes.take(randomSign, precision, Math.min(OVERRUN * cost, budget - probes.spent))));
    }
    return readings;
  }

  if (nodeCount <= Math.min(chosen.length, affordable(budget))) {
    const all = yield* readNodes(nodeCount);
    return conclude(all, 'none', all);
  }
  // A few vectors are far noisier than rough bounds. Many are not.
  if (affordable(budget * (1 - NODES_SHARE) - roughCost) < FEWEST_FINE_READINGS) {
    const readings = yield* readMore(first, ROUGH, roughCost, budget);
    return conclude(readings, readings.length > LANES ? 'spread' : 'ceiling', []);
  }
  const room = Math.max(budget * FINE_SHARE, roughCost + (FEWEST_FINE_READINGS / LANES) * fineCost);
  const readings = yield* readMore([], FINE, fineCost, room);
  const nodes = Math.min(affordable(budget * NODES_SHARE), chosen.length, known?.length ?? Infinity);
  return conclude(readings, 'spread', yield* readNodes(nodes));
}
