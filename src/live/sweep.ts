import type { Model, ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { checkChoice, isRecord, show } from '../graph/checks.js';
import { checkEach, type NodeId } from '../graph/events.js';
import type { LiveGraph } from '../graph/live-graph.js';
import { infer } from './inference.js';
import { changedParams, checkModel } from './inputs.js';
import type { InferenceOptions } from './options.js';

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
  checkModel('sweep', model);
  if (!isRecord(options)) throw new TypeError(`sweep: options is ${show(options)}; give an object.`);
  const { evidence = [], onPoint, signal, ...inferenceOptions } = options as SweepOptions<Types>;
  const settings = paramsAlong('sweep', model, parameter, values);

  const live = infer(graph, model, { maxLatency: Infinity, ...inferenceOptions });
  const abort = (): void => live.dispose();
  signal?.addEventListener('abort', abort);
  try {
    for (const [id, value] of evidence) live.observe(id, value);
    const points: SweepPoint<Types>[] = [];
    for (const params of settings) {
      signal?.throwIfAborted();
      live.setParams(params);
      const status = await live.settled();
      signal?.throwIfAborted();
      const point = Object.freeze({ params: live.params, summary: live.summary, status });
      points.push(point);
      onPoint?.(point);
    }
    return points;
  } finally {
    signal?.removeEventListener('abort', abort);
    live.dispose();
  }
}
