import { checkNumber } from '../../graph/checks.js';

export const MOST_THREADS = 256;

export function checkThreads(call: string, threads: unknown): number {
  return checkNumber(call, 'threads', threads, { min: 1, max: MOST_THREADS, integer: true });
}
