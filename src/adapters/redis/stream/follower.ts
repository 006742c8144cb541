import type { ContactWindow } from '../../../../operators/window/contact-window.js';
import type { ModelTypes } from '../../../engine/model.js';
import type { Contact, InferenceEvent } from '../../../graph/events.js';
import { causeOf } from '../../../io/read-error.js';
import { saveSnapshot } from '../../../io/snapshot/file.js';
import type { EventOf } from '../../../live/feed-items.js';
import type { Inference } from '../../../live/inference.js';
import { contactIn } from '../../follow/contact.js';
import { EpidemicRows } from '../../follow/epidemic-rows.js';
import { follow, REPORT_NOW, type Batch } from '../../follow/loop.js';
import type { Consumer, ConsumerState } from './consumer.js';
import type { EntryRow } from './entries.js';
import type { FollowedStream } from './followed-stream.js';

/** The `extra` of a checkpoint. */
export interface Progress {
  readonly consumer: ConsumerState;
  /** The latest time of any entry. */
  readonly time: number | null;
}

interface Setup {
  readonly window: ContactWindow | undefined;
  readonly time: number | null;
  readonly reported: readonly string[] | undefined;
  readonly checkpoint: string | undefined;
  readonly checkpointEvery: number;
  /** It closes the consumer too. */
  readonly stopped: AbortSignal;
  stop(): void;
}

/** Milliseconds that `caughtUp` may have to wait on a stream with nothing new. */
const CATCHING_UP_WAIT = 250;

/** What `followStream` does with a row, a report and a checkpoint. */
export class StreamFollower<Types extends ModelTypes> implements FollowedStream<Types> {
  readonly done: Promise<void>;
  private time: number | null;
  private reportedId: string | undefined;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly consumer: Consumer,
    readonly inference: Inference<Types>,
    private readonly setup: Setup,
  ) {
    this.time = setup.time;
    this.done = this.run();
  }

  get position(): string {
    return this.consumer.id;
  }

  caughtUp(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push(resolve);
      this.done.then(() => reject(this.setup.stopped.reason), reject);
    });
  }

  close(): Promise<void> {
    this.setup.stop();
    return this.done;
  }

  private async run(): Promise<void> {
    const { consumer } = this;
    const { stopped, checkpoint, checkpointEvery } = this.setup;
    const isStop = (error: unknown): boolean => stopped.aborted && error === stopped.reason;
    try {
      await follow(
        { isLive: true, batches: this.batches(), taken: (row) => consumer.taken(row) },
        {
          take: (row) => this.take(row),
          report: () => this.report(),
          save: checkpoint === undefined ? undefined : () => this.save(checkpoint),
          breathe: () => stopped.throwIfAborted(),
          isStop,
        },
        { reportsOnArrival: true, saveInterval: checkpointEvery },
      );
    } catch (error) {
      if (!isStop(error)) throw error;
    } finally {
      await consumer.close();
    }
  }

  private async *batches(): AsyncGenerator<Batch<EntryRow>> {
    // The consumer has found its place, so there is a state to save however soon the feed is closed.
    yield [];
    for (;;) {
      // Only a read that starts after a call of `caughtUp` can answer it.
      const asked = this.waiting.length;
      yield* this.consumer.backlog();
      yield REPORT_NOW;
      for (const resolve of this.waiting.splice(0, asked)) resolve();
      if (this.waiting.length === 0) await this.consumer.wait(CATCHING_UP_WAIT);
    }
  }

  private take(row: EntryRow): void {
    const { inference } = this;
    const { window } = this.setup;
    // Throws if the inference is disposed, which must end the feed rather than make each entry a dead letter.
    inference.engine('followStream');
    let contact: Contact | undefined;
    try {
      contact = window && contactIn(row, 'the window');
      if (contact && window?.isLate(contact.time)) {
        throw new Error(`its time ${contact.time} is late, as the window has reached ${window.time}`);
      }
      // The window cannot take a contact back, so the model has its say first.
      const weight = window?.options.weight === 'count' ? 1 : (contact?.weight ?? 1);
      if (contact) inference.graph.checkWithFollowers('entry', weight);
      else inference.apply(this.eventsFor(row) as EventOf<Types>[]);
    } catch (error) {
      return this.consumer.refuse(row, causeOf(error));
    }
    if (window && contact) inference.apply(window.add(contact));
    if (row.time !== undefined) this.time = Math.max(this.time ?? row.time, row.time);
  }

  private eventsFor(row: EntryRow): InferenceEvent[] {
    if (this.inference.model.name !== 'epidemic') return [row.event];
    const rows = new EpidemicRows(this.inference);
    if (rows.isLate(row)) throw new Error(`its time ${row.time} is late, as it has left the window`);
    return rows.eventsFor(row);
  }

  private async report(): Promise<void> {
    const { consumer, inference } = this;
    if (this.reportedId === consumer.id) return;
    const status = await inference.settled();
    const { window, reported } = this.setup;
    // The position may move past malformed entries while the report is on its way.
    this.reportedId = consumer.id;
    const time = window && Number.isFinite(window.time) ? window.time : this.time;
    await consumer.publish(time, () => {
      const { graph, summary } = inference;
      const marginals = reported && Object.fromEntries(reported.map((id) => [id, inference.marginal(id) ?? null]));
      return JSON.stringify({ time, nodes: graph.nodeCount, edges: graph.edgeCount, status, summary, marginals });
    });
  }

  private save(path: string): Promise<void> {
    const extra: Progress = { consumer: this.consumer.state(), time: this.time };
    return saveSnapshot(path, this.inference, { window: this.setup.window?.toState(), extra });
  }
}
