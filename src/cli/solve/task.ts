import type { Model, ModelTypes } from '../../engine/model.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { ReadError, type GraphFile } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import { counted } from '../../io/wording.js';
import { infer, type Inference } from '../../live/inference.js';
import { checkedEvidence } from '../../live/inputs.js';
import type { InferenceOptions } from '../../live/options.js';
import type { Terminal } from '../terminal.js';

/** Everything that one solve depends on. */
export interface Task<Types extends ModelTypes = ModelTypes> {
  readonly graph: LiveGraph;
  readonly model: Model<Types>;
  readonly options: InferenceOptions;
  readonly evidence?: ReadonlyMap<string, Types['evidence']>;
  /** For parameters that the model can accept or refuse only when it has the evidence. */
  readonly paramsAfterEvidence?: Partial<Types['params']>;
}

/** Milliseconds between the publications that move the progress bar. */
const PROGRESS_LATENCY = 500;

/** Joins the `observe` events of an NDJSON file to the evidence of the flags, which wins. */
export function taskFor(
  { name, graph, inferenceEvents }: GraphFile,
  { model, options }: Pick<Task, 'model' | 'options'>,
  fromFlags: ReadonlyMap<string, unknown>,
  terminal: Terminal,
): Task {
  const observed = new Map<string, unknown>();
  let ignored = 0;
  for (const { event, line } of inferenceEvents) {
    if (event.type !== 'observe' || model.checkEvidence === undefined) {
      ignored++;
      continue;
    }
    try {
      observed.set(String(event.id), checkedEvidence('observe', model, model.params, String(event.id), event.evidence));
    } catch (error) {
      throw new ReadError(name, line, causeOf(error));
    }
  }
  if (ignored > 0) terminal.note(`${name}: ignored ${counted(ignored, 'setParams or observe event')}; see watch`);
  const evidence = new Map([...observed, ...fromFlags].filter(([, value]) => value !== undefined));
  return { graph, model, options, evidence };
}

/** Gives a settled inference. It holds no timer, so a command need not dispose of it. */
export async function solve<Types extends ModelTypes>(
  { graph, model, options, evidence = new Map(), paramsAfterEvidence }: Task<Types>,
  terminal: Terminal,
  label = 'solving',
): Promise<Inference<Types>> {
  await terminal.breathe();
  const live = infer(graph, model, { ...options, maxLatency: terminal.progress.isShown ? PROGRESS_LATENCY : Infinity });
  const { tolerance } = live.engine('solve').settings;
  const progress = live.status$.subscribe(({ state, residual }) => {
    // The residual falls about geometrically, so its logarithm is a fair clock.
    const share = live.version === 0 || residual === 0 ? 0 : Math.log(residual) / Math.log(tolerance);
    if (state === 'running') terminal.progress.show(label, share);
  });
  try {
    for (const [id, value] of evidence) live.observe(id, value);
    if (paramsAfterEvidence) live.setParams(paramsAfterEvidence);
    await terminal.unlessStopped(live.settled());
    return live;
  } catch (error) {
    live.dispose();
    throw error;
  } finally {
    progress.unsubscribe();
  }
}
