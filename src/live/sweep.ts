import type { Model, ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { checkChoice, checkEach, checkRecord } from '../graph/checks.js';
import type { NodeId } from '../graph/ids.js';
import type { LiveGraph } from '../graph/live-graph.js';
import { checkCallback, checkLiveGraph, checkModel, checkSignal } from './argument-checks.js';
import { changedParams, checkedObservations } from './inputs.js';
import { checkOptions, SETTING_NAMES, TIMING_NAMES, type InferenceOptions } from './options.js';
import { withInference } from './short-lived.js';

export interface SweepPoint<Types extends ModelTypes = ModelTypes> {
  readonly params: Readonly<Types['params']>;
  readonly summary: Readonly<Types['summary']>;
  readonly status: Status;
}

export interface SweepOptions<Types extends ModelTypes = ModelTypes> extends InferenceOptions {
  /** Observed before the first point, and kept throughout. */
  readonly evidence?: Iterable<readonly [NodeId, Types['evidence']]>;
  /** Hears of each point as it is found. */
  readonly onPoint?: (point: SweepPoint<Types>) => void;
  readonly signal?: AbortSignal;
}

/** The model's parameters at each value, all checked before any work starts. */
export function paramsAlong<Types extends ModelTypes>(
  call: string,
  model: Model<Types>,
  parameter: string,
  values: Iterable<unknown>,
): Types['params'][] {
  if (typeof parameter !== 'string') checkChoice(call, 'parameter', parameter, Object.keys(model.params));
  return checkEach(call, 'values', values, (place, value) =>
    changedParams(place, model, model.params, { [parameter]: value }),
  );
}

/** The summary at each value of one parameter, in the order given. Each point starts from the one before. */
export async function sweep<Types extends ModelTypes, Name extends keyof Types['params'] & string>(
  graph: LiveGraph,
  model: Model<Types>,
  parameter: Name,
  values: Iterable<Types['params'][Name]>,
  options: SweepOptions<Types> = {},
): Promise<SweepPoint<Types>[]> {
  checkLiveGraph('sweep', graph);
  checkModel('sweep', model);
  checkRecord('sweep', 'options', options, ['evidence', 'onPoint', 'signal', ...SETTING_NAMES, ...TIMING_NAMES]);
  const { evidence = [], onPoint, signal, ...inferenceOptions } = options;
  checkOptions('sweep', inferenceOptions, model, graph.directed);
  checkCallback('sweep', 'onPoint', onPoint);
  checkSignal('sweep', signal);
  const observed = checkedObservations('sweep', model, evidence);
  const allParams = paramsAlong('sweep', model, parameter, values);

  return withInference(graph, model, { ...inferenceOptions, evidence: observed, signal }, async (live, settled) => {
    const points: SweepPoint<Types>[] = [];
    for (const params of allParams) {
      signal?.throwIfAborted();
      live.setParams(params);
      const status = await settled();
      const point = Object.freeze({ params: live.params, summary: live.summary, status });
      points.push(point);
      onPoint?.(point);
    }
    return points;
  });
}
