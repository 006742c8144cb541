import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { run } from '../../src/cli/run.js';
import { range, seededRandom } from '../support/random.js';

const folder = mkdtempSync(join(tmpdir(), 'cavityflow-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));
let made = 0;

/** A new path that ends in `name`, with a file there if `content` is given. */
export function scratch(name, content?) {
  const path = join(folder, `${made++}-${name}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** Arguments from a template. The text splits at blanks; a value stays whole, and an array gives several. */
export function argv(texts, ...values) {
  return texts.flatMap((text, at) => [...(text.match(/\S+/g) ?? []), ...[values[at] ?? []].flat().map(String)]);
}

class Capture extends Writable {
  text = '';

  _write(chunk, _encoding, done) {
    this.text += chunk;
    this.emit('written');
    done();
  }

  async until(condition) {
    while (!condition(this.text)) await once(this, 'written');
  }
}

export function jsonLines(text) {
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** Starts a command in this process, with standard input left open. */
export function start(args, { isTTY = false, stdout = new Capture() } = {}) {
  const stdin = new PassThrough();
  const stderr = Object.assign(new Capture(), { isTTY });
  const interruption = new AbortController();
  const ended = run(args, { stdin, stdout, stderr, signal: interruption.signal }).then((code) => ({
    code,
    stdout: stdout.text,
    stderr: stderr.text,
    get lines() {
      return jsonLines(stdout.text);
    },
    get json() {
      return JSON.parse(stdout.text);
    },
  }));
  return { stdin, stdout, stderr, ended, interrupt: () => interruption.abort('SIGINT') };
}

export function cli(args, input = '', host = {}) {
  const command = start(args, host);
  command.stdin.end(input);
  return command.ended;
}

/** Starts the built command as a process of its own. `npm test` builds it. */
export function spawnCli(args) {
  const child = spawn(process.execPath, [
    fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url)),
    ...args,
  ]);
  const [stdout, stderr] = [child.stdout.pipe(new Capture()), child.stderr.pipe(new Capture())];
  const ended = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    stdout: stdout.text,
    stderr: stderr.text,
  }));
  return { child, stdout, ended };
}

export function edgeList(edges) {
  return edges.map(([source, target]) => `${source} ${target}\n`).join('');
}

export function ndjson(...records) {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** Rows `[source, target, time]` in order of time, with repeated pairs and repeated times. */
export function randomContacts(count, nodes, seed = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  let time = 1000;
  return range(count).map(() => {
    const source = below(nodes);
    return [`n${source}`, `n${(source + 1 + below(nodes - 1)) % nodes}`, (time += below(3))];
  });
}

export function contactTable(contacts) {
  return `source,target,time\n${contacts.map((row) => `${row.join(',')}\n`).join('')}`;
}
