// The computations that split into jobs, for threads or for the workers on a Redis server.
import type { ParallelOptions } from '../../adapters/jobs/parallel-run.js';
import { parallelSpectrum, type ParallelSpectrum } from '../../adapters/jobs/parallel-spectrum.js';
import { parallelSweep } from '../../adapters/jobs/parallel-sweep.js';
import { parseAddress } from '../../adapters/redis/address.js';
import { counted } from '../../io/wording.js';
import type { SweepPoint } from '../../live/sweep.js';
import { checkingFlags, flagFor, UsageError } from '../errors.js';
import type { OutputFlags } from '../flags/output.js';
import type { SplitFlags } from '../flags/redis.js';
import { isJsonName } from '../output/files.js';
import type { Terminal } from '../terminal.js';
import type { Sweep } from './setup.js';
import type { Task } from './task.js';

/** It needs no input, so call it before reading. */
export function checkSplitFlags(flags: SplitFlags, hasPoints = true): void {
  if (flags.redis !== undefined) checkingFlags(() => parseAddress('--redis', flags.redis));
  const needless = (['redis', 'pointsPerJob'] as const).find((name) => !hasPoints && flags[name] !== undefined);
  if (needless) {
    throw new UsageError(`${flagFor(needless)} splits a sweep; give a range such as 0:1:21, or leave it out.`);
  }
}

export function computeSweep(
  task: Task,
  { parameter, values }: Sweep,
  flags: SplitFlags,
  terminal: Terminal,
): Promise<SweepPoint[]> {
  const options = optionsFor(`sweeping ${parameter}`, task, flags, terminal);
  return parallelSweep(task.graph, task.model, parameter as never, values as never[], options);
}

/** Local densities are nodes × points numbers, so only those that will be printed are gathered. */
export function computeSpectrum(
  task: Task,
  flags: SplitFlags & OutputFlags,
  terminal: Terminal,
): Promise<ParallelSpectrum> {
  const marginals = flags.node ?? (flags.json === true || isJsonName(flags.out ?? ''));
  const options = { ...optionsFor('solving', task, flags, terminal), marginals };
  return parallelSpectrum(task.graph, task.model as never, options as never);
}

function optionsFor(label: string, task: Task, flags: SplitFlags, terminal: Terminal): ParallelOptions {
  const { threads, redis, pointsPerJob } = flags;
  let tenthsShown = 0;
  return {
    ...task.options,
    evidence: task.evidence,
    threads,
    redis,
    pointsPerJob,
    signal: terminal.signal,
    onNote: (note) => terminal.note(note),
    onProgress({ done, total, workers }) {
      const staff = counted(workers, redis === undefined ? 'thread' : 'worker');
      const text = `${label}: ${done} of ${counted(total, 'point')}, ${staff}`;
      terminal.progress.show(text, done / total);
      // A run on other machines is often long, and often goes to a log, where there is no bar.
      const tenths = Math.floor((10 * done) / total);
      if (redis !== undefined && !terminal.progress.isShown && tenths > tenthsShown) terminal.note(text);
      tenthsShown = tenths;
    },
  };
}
