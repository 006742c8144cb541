import { freeze } from 'immer';
import type { Model, ModelTypes } from '../../engine/model.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { paramsAlong, type SweepPoint } from '../../live/sweep.js';
import { cutSweep } from './cut.js';
import type { JobResult } from './job.js';
import { ParallelRun, type ParallelOptions } from './parallel-run.js';

const CALL = 'parallelSweep';

/** What `sweep` gives, computed on several threads or machines. */
export async function parallelSweep<Types extends ModelTypes, Name extends keyof Types['params'] & string>(
  graph: LiveGraph,
  model: Model<Types>,
  parameter: Name,
  values: Iterable<Types['params'][Name]>,
  options: ParallelOptions<Types> = {},
): Promise<SweepPoint<Types>[]> {
  const run = new ParallelRun(CALL, graph, model, options);
  const allParams = paramsAlong(CALL, model, parameter, values);
  const jobs = cutSweep(run.problem, model, allParams, run.grain);
  const parts = jobs.map((places) => ({
    points: places.length,
    params: allParams[places[0]],
    sweep: { parameter, values: places.map((place) => allParams[place][parameter]) },
  }));
  const results: JobResult[] = [];
  await run.complete(parts, 1, (index, result) => (results[index] = result));

  // The count of messages runs on through the sweep, as it does in one inference.
  const points: SweepPoint<Types>[] = [];
  for (const { solves } of results) {
    const earlier = points.at(-1)?.status.messageUpdates ?? 0;
    for (const { summary, status } of solves) {
      const counted = { ...status, messageUpdates: earlier + status.messageUpdates };
      points.push(freeze({ params: allParams[points.length], summary, status: counted }, true) as SweepPoint<Types>);
    }
  }
  return points;
}
