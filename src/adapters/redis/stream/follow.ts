import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import {
  checkWindowOptions,
  ContactWindow,
  type FullWindowOptions,
  type WindowOptions,
  type WindowState,
} from '../../../../operators/window/contact-window.js';
import type { Model, ModelTypes } from '../../../engine/model.js';
import { checkEach, checkNumber, checkRecord, checkSwitch, isRecord, show } from '../../../graph/checks.js';
import { toKey, type NodeId } from '../../../graph/ids.js';
import { LiveGraph } from '../../../graph/live-graph.js';
import { loadSnapshot } from '../../../io/snapshot/file.js';
import { checkCallback, checkModel, checkSignal } from '../../../live/argument-checks.js';
import { infer, type Inference } from '../../../live/inference.js';
import {
  checkOptions,
  SETTING_NAMES,
  TIMING_NAMES,
  type InferenceOptions,
  type Timing,
} from '../../../live/options.js';
import { parseAddress } from '../address.js';
import { checkStreams, Consumer, isConsumerState } from './consumer.js';
import type { FollowedStream } from './followed-stream.js';
import { StreamFollower, type Progress } from './follower.js';

export interface FollowStreamOptions extends InferenceOptions {
  /** A snapshot file, which holds the place in the stream too. If it exists, the run resumes from it. */
  readonly checkpoint?: string;
  /** The least milliseconds between saves. By default 1,000. */
  readonly checkpointEvery?: number;
  /** Keeps a → b and b → a apart, in the graph and in the window. */
  readonly directed?: boolean;
  /** Takes the entries as contacts. Times are in seconds. */
  readonly window?: WindowOptions;
  /** The stream that gets the reports. */
  readonly publish?: string;
  /** The nodes whose marginals go into each report. */
  readonly marginals?: Iterable<NodeId>;
  /** The stream that gets the entries which are refused. By default the input's key with `:dead` after it. */
  readonly deadLetters?: string;
  /** Hears of dead letters and of the connection. By default it goes to standard error. */
  readonly onNote?: (note: string) => void;
  /** Does what `close` does. */
  readonly signal?: AbortSignal;
}

/** How entries become a graph. A checkpoint serves only the shape that it was written with. */
interface Shape {
  readonly directed: boolean;
  readonly window: FullWindowOptions | undefined;
}

const CALL = 'followStream';
const OPTIONS = [
  'checkpoint',
  'checkpointEvery',
  'directed',
  'window',
  'publish',
  'marginals',
  'deadLetters',
  'onNote',
  'signal',
  ...SETTING_NAMES,
  ...TIMING_NAMES,
];

/** Keeps `model` current on the graph that a Redis Stream describes. Resolves once it is connected. */
export async function followStream<Types extends ModelTypes>(
  url: string,
  stream: string,
  model: Model<Types>,
  options: FollowStreamOptions = {},
): Promise<FollowedStream<Types>> {
  const address = parseAddress(`${CALL}: url`, url);
  checkModel(CALL, model);
  checkRecord(CALL, 'options', options, OPTIONS);
  const { checkpoint, checkpointEvery = 1000, window, publish, marginals, deadLetters, ...rest } = options;
  const { onNote = console.warn, signal, directed: asked, ...inferenceOptions } = rest;
  checkStreams(CALL, { stream, deadLetters, publish });
  if (checkpoint !== undefined && (typeof checkpoint !== 'string' || checkpoint === '')) {
    throw new TypeError(`${CALL}: checkpoint is ${show(checkpoint)}; give the path of a file.`);
  }
  checkNumber(CALL, 'checkpointEvery', checkpointEvery, { min: 0 });
  checkCallback(CALL, 'onNote', onNote);
  checkSignal(CALL, signal);
  if (window !== undefined && model.adopt !== undefined) {
    const remedy = model.name === 'epidemic' ? 'give epidemic a window of its own' : 'leave it out';
    throw new TypeError(`${CALL}: window makes edges of contacts, which ${model.name} does not take; ${remedy}.`);
  }
  const shape = checkShape(asked, window);
  const { timing } = checkOptions(CALL, inferenceOptions, model, shape.directed);
  const reported = marginals === undefined ? undefined : checkEach(CALL, 'marginals', marginals, toKey).map(String);

  const start =
    checkpoint !== undefined && existsSync(checkpoint)
      ? await resume(checkpoint, stream, model, shape, timing)
      : {
          inference: infer(new LiveGraph(undefined, { directed: shape.directed }), model, inferenceOptions),
          window: shape.window && new ContactWindow(shape.window, 'window'),
          progress: undefined,
        };
  try {
    const stopping = new AbortController();
    const stopped = signal === undefined ? stopping.signal : AbortSignal.any([signal, stopping.signal]);
    const timed = window !== undefined || model.name === 'epidemic';
    const entries = { timed, takesModelEvents: model.adopt !== undefined };
    const reading = { stream, deadLetters, publish, entries, onNote, signal: stopped };
    const consumer = await Consumer.open(address, reading, start.progress?.consumer);
    return new StreamFollower(consumer, start.inference, {
      window: start.window,
      time: start.progress?.time ?? null,
      reported,
      checkpoint,
      checkpointEvery,
      stopped,
      stop: () => stopping.abort(new Error(`${CALL}: the feed is closed.`)),
    });
  } catch (error) {
    start.inference.dispose();
    throw error;
  }
}

/** The graph and its window have one direction, which either option may give. */
function checkShape(asked: unknown, window: WindowOptions | undefined): Shape {
  const checked = window === undefined ? undefined : checkWindowOptions(`${CALL}: window`, window);
  const directed = checkSwitch(CALL, 'directed', asked ?? checked?.directed);
  if ((window?.directed ?? directed) !== directed) {
    throw new TypeError(`${CALL}: directed is ${directed}, but window.directed is ${!directed}; leave one out.`);
  }
  return { directed, window: checked && directed ? { ...checked, directed } : checked };
}

async function resume<Types extends ModelTypes>(
  path: string,
  stream: string,
  model: Model<Types>,
  shape: Shape,
  timing: Timing,
): Promise<{ inference: Inference<Types>; window: ContactWindow | undefined; progress: Progress }> {
  const { inference, window: windowState, extra } = await loadSnapshot(path, { model, ...timing });
  function refuse(reason: string): never {
    inference.dispose();
    throw new Error(`${CALL}: the checkpoint ${path} ${reason}; to start afresh, delete it or name another.`);
  }
  if (!isRecord(extra) || !isConsumerState(extra.consumer)) refuse(`was not written by ${CALL}`);
  if (extra.consumer.stream !== stream) refuse(`belongs to the stream ${show(extra.consumer.stream)}`);
  if (inference.graph.directed !== shape.directed) {
    refuse(`holds ${shape.directed ? 'an undirected' : 'a directed'} graph, but directed is ${shape.directed}`);
  }
  const window = windowState === undefined ? undefined : ContactWindow.fromState(windowState as WindowState, 'window');
  if (!isDeepStrictEqual(window?.options, shape.window)) {
    refuse(window ? `has the window ${show(window.options)}` : 'has no window');
  }
  return { inference, window, progress: extra as unknown as Progress };
}
