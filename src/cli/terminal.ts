import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { withoutPasswords } from '../adapters/redis/address.js';
import { inSlices } from '../check/slices.js';
import type { Job } from '../engine/job.js';
import { visible } from '../io/wording.js';
import { EXIT } from './errors.js';
import { ProgressBar, type Screen } from './output/progress-bar.js';

/** What a command has of its process. Tests pass their own. */
export interface Host {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Screen;
  readonly stderr: Screen;
  /** Aborted with the name of the signal that asks the command to stop. */
  readonly signal?: AbortSignal;
}

/** The reason of `Terminal.signal` when there is nothing to complain of. */
export class Stop extends Error {
  constructor(readonly exitCode: number) {
    super('stopped');
  }
}

/** Milliseconds that a command may go on without giving signal handlers a turn. */
const LONGEST_BREATH = 50;

/** A command's way to its user: results on standard output, all else on standard error. */
export class Terminal {
  readonly progress: ProgressBar;
  /** What the process exits with, unless the command throws. */
  exitCode: number = EXIT.done;

  private readonly stopping = new AbortController();
  private lastBreath = performance.now();

  constructor(readonly host: Host) {
    this.progress = new ProgressBar(host.stderr);
    const interrupt = (): void => {
      this.stopping.abort(new Stop(host.signal?.reason === 'SIGTERM' ? EXIT.terminated : EXIT.interrupted));
    };
    if (host.signal?.aborted) interrupt();
    host.signal?.addEventListener('abort', interrupt);
    host.stdout.on('error', (error) => this.outputFailed(error));
    // With standard error gone there is nobody left to tell.
    host.stderr.on('error', () => {});
  }

  /** Aborted by Ctrl-C, or when standard output takes no more. */
  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Resolves once the text is handed on, so a slow reader slows the command down. */
  async print(text: string): Promise<void> {
    this.progress.clear();
    const written = new Promise<Error | null | undefined>((resolve) => this.host.stdout.write(text, resolve));
    const error = await this.unlessStopped(written);
    if (error) this.outputFailed(error);
    await this.breathe();
  }

  note(text: string): void {
    this.progress.clear();
    this.host.stderr.write(`cavityflow: ${visible(withoutPasswords(text))}\n`);
  }

  /** Lets a pending Ctrl-C in, and throws if the command should stop. Cheap enough for a loop. */
  async breathe(): Promise<void> {
    if (performance.now() - this.lastBreath > LONGEST_BREATH) {
      await nextTurn();
      this.lastBreath = performance.now();
    }
    this.signal.throwIfAborted();
  }

  /** Runs a job to its end, but throws as soon as the command should stop. */
  run<Result>(job: Job<Result>, onProgress?: (spent: number) => void): Promise<{ result: Result; spent: number }> {
    return inSlices(job, { timeSlice: LONGEST_BREATH, signal: this.signal, onProgress });
  }

  /** Waits for `work`, but throws as soon as the command should stop. */
  unlessStopped<Value>(work: Promise<Value>): Promise<Value> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(signal.reason);
      if (signal.aborted) stop();
      signal.addEventListener('abort', stop);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
    });
  }

  private outputFailed({ code, message }: NodeJS.ErrnoException): void {
    const readerLeft = code === 'EPIPE' || code === 'ECONNRESET';
    this.stopping.abort(readerLeft ? new Stop(this.exitCode) : new Error(`cannot write the results: ${message}`));
  }
}
