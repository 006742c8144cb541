import type { Settings } from '../../engine/settings.js';
import type { Status } from '../../engine/status.js';
import { infer } from '../../live/inference.js';
import { modelByName } from '../../models/registry.js';
import type { Problem, Shipment } from './shipment.js';

/** A part of a spectrum or of a sweep, as plain JSON. */
export interface Job {
  readonly model: string;
  readonly params: object;
  /** A budget without limit is null. */
  readonly settings: Omit<Settings, 'maxSweeps'> & { readonly maxSweeps: number | null };
  /** One solve for each, which starts from the one before. */
  readonly changes: readonly object[];
  /** The nodes whose marginals, each an array, are wanted after the last solve. True stands for all. */
  readonly marginals: true | readonly string[];
}

export interface JobResult {
  readonly solves: readonly { readonly summary: object; readonly status: Status }[];
  /** The marginals end to end. */
  readonly marginals: Float64Array<ArrayBuffer>;
}

/** Hears how a run is going. */
export interface RunListener {
  readonly signal: AbortSignal | undefined;
  /** Called once for each job. */
  finished(index: number, result: JobResult): void;
  /** A solve within a job is done. Only a job that runs on this thread says so. */
  advanced(index: number, solves: number): void;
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
  onSolve?: (count: number) => void,
): Promise<JobResult> {
  signal?.throwIfAborted();
  const model = modelByName('job', job.model, job.params);
  const maxSweeps = job.settings.maxSweeps ?? Infinity;
  const live = infer(graph, model, { ...job.settings, maxSweeps, maxLatency: Infinity });
  const abort = (): void => live.dispose();
  signal?.addEventListener('abort', abort);
  try {
    for (const [id, value] of evidence) live.observe(id, value);
    const solves: JobResult['solves'][number][] = [];
    for (const change of job.changes) {
      live.setParams(change);
      const status = await live.settled();
      solves.push({ summary: live.summary as object, status });
      onSolve?.(solves.length);
      signal?.throwIfAborted();
    }
    const ids = job.marginals === true ? graph.nodes() : job.marginals;
    const rowOf = (id: string): number[] => live.marginal(id) as number[];
    const width = ids.length === 0 ? 0 : rowOf(ids[0]).length;
    const marginals = new Float64Array(ids.length * width);
    ids.forEach((id, row) => marginals.set(rowOf(id), row * width));
    return { solves, marginals };
  } finally {
    signal?.removeEventListener('abort', abort);
    live.dispose();
  }
}
