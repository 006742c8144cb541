import { JobThread, ThreadError } from './job-thread.js';
import { runJob, type Job, type RunListener } from './job.js';
import { unship, type Shipment } from './shipment.js';

/** Runs jobs on up to `threads` threads. One job, or one thread, needs none but the caller's. */
export async function runLocally(
  threads: number,
  shipment: Shipment,
  jobs: readonly Job[],
  listener: RunListener,
): Promise<void> {
  const waiting = [...jobs.keys()];
  const count = Math.min(threads, jobs.length);
  if (count > 1) await runOnThreads(count, shipment, jobs, waiting, listener);
  if (waiting.length === 0) return;

  listener.staffed(1);
  const problem = await unship(shipment.bytes);
  for (const index of waiting) {
    const onPoint = (): void => listener.advanced(index);
    listener.finished(index, await runJob(problem, jobs[index], listener.signal, onPoint));
  }
}

/** Takes jobs from `waiting`. A thread that fails puts its job back, and leaves the rest to the others. */
async function runOnThreads(
  count: number,
  shipment: Shipment,
  jobs: readonly Job[],
  waiting: number[],
  listener: RunListener,
): Promise<void> {
  const { signal } = listener;
  signal?.throwIfAborted();
  listener.staffed(count);
  const threads = Array.from({ length: count }, () => new JobThread());
  let alive = count;
  let isOver = false;

  async function work(thread: JobThread): Promise<void> {
    for (let index = waiting.shift(); index !== undefined && !isOver; index = waiting.shift()) {
      try {
        listener.finished(index, await thread.run(shipment, jobs[index]));
      } catch (error) {
        if (isOver) return;
        if (!(error instanceof ThreadError)) throw error;
        waiting.unshift(index);
        if (alive-- === count) listener.note(`${error.message}; going on with fewer threads`);
        return listener.staffed(Math.max(alive, 1));
      }
    }
  }

  function stop(): Promise<unknown> {
    isOver = true;
    return Promise.all(threads.map((thread) => thread.stop()));
  }

  signal?.addEventListener('abort', stop);
  try {
    await Promise.all(threads.map(work));
    signal?.throwIfAborted();
  } finally {
    signal?.removeEventListener('abort', stop);
    await stop();
  }
}
