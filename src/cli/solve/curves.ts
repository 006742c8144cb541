// The two computations that split into independent points.
import type { Status } from '../../engine/status.js';
import type { SweepPoint } from '../../live/sweep.js';
import type { Terminal } from '../terminal.js';
import { settledOrStopped, solve, start, type Job } from './job.js';
import type { Sweep } from './setup.js';

export interface Spectrum {
  readonly status: Status;
  readonly summary: { readonly density: readonly number[] };
  /** The local densities of these nodes, or of all. That is nodes × points numbers, so it is made only on demand. */
  marginals(ids?: readonly string[]): ReadonlyMap<string, readonly number[]>;
}

/** Each point starts from the one before, as in the library's `sweep`, and the job's evidence holds throughout. */
export async function computeSweep(job: Job, { parameter, values }: Sweep, terminal: Terminal): Promise<SweepPoint[]> {
  const points: SweepPoint[] = [];
  const live = start(job, Infinity);
  try {
    for (const value of values) {
      terminal.progress.show(`sweeping: ${parameter} = ${value}`, points.length / values.length);
      live.setParams({ [parameter]: value });
      await settledOrStopped(live, terminal.signal);
      points.push({ params: live.params, summary: live.summary, status: live.status });
    }
    return points;
  } finally {
    live.dispose();
  }
}

export async function computeSpectrum(job: Job, terminal: Terminal): Promise<Spectrum> {
  const live = await solve(job, terminal);
  return {
    status: live.status,
    summary: live.summary as Spectrum['summary'],
    marginals: (ids) => (ids ? new Map(ids.map((id) => [id, live.marginal(id)])) : live.marginals()) as never,
  };
}
