import type { Status } from '../../engine/status.js';
import { restoredSettings, type StoredSettings } from '../../io/snapshot/header.js';
import type { Inference } from '../../live/inference.js';
import { withInference } from '../../live/short-lived.js';
import { sweep } from '../../live/sweep.js';
import { modelByName } from '../../models/registry.js';
import type { Problem, Shipment } from './shipment.js';

/** A part of a spectrum or of a sweep, as plain JSON. */
export interface Job {
  readonly model: string;
  readonly params: object;
  readonly settings: StoredSettings;
  /** Without it the job is one solve. */
  readonly sweep?: { readonly parameter: string; readonly values: readonly unknown[] };
  /** For one solve: the nodes whose marginals, each an array, are wanted. True stands for all. */
  readonly marginals?: true | readonly string[];
}

export interface JobResult {
  readonly solves: readonly { readonly summary: object; readonly status: Status }[];
  /** The marginals end to end. */
  readonly marginals: Float64Array;
}

/** Hears how a run is going. */
export interface RunListener {
  readonly signal: AbortSignal | undefined;
  /** Called once for each job. */
  finished(index: number, result: JobResult): void;
  /** A point within a sweep's job is done. Only a job that runs on this thread says so. */
  advanced(index: number): void;
  /** How many threads or worker processes can take jobs. */
  staffed(workers: number): void;
  note(text: string): void;
}

/** Resolves when every job has finished. */
export type Runner = (shipment: Shipment, jobs: readonly Job[], listener: RunListener) => Promise<void>;

/** The one function that does a job, on whichever thread or machine. Its result depends on its arguments alone. */
export async function runJob(
  { graph, evidence }: Problem,
  job: Job,
  signal?: AbortSignal,
  onPoint?: () => void,
): Promise<JobResult> {
  signal?.throwIfAborted();
  const model = modelByName('job', job.model, job.params);
  const options = { ...restoredSettings(job.settings), evidence, signal };
  if (job.sweep === undefined) {
    return withInference(graph, model, options, async (live, settled) => {
      const status = await settled();
      const ids = job.marginals === true ? graph.nodes() : (job.marginals ?? []);
      return { solves: [{ summary: live.summary, status }], marginals: endToEnd(live, ids) };
    });
  }
  const { parameter, values } = job.sweep;
  const points = await sweep(graph, model, parameter as never, values as never[], { ...options, onPoint });
  return { solves: points.map(({ summary, status }) => ({ summary, status })), marginals: new Float64Array() };
}

function endToEnd(live: Inference, ids: readonly string[]): Float64Array {
  const rowOf = (id: string): number[] => live.marginal(id) as number[];
  const width = ids.length === 0 ? 0 : rowOf(ids[0]).length;
  const marginals = new Float64Array(ids.length * width);
  ids.forEach((id, row) => marginals.set(rowOf(id), row * width));
  return marginals;
}
