#!/usr/bin/env node
import { messageOf } from '../graph/checks.js';
import { visible } from '../io/wording.js';
import { EXIT } from './errors.js';
import { run } from './run.js';

/** Milliseconds that an interrupted command gets to drain its output. */
const GRACE = 200;

// Propagation runs in tasks of its own, so running out of memory there reaches no `catch`.
process.on('uncaughtException', (error) => {
  process.stderr.write(`cavityflow: ${visible(messageOf(error))}\n`);
  process.exit(EXIT.badInput);
});

const interruption = new AbortController();
// Only the first signal is caught, so a second Ctrl-C ends a command that is slow to stop.
for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => interruption.abort(name));

process.exitCode = await run(process.argv.slice(2), {
  // Node opens standard input on first use, and most commands never need it.
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  signal: interruption.signal,
});

// A read from a silent named pipe, or a write that nobody takes, cannot be cancelled and would keep the process alive.
if (interruption.signal.aborted) setTimeout(() => process.kill(process.pid, interruption.signal.reason), GRACE).unref();
