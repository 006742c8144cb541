import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'bullmq';
import { checkRecord } from '../../../graph/checks.js';
import { counted } from '../../../io/wording.js';
import { checkCallback, checkSignal } from '../../../live/argument-checks.js';
import { checkThreads } from '../../jobs/thread-count.js';
import { parseAddress } from '../address.js';
import { Connection } from '../connection.js';
import { loadBullMq } from '../peers.js';
import { Crew } from './crew.js';
import { BEAT, PREFIX, QUEUE, type Ticket } from './store.js';

export interface ServeJobsOptions {
  /** How many jobs run at once, each on a thread of its own. By default one for each core. */
  readonly threads?: number;
  /** Hears of each job, and of the connection. By default it goes to standard error. */
  readonly onNote?: (note: string) => void;
  /** Stops the worker. Other workers take over its jobs. */
  readonly signal?: AbortSignal;
}

const CALL = 'serveJobs';

/** Milliseconds. The lock on a job can be short because the main thread, which renews it, does no solving. */
const LOCK = 5000;
/** A job that has outlived this many workers may well be what kills them. */
const MOST_TAKEOVERS = 5;

/** Does the jobs that `parallelSpectrum` and `parallelSweep` send to this server. Resolves once `signal` is aborted. */
export async function serveJobs(url: string, options: ServeJobsOptions = {}): Promise<void> {
  const address = parseAddress(`${CALL}: url`, url);
  checkRecord(CALL, 'options', options, ['threads', 'onNote', 'signal']);
  const { threads = availableParallelism(), onNote = console.warn, signal } = options;
  checkThreads(CALL, threads);
  checkCallback(CALL, 'onNote', onNote);
  checkSignal(CALL, signal);

  const PatientWorker = withPatience((await loadBullMq()).Worker);
  const connection = await Connection.open(address, { signal, onNote }).catch((error) => {
    if (!signal?.aborted) throw error;
  });
  if (connection === undefined) return;
  const crew = new Crew(connection, onNote);
  const worker = new PatientWorker(QUEUE, ({ data }) => crew.take(data), {
    connection: connection.client,
    prefix: PREFIX,
    concurrency: threads,
    lockDuration: LOCK,
    stalledInterval: BEAT,
    runRetryDelay: BEAT,
    maxStalledCount: MOST_TAKEOVERS,
  });
  worker.on('failed', (job, error) => job && void crew.fail(job.data, error));
  // BullMQ tries again by itself, and meets the same fault each time.
  let lastFault: string | undefined;
  worker.on('active', () => (lastFault = undefined));
  worker.on('error', (error) => {
    // The connection has already told of an outage.
    const isUp = connection.client.status === 'ready' && !connection.ended.aborted;
    const { message } = connection.explain(error);
    if (isUp && !('syscall' in error) && message !== lastFault) onNote((lastFault = message));
  });
  try {
    await connection.call(() => worker.waitUntilReady());
    onNote(`${address.name}: waiting for jobs, with ${counted(threads, 'thread')}`);
    if (!connection.ended.aborted) await once(connection.ended, 'abort');
    connection.ended.throwIfAborted();
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    connection.close();
    await Promise.all([worker.close(true), crew.stop()]);
  }
}

/** BullMQ asks again at once when a job is refused to it, thousands of times a second on a server without memory. */
function withPatience(Base: typeof Worker<Ticket>): typeof Worker<Ticket> {
  return class extends Base {
    protected override async moveToActive(
      ...args: Parameters<Worker['moveToActive']>
    ): ReturnType<Worker['moveToActive']> {
      try {
        return await super.moveToActive(...args);
      } catch (error) {
        await sleep(BEAT, undefined, { ref: false });
        throw error;
      }
    }
  };
}
