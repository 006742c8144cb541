import type { Model, ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import type { NodeId } from '../graph/ids.js';
import type { LiveGraph } from '../graph/live-graph.js';
import { infer, type Inference } from './inference.js';
import type { InferenceOptions } from './options.js';

export interface ShortLivedOptions<Types extends ModelTypes> extends InferenceOptions {
  readonly evidence: Iterable<readonly [NodeId, Types['evidence']]>;
  readonly signal: AbortSignal | undefined;
}

/** Runs `work` with an inference that nobody watches, and disposes of it. `settled` throws once `signal` is aborted. */
export async function withInference<Types extends ModelTypes, Result>(
  graph: LiveGraph,
  model: Model<Types>,
  { evidence, signal, ...options }: ShortLivedOptions<Types>,
  work: (live: Inference<Types>, settled: () => Promise<Status>) => Promise<Result>,
): Promise<Result> {
  const live = infer(graph, model, { maxLatency: Infinity, ...options });
  const abort = (): void => live.dispose();
  signal?.addEventListener('abort', abort);
  try {
    for (const [id, value] of evidence) live.observe(id, value);
    return await work(live, async () => {
      const status = await live.settled();
      signal?.throwIfAborted();
      return status;
    });
  } finally {
    signal?.removeEventListener('abort', abort);
    live.dispose();
  }
}
