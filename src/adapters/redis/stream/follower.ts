import type { ContactWindow } from '../../../../operators/window/contact-window.js';
import type { ModelTypes } from '../../../engine/model.js';
import type { Contact } from '../../../graph/events.js';
import { causeOf } from '../../../io/read-error.js';
import { saveSnapshot } from '../../../io/snapshot/file.js';
import { SaveClock } from '../../../io/snapshot/save-clock.js';
import type { EventOf } from '../../../live/feed-items.js';
import type { Inference } from '../../../live/inference.js';
import type { Consumer, ConsumerState } from './consumer.js';
import type { EntryRow } from './entries.js';
import type { FollowedStream } from './follow.js';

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

/** Milliseconds between reports while there is a backlog. */
const BUSY_REPORT_INTERVAL = 1000;
/** Milliseconds that `caughtUp` may have to wait on a stream with nothing new. */
const LONGEST_WAIT = 250;

/** The loop of `followStream`. A batch is applied without a pause, so the state is fit to save at every `await`. */
export class Follower<Types extends ModelTypes> implements FollowedStream<Types> {
  readonly done: Promise<void>;
  private time: number | null;
  private reportedId: string | undefined;
  private reportedAt = performance.now();
  private savedId: string | undefined;
  private readonly saves: SaveClock;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly consumer: Consumer,
    readonly inference: Inference<Types>,
    private readonly setup: Setup,
  ) {
    this.time = setup.time;
    this.saves = new SaveClock(setup.checkpointEvery);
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
    const { stopped } = this.setup;
    try {
      for (;;) await this.step();
    } catch (error) {
      if (!stopped.aborted || error !== stopped.reason) throw error;
      await this.save();
    } finally {
      await this.consumer.close();
    }
  }

  private async step(): Promise<void> {
    const { consumer } = this;
    // Only a read that starts after a call of `caughtUp` can answer it.
    const asked = this.waiting.length;
    const { rows, isAtEnd } = await consumer.read();
    for (const row of rows) this.take(row);
    await consumer.pass();
    if (isAtEnd || performance.now() - this.reportedAt > BUSY_REPORT_INTERVAL) await this.report();
    if (this.saves.isDue && this.savedId !== consumer.id) await this.save();
    if (!isAtEnd) return;
    for (const resolve of this.waiting.splice(0, asked)) resolve();
    if (this.waiting.length === 0) await consumer.wait(LONGEST_WAIT);
  }

  private take(row: EntryRow): void {
    const { inference } = this;
    const { window } = this.setup;
    // Throws if the inference is disposed, which must end the feed rather than make each entry a dead letter.
    inference.engine('followStream');
    this.consumer.taken(row);
    let contact: Contact | undefined;
    try {
      contact = window && contactIn(row, window);
      // The window cannot take a contact back, so the model has its say first.
      const weight = window?.options.weight === 'count' ? 1 : (contact?.weight ?? 1);
      if (contact) inference.graph.checkWithFollowers('entry', weight);
      else inference.apply([row.event as EventOf<Types>]);
    } catch (error) {
      return this.consumer.refuse(row, causeOf(error));
    }
    if (window && contact) inference.apply(window.add(contact));
    if (row.time !== undefined) this.time = Math.max(this.time ?? row.time, row.time);
  }

  private async report(): Promise<void> {
    const { consumer, inference } = this;
    if (this.reportedId === consumer.id) return;
    const status = await inference.settled();
    const { window, reported } = this.setup;
    const time = window && Number.isFinite(window.time) ? window.time : this.time;
    await consumer.publish(time, () => {
      const { graph, summary } = inference;
      const marginals = reported && Object.fromEntries(reported.map((id) => [id, inference.marginal(id) ?? null]));
      return JSON.stringify({ time, nodes: graph.nodeCount, edges: graph.edgeCount, status, summary, marginals });
    });
    this.reportedId = consumer.id;
    this.reportedAt = performance.now();
  }

  private async save(): Promise<void> {
    const { checkpoint, window } = this.setup;
    if (checkpoint === undefined) return;
    await this.saves.time(async () => {
      const extra: Progress = { consumer: this.consumer.state(), time: this.time };
      await saveSnapshot(checkpoint, this.inference, { window: window?.toState(), extra });
      this.savedId = extra.consumer.id;
    });
  }
}

/** Undefined for an event that leaves the graph alone. Throws for one that the window cannot take. */
function contactIn({ event, time }: EntryRow, window: ContactWindow): Contact | undefined {
  if (event.type === 'setParams' || event.type === 'observe') return undefined;
  if (event.type === 'removeEdge' || event.type === 'removeNode') {
    throw new Error(`a ${event.type} event cannot go with a window, which takes contacts only`);
  }
  if (time === undefined) throw new Error('the entry has no "time", which a window needs');
  if (window.isLate(time)) throw new Error(`its time ${time} is late, as the window has reached ${window.time}`);
  // A contact with itself keeps a node for one window.
  return event.type === 'addEdge' ? { ...event, time } : { source: event.id, target: event.id, time };
}
