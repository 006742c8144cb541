#!/usr/bin/env node
import { run } from './run.js';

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
