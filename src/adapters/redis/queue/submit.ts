import { randomUUID } from 'node:crypto';
import type { Queue } from 'bullmq';
import { counted } from '../../../io/wording.js';
import type { Reply } from '../../jobs/job-thread.js';
import type { Job, RunListener } from '../../jobs/job.js';
import type { Shipment } from '../../jobs/shipment.js';
import type { Address } from '../address.js';
import { Connection } from '../connection.js';
import { loadBullMq } from '../peers.js';
import {
  BEAT,
  checkWritable,
  closeRun,
  openRun,
  PREFIX,
  PROTOCOLS,
  QUEUE,
  renewRun,
  takeReplies,
  type Run,
  type Ticket,
} from './store.js';

/** Milliseconds for cleaning up. What is left then expires by itself. */
const CLEAN_UP_TIMEOUT = 5000;
/** BullMQ's log of events outlives a run, and nothing here reads it. */
const KEPT_EVENTS = 100;
/** A server that loses jobs this often before one is done has no room for the run. */
const MOST_LOSSES = 5;

/** Has the workers that listen at `address` do the jobs, and waits for as long as that takes. */
export async function runOnQueue(
  address: Address,
  shipment: Shipment,
  jobs: readonly Job[],
  listener: RunListener,
): Promise<void> {
  const { Queue } = await loadBullMq();
  const { signal } = listener;
  // The signal does not close the connection, which the clean-up still needs.
  const connection = await Connection.open(address, { onNote: listener.note });
  const queue = new Queue<Ticket>(QUEUE, {
    connection: connection.client,
    prefix: PREFIX,
    streams: { events: { maxLen: KEPT_EVENTS } },
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
  });
  // Its calls reject with the same faults.
  queue.on('error', () => {});

  let deadline: NodeJS.Timeout | undefined;
  const hurry = (): void => void (deadline ??= setTimeout(() => connection.close(signal?.reason), CLEAN_UP_TIMEOUT));
  signal?.addEventListener('abort', hurry);
  const submission = new Submission(connection, queue, shipment, jobs, listener);
  try {
    await submission.complete();
  } finally {
    hurry();
    await submission.withdraw().catch(() => {});
    signal?.removeEventListener('abort', hurry);
    clearTimeout(deadline);
    connection.close();
  }
}

/** One run's jobs, from the queue to their replies. */
class Submission {
  private readonly run: Run;
  /** The id that each job last had in the queue, by its index. */
  private readonly unfinished = new Map<number, string>();
  /** The ids that were missing from the queue before the last read of replies. */
  private missing = new Set<string>();
  private losses = 0;
  /** Counts the times that the jobs were sent, since BullMQ ignores a job whose id it knows. */
  private sendings = 0;
  private workers: number | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly queue: Queue<Ticket>,
    private readonly shipment: Shipment,
    private readonly jobs: readonly Job[],
    private readonly listener: RunListener,
  ) {
    this.run = { run: randomUUID(), graph: shipment.key };
  }

  async complete(): Promise<void> {
    const { connection, listener, unfinished } = this;
    listener.signal?.throwIfAborted();
    await this.send([...this.jobs.keys()]);
    let lastBeat = -Infinity;
    while (unfinished.size > 0) {
      listener.signal?.throwIfAborted();
      if (performance.now() - lastBeat >= BEAT) {
        lastBeat = performance.now();
        await this.beat();
      }
      const { replies, lost } = await this.collect();
      for (const [index, reply] of replies) {
        if (!unfinished.delete(index)) continue;
        if ('error' in reply) throw new Error(`${connection.address.name}: a job failed: ${reply.error}`);
        this.losses = 0;
        listener.finished(index, reply.result);
      }
      if (lost.length > 0) await this.sendAgain(lost, 'part of this run');
    }
  }

  /** A job that a worker holds cannot be removed, but the worker drops it on seeing that the run is closed. */
  withdraw(): Promise<void> {
    return this.connection.call(async (client) => {
      await closeRun(client, this.run);
      await Promise.all([...this.unfinished.values()].map((id) => this.queue.remove(id)));
      await this.queue.close();
    });
  }

  /** A worker replies before its job leaves the queue. So a job is lost if it had left, and there is still no reply. */
  private collect(): Promise<{ replies: [index: number, Reply][]; lost: number[] }> {
    const { run, unfinished } = this;
    return this.connection.call(async (client) => {
      const replies = await takeReplies(client, run, BEAT);
      if (replies.length > 0) return { replies, lost: [] };
      await checkWritable(client);
      const lost = [...unfinished].filter(([, id]) => this.missing.has(id)).map(([index]) => index);
      const queued = new Set(await this.queue.getRanges(['waiting', 'active'], 0, -1));
      this.missing = new Set([...unfinished.values()].filter((id) => !queued.has(id)));
      return { replies, lost };
    });
  }

  private sendAgain(indices: number[], what: string): Promise<void> {
    const loss = `${this.connection.address.name}: the server has lost ${what}`;
    if (++this.losses > MOST_LOSSES) {
      throw new Error(
        `${loss} ${this.losses} times in a row; give it more memory, and the maxmemory-policy noeviction.`,
      );
    }
    this.listener.note(`${loss}; sending ${counted(indices.length, 'job')} again`);
    return this.send(indices);
  }

  private send(indices: number[]): Promise<void> {
    this.sendings++;
    for (const index of indices) this.unfinished.set(index, `${this.run.run}-${this.sendings}-${index}`);
    const protocol = this.shipment.directed ? PROTOCOLS.directed : PROTOCOLS.undirected;
    const bulk = indices.map((index) => ({
      name: this.jobs[index].model,
      data: { protocol, ...this.run, index, job: this.jobs[index] },
      opts: { jobId: this.unfinished.get(index) },
    }));
    return this.connection.call(async (client) => {
      await openRun(client, this.run, this.shipment);
      await this.queue.addBulk(bulk);
    });
  }

  private async beat(): Promise<void> {
    const { connection, listener } = this;
    const { name, db } = connection.address;
    const jobs = counted(this.unfinished.size, 'job');
    if (!(await connection.call((client) => renewRun(client, this.run)))) {
      await this.sendAgain([...this.unfinished.keys()], 'this run');
    }
    // The list covers every database. A server may keep it secret, and then there is nothing to tell.
    const clients = await connection.call(() => this.queue.getWorkers().catch(() => undefined));
    const workers = clients?.filter((client) => Number(client.db ?? db) === db).length;
    if (workers === undefined || workers === this.workers) return;
    this.workers = workers;
    if (workers === 0) {
      listener.note(`${name}: no worker is listening; waiting with ${jobs} for "cavityflow worker --redis URL"`);
    }
    listener.staffed(workers);
  }
}
