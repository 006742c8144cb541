import { isRecord, show } from '../graph/checks.js';
import { toKey } from '../graph/ids.js';
import { checkLiveGraph, checkModel } from '../live/argument-checks.js';
import type { Inference } from '../live/inference.js';
import { changedParams, checkedObservations } from '../live/inputs.js';
import { CALL } from './estimate.js';
import type { Subject } from './examine.js';
import type { Solution } from './types.js';

export function subjectOfInference(live: Inference): Subject {
  const { evidence, marginals, isOpen } = live.engine(CALL);
  const { graph, model, params, summary } = live;
  // After an edit, the published values belong to a graph that is gone.
  const status = isOpen ? { ...live.status, state: 'running' as const } : live.status;
  return { graph, model, params, evidence, status, summary, marginalOf: (key) => marginals.get(key) };
}

export function subjectOfSolution(solution: Solution): Subject {
  const { graph, model, status, summary, evidence = [], marginals = new Map() } = solution;
  checkLiveGraph(CALL, graph);
  checkModel(CALL, model);
  for (const [name, value] of Object.entries({ status, summary })) {
    if (!isRecord(value)) throw new TypeError(`${CALL}: ${name} is ${show(value)}; give that of the result.`);
  }
  if (!(marginals instanceof Map) || typeof evidence === 'function') {
    throw new TypeError(`${CALL}: give marginals as a Map and evidence as pairs; a worker's must be fetched first.`);
  }
  const params =
    solution.params === undefined ? model.params : changedParams(CALL, model, model.params, solution.params);
  const observed = checkedObservations(CALL, { ...model, params }, evidence);
  return {
    graph,
    model,
    params,
    status,
    summary,
    evidence: new Map(observed),
    known: marginals.size < graph.nodeCount ? [...marginals.keys()].map((id) => toKey(CALL, id)) : undefined,
    marginalOf: (key) => marginals.get(String(key)),
  };
}
