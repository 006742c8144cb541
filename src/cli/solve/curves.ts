// The two computations that split into independent points.
import type { Status } from '../../engine/status.js';
import { sweep, type SweepPoint } from '../../live/sweep.js';
import type { Terminal } from '../terminal.js';
import { solve, type Job } from './job.js';
import type { Sweep } from './setup.js';

export interface Spectrum {
  readonly status: Status;
  readonly summary: { readonly density: readonly number[] };
  /** The local densities of these nodes, or of all. That is nodes × points numbers, so it is made only on demand. */
  marginals(ids?: readonly string[]): ReadonlyMap<string, readonly number[]>;
}

export function computeSweep(job: Job, { parameter, values }: Sweep, terminal: Terminal): Promise<SweepPoint[]> {
  let done = 0;
  const showProgress = (): void => terminal.progress.show(`sweeping ${parameter}`, done++ / values.length);
  showProgress();
  return sweep(job.graph, job.model, parameter as never, values as never[], {
    ...job.options,
    evidence: job.evidence,
    signal: terminal.signal,
    onPoint: showProgress,
  });
}

export async function computeSpectrum(job: Job, terminal: Terminal): Promise<Spectrum> {
  const live = await solve(job, terminal);
  return {
    status: live.status,
    summary: live.summary as Spectrum['summary'],
    marginals: (ids) => (ids ? new Map(ids.map((id) => [id, live.marginal(id)])) : live.marginals()) as never,
  };
}
