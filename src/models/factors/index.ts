import type { Job } from '../../engine/job.js';
import type { Model } from '../../engine/model.js';
import { checkChoice, checkRecord } from '../../graph/checks.js';
import { ABSENT, type NodeKey } from '../../graph/ids.js';
import type { GraphStore } from '../../graph/store.js';
import { FactorGraph } from './graph/factor-graph.js';
import { Network } from './graph/network.js';
import { checkEvidenceForm } from './graph/states.js';
import { FactorKernel } from './kernel.js';
import { Mirror } from './mirror.js';
import { isTooLongForMax, tooLongForMax } from './solver/pieces.js';
import type { FactorEvidence, FactorParams, FactorTypes } from './types.js';

type AllEvidence = ReadonlyMap<NodeKey, unknown>;

/** The marginals of a `FactorGraph`, exact where that is affordable. */
export function factors(params: Partial<FactorParams> = {}): Model<FactorTypes> {
  return {
    name: 'factors',
    params: checkParams('factors', params),
    checkParams,
    checkEvidence: (call, evidence, _params, id) => checkEvidenceForm(call, id, evidence),
    adopt,
    createGraph: () => new FactorGraph(),
    createKernel: (workspace, checked) => new FactorKernel(workspace, checked),
  };
}

function checkParams(call: string, params: unknown): FactorParams {
  const { exact, mode } = checkRecord(call, 'params', params, ['exact', 'mode']);
  return {
    exact: checkChoice(call, 'exact', exact ?? 'auto', ['auto', true, false]),
    mode: checkChoice(call, 'mode', mode ?? 'sum', ['sum', 'max']),
  };
}

/** A plain graph that is still empty will do, since operators and `watch` make their own. */
function adopt(call: string, store: GraphStore, params: FactorParams, evidence?: AllEvidence): void {
  if (store.contents === undefined && store.ids.size === 0) {
    store.contents = new Network(store, () => new FactorGraph());
  }
  const network = Network.of(store);
  if (network === undefined) {
    throw new TypeError(`${call}: factors needs a FactorGraph; for a graph of nodes and edges, use pairwise.`);
  }
  const tooLong = params.mode === 'max' ? network.factors().find(({ table }) => isTooLongForMax(table)) : undefined;
  if (tooLong !== undefined) throw new RangeError(`${call}: ${tooLongForMax(tooLong.id)}`);
  if (params.exact === true) checkExactFits(call, store, params, evidence);
}

/** Plans the junction trees without building them, and throws with their size if they would not fit. */
function checkExactFits(call: string, store: GraphStore, params: FactorParams, evidence?: AllEvidence): void {
  const mirror = new Mirror(store, params);
  for (const [key, value] of evidence ?? []) {
    const node = store.ids.find(key);
    if (node !== ABSENT) mirror.observe(node, (value ?? undefined) as FactorEvidence | undefined);
  }
  finished(mirror.takeEdits());
  const refusal = finished(mirror.structure.complete(true));
  if (refusal !== undefined) throw new RangeError(`${call}: ${refusal}`);
}

function finished<Result>(job: Job<Result>): Result {
  for (;;) {
    const { done, value } = job.next();
    if (done) return value;
  }
}
