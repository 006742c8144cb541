import type { Job } from '../../engine/job.js';
import { Definition, sortsFirst } from '../../models/pairwise/definition.js';
import type { PairwiseEvidence, PairwiseParams, Table } from '../../models/pairwise/types.js';
import { CALL, TOO_LITTLE_WORK, type Estimate, type Estimator, type Obstacle, type Question } from '../estimate.js';
import { copyNetwork, type Network } from '../network.js';
import { estimateDiscrete } from './estimate.js';
import { leastChainCost } from './gibbs.js';
import { ownLogs, type Factor } from './model.js';

type PairwiseQuestion = Question<PairwiseParams, PairwiseEvidence>;

/** Asking the model's definition for one prior or table. */
const ASKING_COST = 20;

export const estimatePairwise: Estimator<PairwiseParams, PairwiseEvidence> = (question) => {
  const { graph, params, budget } = question;
  // Even with two states each, there would be no time for chains.
  if (budget < leastChainCost(2 * graph.nodeCount, 4 * graph.edgeCount)) return TOO_LITTLE_WORK;
  const network = copyNetwork(graph, params.weighted, true);
  return { ids: network.ids, job: estimate(network, question) };
};

function* estimate({ ids, sources, targets, weights }: Network, question: PairwiseQuestion): Job<Estimate | Obstacle> {
  const { graph, params, evidence } = question;
  const definition = Definition.of(params);
  const own: Float64Array[] = [];
  for (const key of ids) {
    const states = definition.statesOf(CALL, key);
    own.push(ownLogs(states, evidence.get(key), definition.priorOf(CALL, key, states)));
    yield ASKING_COST;
  }

  const isListed = (from: number, to: number): boolean => definition.listedTable(ids[from], ids[to]) !== undefined;
  const picksRow = (one: number, other: number): boolean =>
    graph.directed || isListed(one, other) || (!isListed(other, one) && sortsFirst(ids[one], ids[other]));
  const shared = new Map<number, Float64Array>();
  const factors: Factor[] = [];
  let budget = question.budget - ASKING_COST * ids.length;
  for (let edge = 0; edge < sources.length; edge++) {
    const scope = [sources[edge], targets[edge]];
    const [source, target] = picksRow(scope[0], scope[1]) ? scope : scope.reverse();
    const weight = weights?.[edge] ?? 1;
    const shape = { weight, rows: own[source].length, columns: own[target].length };
    const table = definition.tableOf(CALL, ids[source], ids[target], shape);
    if (table === undefined) continue;
    const isShared = table === params.potential;
    const known = isShared ? shared.get(weight) : undefined;
    // A function has been told the weight, and a table of data is raised to it.
    const logs = known ?? logsOf(table, isShared || isListed(source, target) ? weight : 1);
    if (isShared) shared.set(weight, logs);
    factors.push({ scope, logs });
    const cost = ASKING_COST + (known ? 0 : ASKING_COST + 3 * logs.length);
    if ((budget -= cost) < 0) return TOO_LITTLE_WORK;
    yield cost;
  }
  return yield* estimateDiscrete({ own, factors }, ids.length, { ...question, budget });
}

function logsOf(table: Table, power: number): Float64Array {
  const logs = new Float64Array(table.length * table[0].length);
  let at = 0;
  for (const row of table) for (const entry of row) logs[at++] = power === 0 ? 0 : power * Math.log(entry);
  return logs;
}
