import type { Model } from '../../engine/model.js';
import type { Settings } from '../../engine/settings.js';
import type { Status } from '../../engine/status.js';
import { restoredSettings, type StoredSettings } from '../../io/snapshot/header.js';
import { infer } from '../../live/inference.js';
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
  problem: Problem,
  job: Job,
  signal?: AbortSignal,
  onPoint?: () => void,
): Promise<JobResult> {
  signal?.throwIfAborted();
  const model = modelByName('job', job.model, job.params);
  const settings = restoredSettings(job.settings);
  if (job.sweep === undefined) return solveOnce(problem, model, settings, job.marginals ?? [], signal);
  const options = { ...settings, evidence: problem.evidence, onPoint, signal };
  const points = await sweep(problem.graph, model, job.sweep.parameter as never, job.sweep.values as never[], options);
  return { solves: points.map(({ summary, status }) => ({ summary, status })), marginals: new Float64Array() };
}

async function solveOnce(
  { graph, evidence }: Problem,
  model: Model,
  settings: Settings,
  wanted: true | readonly string[],
  signal: AbortSignal | undefined,
): Promise<JobResult> {
  const live = infer(graph, model, { ...settings, maxLatency: Infinity });
  const abort = (): void => live.dispose();
  signal?.addEventListener('abort', abort);
  try {
    for (const [id, value] of evidence) live.observe(id, value);
    const status = await live.settled();
    signal?.throwIfAborted();
    const ids = wanted === true ? graph.nodes() : wanted;
    const rowOf = (id: string): number[] => live.marginal(id) as number[];
    const width = ids.length === 0 ? 0 : rowOf(ids[0]).length;
    const marginals = new Float64Array(ids.length * width);
    ids.forEach((id, row) => marginals.set(rowOf(id), row * width));
    return { solves: [{ summary: live.summary, status }], marginals };
  } finally {
    signal?.removeEventListener('abort', abort);
    live.dispose();
  }
}
