// Whether a higher --loops would mend a result, found by trying it.
import type { Grounds, Subject } from '../../check/examine.js';
import type { Marginal } from '../../check/nodes.js';
import { judge, type Judgement } from '../../check/verdict.js';
import { Engine } from '../../engine/engine.js';
import { PIECE, type Job } from '../../engine/job.js';
import type { Model } from '../../engine/model.js';
import { checkOptions, type InferenceOptions } from '../../live/options.js';

/** Enough to see whether a difference shrinks, and several times as fast as the usual tolerance. */
const TOLERANCE = 1e-2;
/** What a piece of each loop correction takes, beside the work of an estimate. */
const PIECE_COST = { percolation: PIECE / 3, usual: 0.7 * PIECE };
/** With less than this for each edge, a trial would not finish. */
const LEAST_EDGE_COST = 2000;
/** Neighbourhoods of 5 are so dear that they are tried only after 4. */
const USUAL_MOST_LOOPS = 4;

export interface Improvement {
  readonly loops: number;
  readonly judgement: Judgement;
}

/** The `loops` that at least halves the difference; or that none does, or that the budget was too small to tell. */
export type TrialOutcome = Improvement | 'useless' | 'unfinished';

export function* tryLoops(
  subject: Subject,
  options: InferenceOptions,
  grounds: Grounds,
  budget: number,
): Job<TrialOutcome> {
  const { graph, model } = subject;
  const present = options.loops ?? 2;
  const supported = (graph.directed ? model.maxDirectedLoops : undefined) ?? model.maxLoops ?? 2;
  const most = Math.min(supported, Math.max(USUAL_MOST_LOOPS, present + 1));
  if (present < most && budget < LEAST_EDGE_COST * graph.edgeCount) return 'unfinished';
  const account = { left: budget };
  let best: Improvement | undefined;
  for (let loops = present + 1; loops <= most && !(best && best.judgement.gap < 1); loops++) {
    const judgement = yield* solveAndJudge(subject, { ...options, loops }, grounds, account);
    if (judgement === undefined) return best ?? (loops === present + 1 && account.left < 0 ? 'unfinished' : 'useless');
    if (judgement.gap < Math.min(grounds.judgement.gap / 2, best?.judgement.gap ?? Infinity)) {
      best = { loops, judgement };
    }
  }
  return best ?? 'useless';
}

function* solveAndJudge(
  subject: Subject,
  options: InferenceOptions,
  grounds: Grounds,
  account: { left: number },
): Job<Judgement | undefined> {
  const { graph, model, evidence } = subject;
  const pieceCost = PIECE_COST[model.name === 'percolation' ? 'percolation' : 'usual'];
  const { params, estimate } = narrowed(subject.params ?? model.params, grounds);
  const { settings } = checkOptions('check', { ...options, tolerance: TOLERANCE }, model);
  // An engine that nobody paces does a counted amount of work, where an inference would go by the clock.
  const engine = new Engine(graph.store, model, params, settings);
  try {
    for (const [key, value] of evidence) engine.observe(key, value);
    while (!engine.advance()) {
      if ((account.left -= pieceCost) < 0) return undefined;
      yield pieceCost;
    }
    const { summary, status } = engine.publish();
    if (status.state !== 'settled') return undefined;
    const { ids } = grounds.claim;
    const marginals = grounds.judgement.restsOnNodes ? ids.map((key) => engine.marginals.get(key) as Marginal) : [];
    return yield* judge({ ids, summary, marginals }, estimate);
  } finally {
    engine.release();
  }
}

/** A spectrum is tried only at the point that is furthest off. */
function narrowed(
  params: Model['params'],
  { estimate, judgement }: Grounds,
): Pick<Grounds, 'estimate'> & Pick<Model, 'params'> {
  const figure = estimate.figures.find(({ x }) => x !== undefined && x === judgement.summary?.x);
  if (figure === undefined) return { params, estimate };
  return { params: { ...params, x: [figure.x] }, estimate: { ...estimate, figures: [figure] } };
}
