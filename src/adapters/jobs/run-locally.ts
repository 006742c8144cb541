import { JobThread, ThreadError } from './job-thread.js';
import { runJob, type Job, type RunListener } from './job.js';
import { unship, type Problem, type Shipment } from './shipment.js';

/** Runs jobs on up to `threads` threads. The caller's is one of them, and works while the others start up. */
export async function runLocally(
  threads: number,
  shipment: Shipment,
  jobs: readonly Job[],
  listener: RunListener,
): Promise<void> {
  const waiting = [...jobs.keys()];
  const others = Array.from({ length: Math.min(threads, jobs.length) - 1 }, () => new JobThread());
  let failures = 0;
  let problem: Problem | undefined;

  const ending = new AbortController();
  const { signal } = ending;
  function end(): Promise<unknown> {
    ending.abort(listener.signal?.reason);
    return Promise.all(others.map((thread) => thread.stop()));
  }

  function* taken(): Generator<number> {
    for (let index = waiting.shift(); index !== undefined && !signal.aborted; index = waiting.shift()) yield index;
  }

  async function workHere(): Promise<void> {
    for (const index of taken()) {
      problem ??= await unship(shipment.bytes);
      listener.finished(index, await runJob(problem, jobs[index], signal, () => listener.advanced(index)));
    }
  }

  /** A thread that fails puts its job back, and leaves the rest to the others. */
  async function workOn(thread: JobThread): Promise<void> {
    for (const index of taken()) {
      try {
        listener.finished(index, await thread.run(shipment, jobs[index]));
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof ThreadError)) throw error;
        waiting.unshift(index);
        if (failures++ === 0) listener.note(`${error.message}; going on with fewer threads`);
        return listener.staffed(1 + others.length - failures);
      }
    }
  }

  listener.staffed(1 + others.length);
  listener.signal?.throwIfAborted();
  listener.signal?.addEventListener('abort', end);
  try {
    await Promise.all([workHere(), ...others.map(workOn)]);
    // A job may have been put back after this thread had run out.
    await workHere();
    signal.throwIfAborted();
  } finally {
    listener.signal?.removeEventListener('abort', end);
    await end();
  }
}
