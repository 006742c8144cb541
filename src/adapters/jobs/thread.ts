// The script of a `JobThread`.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../graph/checks.js';
import type { Reply, Request } from './job-thread.js';
import { runJob } from './job.js';
import { unship, type Problem } from './shipment.js';

let problem: Promise<Problem>;

parentPort?.on('message', async ({ job, bytes }: Request) => {
  if (bytes !== undefined) problem = unship(bytes);
  try {
    const result = await runJob(await problem, job);
    // Copied, not transferred: once a thread has given a buffer away, V8 checks every later access to a typed array.
    parentPort?.postMessage({ result } satisfies Reply);
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error) } satisfies Reply);
  }
});
