import { messageOf } from '../../../graph/checks.js';
import { JobThread } from '../../jobs/job-thread.js';
import type { Shipment } from '../../jobs/shipment.js';
import type { Connection } from '../connection.js';
import { BEAT, fetchShipment, isWanted, PROTOCOLS, sendReply, type Ticket } from './store.js';

/** Milliseconds without a job, after which the threads are stopped to free their memory. */
const IDLE_TIMEOUT = 30_000;

/** A worker's threads, and the graph that they last needed. */
export class Crew {
  private readonly threads = new Set<JobThread>();
  private readonly idle: JobThread[] = [];
  private held: { readonly key: string; readonly shipment: Promise<Shipment | undefined> } | undefined;
  private rest: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly note: (text: string) => void,
  ) {}

  async take(ticket: Ticket): Promise<void> {
    if (!Object.values(PROTOCOLS).includes(ticket.protocol)) {
      throw new Error('the worker has another version of cavityflow; install the same one on every machine.');
    }
    clearTimeout(this.rest);
    const thread = this.idle.pop() ?? new JobThread();
    this.threads.add(thread);
    try {
      await this.work(ticket, thread);
    } finally {
      this.idle.push(thread);
      if (this.idle.length === this.threads.size) this.rest = setTimeout(() => void this.stop(), IDLE_TIMEOUT).unref();
    }
  }

  /** Tells the run's owner, also of a job that BullMQ gave up on. */
  async fail(ticket: Ticket, error: unknown): Promise<void> {
    if (this.connection.ended.aborted) return;
    this.note(`${nameOf(ticket)} failed: ${messageOf(error)}`);
    await this.connection.call((client) => sendReply(client, ticket, { error: messageOf(error) })).catch(() => {});
  }

  /** Frees all memory. The next job starts things up again. */
  async stop(): Promise<void> {
    this.held = undefined;
    await Promise.all([...this.threads].map((thread) => thread.stop()));
  }

  private async work(ticket: Ticket, thread: JobThread): Promise<void> {
    const { connection } = this;
    const isAbandoned = async (): Promise<boolean> => !(await connection.call((client) => isWanted(client, ticket)));
    const shipment = (await isAbandoned()) ? undefined : await this.shipmentFor(ticket);
    if (shipment === undefined) return;
    connection.ended.throwIfAborted();

    let state = 'running' as 'running' | 'dropped' | 'over';
    const watch = setInterval(async () => {
      if (!(await isAbandoned().catch(() => false)) || state !== 'running') return;
      state = 'dropped';
      await thread.stop();
    }, BEAT);
    const start = performance.now();
    try {
      this.note(`${nameOf(ticket)} started`);
      const result = await thread.run(shipment, ticket.job);
      await connection.call((client) => sendReply(client, ticket, { result }));
      this.note(`${nameOf(ticket)} done in ${((performance.now() - start) / 1000).toFixed(1)} s`);
    } catch (error) {
      if (state !== 'dropped') throw error;
      this.note(`${nameOf(ticket)} dropped, as its run has ended`);
    } finally {
      state = 'over';
      clearInterval(watch);
    }
  }

  private async shipmentFor(ticket: Ticket): Promise<Shipment | undefined> {
    if (this.held?.key !== ticket.graph) {
      this.held = { key: ticket.graph, shipment: this.connection.call((client) => fetchShipment(client, ticket)) };
    }
    let shipment: Shipment | undefined;
    try {
      return (shipment = await this.held.shipment);
    } finally {
      // A graph that was missing may be sent again.
      if (shipment === undefined) this.held = undefined;
    }
  }
}

function nameOf({ run, index }: Ticket): string {
  return `job ${index + 1} of run ${String(run).slice(0, 8)}`;
}
