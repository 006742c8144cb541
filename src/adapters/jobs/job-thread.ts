import { Worker } from 'node:worker_threads';
import type { Job, JobResult } from './job.js';
import type { Shipment } from './shipment.js';

export interface Request {
  readonly job: Job;
  /** Left out when the thread has the problem from the job before. */
  readonly bytes?: Uint8Array;
}

export type Reply = { readonly result: JobResult } | { readonly error: string };

/** The thread failed, as opposed to the job. */
export class ThreadError extends Error {}

/** A thread that does one job at a time. It starts with its first job, and again after it has died or been stopped. */
export class JobThread {
  private worker: Worker | undefined;
  private heldKey: string | undefined;
  private answer: ((reply: Reply | ThreadError) => void) | undefined;

  async run({ key, bytes }: Shipment, job: Job): Promise<JobResult> {
    const reply = await new Promise<Reply | ThreadError>((resolve) => {
      this.answer = resolve;
      this.worker ??= this.start();
      this.worker.postMessage({ job, bytes: key === this.heldKey ? undefined : bytes } satisfies Request);
      this.heldKey = key;
    });
    if (reply instanceof ThreadError) throw reply;
    if ('result' in reply) return reply.result;
    this.heldKey = undefined;
    throw new Error(reply.error);
  }

  /** Frees the thread's memory. A job in progress fails. */
  async stop(reason = 'it was stopped'): Promise<void> {
    const { worker } = this;
    this.worker = this.heldKey = undefined;
    this.answer?.(new ThreadError(`a thread failed: ${reason}`));
    await worker?.terminate();
  }

  private start(): Worker {
    // The parent's flags may not suit a file, as with --input-type.
    const worker = new Worker(new URL('./thread.js', import.meta.url), { execArgv: [] });
    const fail = (reason: string): void => void (worker === this.worker && this.stop(reason));
    return worker
      .on('message', (reply: Reply) => worker === this.worker && this.answer?.(reply))
      .on('error', (error) => fail(error.message))
      .on('exit', (code) => fail(`it exited with code ${code}`));
  }
}
