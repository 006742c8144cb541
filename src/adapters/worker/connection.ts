import { wrap, type Endpoint, type Remote } from 'comlink';
import { isRecord, messageOf } from '../../graph/checks.js';
import { LONGEST_DELAY } from '../../live/event-loop.js';
import { endpointOf, nodeThreads, type NodePort } from './endpoint.js';
import type { Command, Report, Service } from './protocol.js';

interface NodeWorker extends NodePort {
  unref(): void;
  terminate(): unknown;
}

interface WebWorker {
  postMessage(message: unknown, transfer: never): void;
  addEventListener(type: string, listener: (event: object) => void): void;
  terminate(): unknown;
}

/** A Web Worker, or a `Worker` of `node:worker_threads`. */
export type AnyWorker = NodeWorker | WebWorker;

interface Listener {
  report(report: Report): void;
  failure(error: Error): void;
}

/** Silence is counted in beats rather than by the clock, so that a laptop's sleep is not taken for a death. */
const BEATS_PER_TIMEOUT = 10;

export function startWorker(call: string): AnyWorker {
  const threads = nodeThreads();
  if (threads !== undefined) {
    // The parent's flags may not suit a file, as with --input-type. Bundlers must not take this for a web worker.
    const here = import.meta.url;
    return new threads.Worker(new URL('./thread.js', here), { execArgv: [] });
  }
  if (typeof Worker !== 'function') throw new Error(`${call}: there are no workers here; use infer instead.`);
  // Bundlers find the script by exactly this form.
  return new Worker(new URL('./thread.js', import.meta.url), { type: 'module' });
}

/** The line to a worker: it batches commands, and turns every way that the worker can die into one failure. */
export class Connection {
  private readonly remote: Remote<Service>;
  /** Nothing is sent before this, so that a worker which has answered once cannot die unnoticed. */
  private readonly isWatched: Promise<void>;
  private queue: Command[] = [];
  private isFlushDue = false;
  private sentBatches = 0;
  private doneBatches = 0;
  private isRoundOpen = false;
  private readonly calls = new Set<() => void>();
  private isClosed = false;
  /** Runs only while something is awaited. In Node it is also what keeps the process alive. */
  private watchdog: ReturnType<typeof setInterval> | undefined;
  private silentBeats = 0;

  constructor(
    private readonly call: string,
    private readonly worker: AnyWorker,
    private readonly timeout: number,
    private readonly listener: Listener,
  ) {
    const endpoint = 'on' in worker ? endpointOf(worker) : (worker as unknown as Endpoint);
    this.remote = wrap<Service>(endpoint);
    endpoint.addEventListener('message', (event) => this.receive((event as MessageEvent).data));
    endpoint.addEventListener('messageerror', () => this.fail('it sent a message that could not be read'));
    this.isWatched = 'on' in worker ? this.watchThread(worker) : this.watchWebWorker(worker);
  }

  /** The number of the batch that a command sent now goes into. */
  get nextBatch(): number {
    return this.sentBatches + 1;
  }

  /** The command that was queued last, as long as it is unsent and so may still grow. */
  get lastQueued(): Command | undefined {
    return this.queue.at(-1);
  }

  /** Whether every command has run and no round is open. */
  private get isIdle(): boolean {
    return this.queue.length === 0 && this.sentBatches === this.doneBatches && !this.isRoundOpen;
  }

  send(command: Command): void {
    if (this.isClosed) return;
    this.queue.push(command);
    this.flushSoon();
  }

  /** Makes a call after the commands so far. It gives undefined if the connection closes first. */
  ask<Answer>(question: (remote: Remote<Service>) => Promise<Answer>): Promise<Answer | undefined> {
    if (this.isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const giveUp = (): void => resolve(undefined);
      this.calls.add(giveUp);
      this.adjustWatchdog();
      // Waiting for the end of the tick keeps its edits in one batch.
      void this.isWatched.then(() => {
        if (this.isClosed) return;
        this.flush();
        question(this.remote).then(
          (answer) => {
            this.calls.delete(giveUp);
            this.adjustWatchdog();
            resolve(answer);
          },
          (error: unknown) => this.fail(error),
        );
      });
    });
  }

  close(): void {
    this.isClosed = true;
    this.queue = [];
    for (const giveUp of this.calls) giveUp();
    this.calls.clear();
    this.adjustWatchdog();
    void this.worker.terminate();
  }

  /** While the worker is on one batch the next keeps growing, so that a burst costs few messages. */
  private flushSoon(): void {
    if (this.isFlushDue || this.queue.length === 0 || this.sentBatches > this.doneBatches) return;
    this.isFlushDue = true;
    this.adjustWatchdog();
    void this.isWatched.then(() => {
      this.isFlushDue = false;
      this.flush();
    });
  }

  private flush(): void {
    if (this.queue.length === 0) return;
    const commands = this.queue;
    this.queue = [];
    this.sentBatches++;
    this.remote.run(commands).catch((error: unknown) => this.fail(error));
  }

  private receive(message: unknown): void {
    this.silentBeats = 0;
    if (this.isClosed || !isRecord(message) || message.cavityflow !== 'report') return;
    const report = message as unknown as Report;
    this.doneBatches = report.batches;
    this.isRoundOpen = report.isOpen;
    this.listener.report(report);
    this.flushSoon();
    this.adjustWatchdog();
  }

  private adjustWatchdog(): void {
    if (this.isClosed || (this.isIdle && this.calls.size === 0)) {
      clearInterval(this.watchdog);
      this.watchdog = undefined;
      this.silentBeats = 0;
    } else {
      this.watchdog ??= setInterval(() => this.beat(), Math.min(this.timeout / BEATS_PER_TIMEOUT, LONGEST_DELAY));
    }
  }

  private beat(): void {
    if (this.silentBeats++ === 0) this.remote.ping().catch((error: unknown) => this.fail(error));
    if (this.silentBeats <= BEATS_PER_TIMEOUT) return;
    this.fail(`it was silent for ${this.timeout} ms; check that its script calls serveInference, or raise timeout`);
  }

  private async watchThread(worker: NodeWorker): Promise<void> {
    worker.on('error', (error) => this.fail(error));
    worker.on('exit', (code) => this.fail(`it exited with code ${code}`));
    worker.unref();
  }

  private async watchWebWorker(worker: WebWorker): Promise<void> {
    worker.addEventListener('error', (event) => this.fail((event as ErrorEvent).message ?? 'its script did not load'));
    // A web worker that is terminated, or closes itself, fires no event. Where there are no locks, the watchdog tells.
    const locks = globalThis.navigator?.locks as LockManager | undefined;
    if (locks === undefined) return;
    const name = `cavityflow ${crypto.randomUUID()}`;
    try {
      await this.remote.holdLock(name);
    } catch {
      return;
    }
    locks.request(name, () => this.fail('it was terminated')).catch(() => undefined);
  }

  private fail(cause: unknown): void {
    if (this.isClosed) return;
    const reason = (typeof cause === 'string' ? cause : messageOf(cause)).replace(/\.$/, '');
    this.close();
    this.listener.failure(new Error(`${this.call}: the worker failed: ${reason}.`, { cause }));
  }
}
