import { enableMapSet, freeze, Immer, type Draft } from 'immer';
import type { Engine } from '../engine/engine.js';
import type { Model, ModelTypes } from '../engine/model.js';
import { checkEach, isRecord, show } from '../graph/checks.js';
import type { GraphEvent } from '../graph/events.js';
import { toKey, type NodeKey } from '../graph/ids.js';
import type { LiveGraph } from '../graph/live-graph.js';
import type { GraphStore } from '../graph/store.js';
import { isSameValue } from './same-value.js';

/** Some parameters to replace, or an immer recipe that edits a draft of them all. */
export type ParamsChange<Params> = Partial<Params> | ((draft: Draft<Params>) => unknown);

/** What an inference has been given so far. */
export type Inputs<Types extends ModelTypes> = Pick<Engine<Types>, 'model' | 'graph' | 'params' | 'evidence'>;

/** Events that have passed every check, grouped by what they change. */
export interface Batch<Types extends ModelTypes> {
  readonly graphEvents: GraphEvent[];
  readonly params: Types['params'];
  readonly evidence: Map<NodeKey, Types['evidence'] | undefined>;
}

export function changedParams<Types extends ModelTypes>(
  call: string,
  model: Model<Types>,
  params: Types['params'],
  change: unknown,
): Types['params'] {
  if (typeof change !== 'function' && !isRecord(change)) {
    throw new TypeError(`${call}: the change is ${show(change)}; give an object of parameters, or an immer recipe.`);
  }
  const unchecked = isRecord(change)
    ? { ...params, ...change }
    : afterRecipe(params, change as (draft: unknown) => unknown);
  return freeze(model.checkParams(call, unchecked), true);
}

function afterRecipe(params: object, recipe: (draft: unknown) => unknown): object {
  enableMapSet();
  // What the recipe puts in is still the caller's. Only the model's checked copy may be frozen.
  return new Immer({ autoFreeze: false }).produce(params, (draft) => {
    // `draft => (draft.p = 0.8)` returns a number by accident, which immer would refuse.
    const result = recipe(draft);
    return isRecord(result) && Object.keys(params).every((key) => key in result) ? result : undefined;
  });
}

export function checkedEvidence<Types extends ModelTypes>(
  call: string,
  model: Model<Types>,
  params: Types['params'],
  key: NodeKey,
  evidence: unknown,
): Types['evidence'] | undefined {
  // JSON has no undefined, so null retracts too.
  if (evidence === undefined || evidence === null) return undefined;
  if (model.checkEvidence === undefined) {
    throw new TypeError(`${call}: evidence is ${show(evidence)}, but ${model.name} takes none; leave it out.`);
  }
  return model.checkEvidence(call, evidence, params, String(key));
}

/** The option `evidence`, as the pairs that stand once later ones have replaced or retracted earlier ones. */
export function checkedObservations<Types extends ModelTypes>(
  call: string,
  model: Model<Types>,
  pairs: unknown,
): [NodeKey, Types['evidence']][] {
  const observed = checkEach(call, 'evidence', pairs, (place, pair) => {
    if (!Array.isArray(pair)) throw new TypeError(`${place}: the item is ${show(pair)}; give [id, evidence].`);
    const key = toKey(place, pair[0]);
    return [key, checkedEvidence(place, model, model.params, key, pair[1])] as const;
  });
  return [...new Map(observed)].filter(([, value]) => value !== undefined);
}

/** Checks that the model can take the graph's size and weights. */
export function checkGraph<Types extends ModelTypes>(
  call: string,
  model: Model<Types>,
  params: Types['params'],
  graph: GraphStore,
  evidence?: ReadonlyMap<NodeKey, unknown>,
): void {
  graph.contents?.admit?.(call, model.name);
  model.adopt?.(call, graph, params, evidence);
  model.checkSize?.(call, graph.size, params);
  if (!graph.isDirected) model.checkUndirected?.(call, params);
  if (model.checkWeight === undefined || !graph.hasWeights) return;
  graph.forEachArc((_source, _target, weight) => {
    if (weight !== 1) model.checkWeight?.(call, weight, params);
  });
}

/** Checks that the graph, and the evidence as it will be after `changes`, suit new parameters. */
export function checkFit<Types extends ModelTypes>(
  call: string,
  { model, graph, evidence }: Inputs<Types>,
  params: Types['params'],
  changes: Batch<Types>['evidence'] = new Map(),
): void {
  const all = new Map([...evidence, ...changes]);
  checkGraph(call, model, params, graph, all);
  for (const [key, value] of all) checkedEvidence(call, model, params, key, value);
}

export function checkBatch<Types extends ModelTypes>(
  call: string,
  events: unknown,
  graph: LiveGraph,
  engine: Inputs<Types>,
): Batch<Types> {
  const { model } = engine;
  const graphEvents: GraphEvent[] = [];
  const evidence: Batch<Types>['evidence'] = new Map();
  let { params } = engine;
  const check = graph.startBatch();
  checkEach(call, 'events', events, (place, value) => {
    const event = check(place, value);
    if (event.type === 'setParams') {
      params = changedParams(place, model, params, event.params);
    } else if (event.type === 'observe') {
      const key = toKey(place, event.id);
      evidence.set(key, checkedEvidence(place, model, params, key, event.evidence));
    } else {
      graphEvents.push(event);
    }
  });
  if (params !== engine.params) {
    checkFit(call, engine, params, evidence);
    for (const event of graphEvents) {
      if (event.type === 'addEdge' && (event.weight ?? 1) !== 1) model.checkWeight?.(call, event.weight ?? 1, params);
    }
  }
  return { graphEvents, params, evidence };
}

/** Hands the engine whatever differs from what it has. */
export function takeInputs<Types extends ModelTypes>(
  engine: Engine<Types>,
  params: Types['params'],
  evidence: Iterable<readonly [NodeKey, Types['evidence'] | undefined]>,
): void {
  if (!isSameValue(params, engine.params)) engine.setParams(params);
  for (const [key, value] of evidence) if (!isSameValue(value, engine.evidence.get(key))) engine.observe(key, value);
}
