import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { it, vi } from 'vitest';

const isInstalled = spawnSync('redis-server', ['--version']).status === 0;

/** A loopback port that was free a moment ago, and on which nothing listens. */
export async function closedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves to the first truthy value of `look`. Only the test's own time limit ends the wait. */
export function until(look) {
  return vi.waitUntil(look, { timeout: 170_000, interval: 10 });
}

class RedisServer {
  folder = mkdtempSync(join(tmpdir(), 'cavityflow-redis-'));

  constructor(private readonly settings) {}

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** False if another process has taken the port. */
  async launch() {
    const settings = { port: this.port, bind: '127.0.0.1', dir: this.folder, save: '', ...this.settings };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    this.child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
    this.closed = once(this.child, 'close');
    this.log = '';
    return new Promise((resolve) => {
      this.child.stdout.on('data', (chunk) => /Ready to accept/.test((this.log += chunk)) && resolve(true));
      this.closed.then(() => resolve(false));
    });
  }

  async start() {
    for (let attempt = 0; attempt < 5; attempt++) {
      this.port = await closedPort();
      if (!(await this.launch())) continue;
      const { requirepass: password } = this.settings;
      this.client = new Redis({ host: '127.0.0.1', port: this.port, password, maxRetriesPerRequest: null });
      this.client.on('error', () => {});
      return;
    }
    throw new Error(`redis-server did not start:\n${this.log}`);
  }

  async kill() {
    this.child.kill('SIGKILL');
    await this.closed;
  }

  /** On the same port and folder. */
  async revive() {
    await until(() => this.launch());
  }

  /** Appends entries, each given as an object or as a list of names and values, and returns their ids. */
  async add(stream, ...entries) {
    const fieldsOf = (entry) => (Array.isArray(entry) ? entry : Object.entries(entry).flat());
    return Promise.all(entries.map((entry) => this.client.xadd(stream, '*', ...fieldsOf(entry))));
  }

  /** Each entry as an object of its fields, with its own id under `key`. */
  async entries(stream) {
    return (await this.client.xrange(stream, '-', '+')).map(([key, fields]) => ({
      key,
      ...Object.fromEntries(fields.flatMap((name, at) => (at % 2 === 0 ? [[name, fields[at + 1]]] : []))),
    }));
  }
}

/** A test with a server of its own. Without redis-server it is skipped and says so; with CI=true it fails. */
export function itWithRedis(name, test, settings = {}) {
  // Some of these tests start dozens of processes.
  it(name, { timeout: 600_000 }, async ({ skip, onTestFinished }) => {
    if (!isInstalled) {
      if (process.env.CI === 'true') throw new Error('redis-server is not installed, and CI may not skip this test.');
      process.stderr.write(`Skipped, as redis-server is not installed: ${name}\n`);
      skip('redis-server is not installed');
    }
    const server = new RedisServer(settings);
    onTestFinished(async () => {
      server.client?.disconnect();
      await server.kill();
      rmSync(server.folder, { recursive: true });
    });
    await server.start();
    await test(server);
  });
}
