import { freeze } from 'immer';
import type { Job } from '../engine/job.js';
import type { Status } from '../engine/status.js';
import { toKey, type NodeId, type NodeKey } from '../graph/ids.js';
import type { LiveGraph } from '../graph/live-graph.js';
import { Random } from '../models/common/random.js';
import { EXACT_MODELS, whyExact } from './by-construction.js';
import { estimateFactors } from './discrete/factors.js';
import { estimatePairwise } from './discrete/pairwise.js';
import type { Estimate, Estimator, NodeEstimates, Survey } from './estimate.js';
import { estimateIsing } from './ising/index.js';
import { extentOf } from './network.js';
import { nodeCountOf, type Marginal } from './nodes.js';
import { simulatePercolation } from './percolation/index.js';
import { estimateSpectrum } from './spectrum/index.js';
import type { Check, Method, Solution, Verdict } from './types.js';
import { judge, type Claim, type Judgement } from './verdict.js';

const ESTIMATORS = new Map<string, Estimator<never, never>>([
  ['percolation', simulatePercolation],
  ['ising', estimateIsing],
  ['spectrum', estimateSpectrum],
  ['pairwise', estimatePairwise],
  ['factors', estimateFactors],
]);

export const ESTIMATED_MODELS = [...ESTIMATORS.keys()];
export const CHECKED_MODELS = [...ESTIMATED_MODELS, ...EXACT_MODELS];

/** The work of a quick check: a fixed amount, or on a large graph this many passes over it. */
const QUICK = { work: 2.4e7, passes: 5 };

export function quickBudget(graph: LiveGraph): number {
  return Math.max(QUICK.work, QUICK.passes * extentOf(graph));
}

/** A result as the check reads it. */
export interface Subject extends Omit<Solution, 'evidence' | 'marginals'> {
  readonly evidence: ReadonlyMap<NodeKey, unknown>;
  /** The nodes whose marginals are known, if not all are. */
  readonly known?: readonly NodeKey[];
  marginalOf(key: NodeKey): unknown;
}

/** What a verdict was made of. With it, another result can be judged at no cost. */
export interface Grounds {
  readonly claim: Claim;
  readonly estimate: Estimate;
  readonly judgement: Judgement;
}

export interface Examination {
  readonly check: Check;
  /** Absent if there was no estimate. */
  readonly grounds?: Grounds;
}

/** Copies what it needs at once. The job that it gives reads neither the graph nor the result again. */
export function examine(subject: Subject, budget: number, seed: number): Examination | Job<Examination> {
  const { graph, model, params = model.params, evidence, known, status, summary } = subject;
  const flaw = whyNoResult(status);
  if (flaw !== undefined) return withoutEstimate('none', 'inconclusive', flaw);
  const proof = whyExact({ graph, model, status, summary });
  if (proof !== undefined) return withoutEstimate('exact', 'agrees', proof);
  const question = { graph, params, evidence: new Map(evidence), known, budget, random: new Random(seed) };
  const survey = ESTIMATORS.get(model.name)?.(question as never) ?? 'the result has not settled';
  if (typeof survey === 'string') return withoutEstimate('none', 'inconclusive', survey);
  const marginals = known?.length === 0 ? [] : survey.ids.map((key) => subject.marginalOf(key) as Marginal | undefined);
  return conclude(survey, { ids: survey.ids, summary, marginals });
}

function whyNoResult({ state, error }: Status): string | undefined {
  if (state === 'running') return 'the result was still changing';
  return state === 'contradiction' || error !== undefined ? 'there is no result to check' : undefined;
}

function withoutEstimate(method: Method, verdict: Verdict, reason: string): Examination {
  return { check: Object.freeze({ method, verdict, reason, marginal: () => undefined }) };
}

function* conclude({ ids, job }: Survey, claim: Claim): Job<Examination> {
  const estimate = yield* job;
  if (typeof estimate === 'string') return withoutEstimate('none', 'inconclusive', estimate);
  const judgement = yield* judge(claim, estimate);
  const { method, verdict, reason, summary, points, nodes } = judgement;
  const marginal = lookUpIn(ids, estimate.nodes);
  const check = freeze({ method, verdict, reason, summary, points, nodes, marginal }, true);
  return { check, grounds: { claim, estimate, judgement } };
}

function lookUpIn(ids: readonly NodeKey[], estimates: NodeEstimates | undefined): Check['marginal'] {
  let places: Map<NodeKey, number> | undefined;
  return (id: NodeId) => {
    const key = toKey('marginal', id);
    if (estimates === undefined) return undefined;
    // Most callers never ask, and a map of a million ids is slow to build.
    places ??= new Map(ids.slice(0, nodeCountOf(estimates)).map((each, place) => [each, place]));
    const place = places.get(key);
    if (place === undefined) return undefined;
    const { means, errors, offsets } = estimates;
    const read = (values: Float64Array): Marginal =>
      offsets === undefined ? values[place] : [...values.subarray(offsets[place], offsets[place + 1])];
    return { estimate: read(means), standardError: read(errors) };
  };
}
