import { inSteps, type Job } from '../../engine/job.js';
import { Network } from '../../models/factors/graph/network.js';
import { countOf, likelihoodsOf } from '../../models/factors/graph/states.js';
import type { Factor as Given, FactorEvidence, FactorParams, States } from '../../models/factors/types.js';
import { CALL, TOO_LITTLE_WORK, type Estimate, type Estimator, type Obstacle, type Question } from '../estimate.js';
import { estimateDiscrete } from './estimate.js';
import { leastChainCost } from './gibbs.js';
import { ownLogs, type Factor } from './model.js';
import { chainOf, ruleOf, tableOf } from './rules.js';

const ITEM_COST = 40;
const RULE_ENTRY_COST = 4;
/** A rule over more variables becomes a chain of small tables. */
const MOST_IN_ONE_TABLE = 12;

export const estimateFactors: Estimator<FactorParams, FactorEvidence> = (question) => {
  const { graph, budget } = question;
  const network = Network.of(graph.store);
  if (network === undefined) throw new TypeError(`${CALL}: factors needs a FactorGraph.`);
  if (budget < leastChainCost(2 * graph.nodeCount, 2 * network.factorCount)) return TOO_LITTLE_WORK;
  const ids = graph.store.ids.keys.filter((key) => key !== undefined);
  const variables = ids.map((key) => ({ id: String(key), states: network.statesOf(String(key)) as States, key }));
  const evidence = variables.map(({ id, states, key }) => {
    const given = question.evidence.get(key);
    return given === undefined ? undefined : likelihoodsOf(CALL, id, states, given);
  });
  const own = variables.map(({ states }, at) => ownLogs(countOf(states), evidence[at]));
  const places = new Map(variables.map(({ id }, place) => [id, place]));
  return { ids, job: estimate(own, places, network.factors(), question) };
};

function ruleCost(variableCount: number): number {
  return variableCount <= MOST_IN_ONE_TABLE ? RULE_ENTRY_COST * 2 ** variableCount : ITEM_COST * variableCount;
}

function* estimate(
  own: Float64Array[],
  places: ReadonlyMap<string, number>,
  given: readonly Given[],
  question: Question<FactorParams, FactorEvidence>,
): Job<Estimate | Obstacle> {
  const factors: Factor[] = [];
  let budget = question.budget - ITEM_COST * own.length;
  for (const { variables, table } of given) {
    const scope = variables.map((id) => places.get(id) as number);
    const isShort = scope.length <= MOST_IN_ONE_TABLE;
    const cost = ITEM_COST + ('length' in table ? table.length : ruleCost(scope.length));
    if ((budget -= cost) < 0) return TOO_LITTLE_WORK;
    if ('length' in table) {
      const logs = new Float64Array(table.length);
      const takeLogs = (from: number, to: number): void => {
        for (let at = from; at < to; at++) logs[at] = Math.log(table[at]);
      };
      yield* inSteps(table.length, takeLogs, cost);
      factors.push({ scope, logs });
      continue;
    }
    // The likeliest assignment of a chain would choose its hidden variables too, where it ought to sum over them.
    if (!isShort && 'noisyOr' in table && question.params.mode === 'max') return 'a noisy OR is too long to write out';
    const rule = ruleOf(table);
    if (isShort) factors.push({ scope, logs: tableOf(rule, scope.length) });
    else for (const link of chainOf(rule, scope, () => own.push(ownLogs(2)) - 1)) factors.push(link);
    yield cost;
  }
  return yield* estimateDiscrete({ own, factors }, places.size, { ...question, budget });
}
