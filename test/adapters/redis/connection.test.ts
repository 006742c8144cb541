import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { inspect, promisify } from 'node:util';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseAddress, withoutPasswords } from '../../../src/adapters/redis/address.js';
import { followStream, parallelSweep, serveJobs } from '../../../src/adapters/redis/index.js';
import { LiveGraph, percolation } from '../../../src/index.js';
import { argv, spawnCli } from '../../cli/harness.js';
import { closedPort, itWithRedis } from '../../support/redis-server.js';
import { root } from '../../support/run-script.js';

const model = percolation({ p: 0.5 });
const onNote = () => {};

afterEach(() => vi.unstubAllEnvs());

/** Every call that connects must fail like this, with no trace of a password anywhere in the error. */
async function expectFailures(url, message) {
  const outcomes = await Promise.allSettled([
    followStream(url, 'edges', model, { onNote }),
    parallelSweep(new LiveGraph([[1, 2]]), model, 'p', [0.5], { redis: url, onNote }),
    serveJobs(url, { onNote }),
  ]);
  for (const { reason } of outcomes) {
    expect(reason?.message).toMatch(message);
    expect(inspect(reason, { depth: 9, showHidden: true })).not.toContain('hunter');
  }
}

describe('addresses', () => {
  it('reads every part, and names the server without its password', () => {
    expect(parseAddress('url', 'rediss://me:a%2Fb%40@[::1]:7000/3')).toEqual({
      ...{ name: 'rediss://[::1]:7000/3', host: '::1', port: 7000, db: 3 },
      ...{ usesTls: true, username: 'me', password: 'a/b@' },
    });
  });

  it.each([
    undefined,
    '',
    'redis://',
    'http://:hunter2@h',
    'redis://:hun/hunter2@h',
    'redis://me:12#hunter2@h',
    'redis://h?password=hunter2',
    'redis://:hunter%@h',
  ])('refuses %j without showing it', (text) => {
    expect(() => parseAddress('url', text)).toThrow(/^url is not a Redis URL(?!.*hunter)/);
  });

  it('blanks the password of a URL that is quoted whole or cut short', () => {
    expect(withoutPasswords("unknown option '--form=redis://me:a b@c@host:1'")).toBe(
      "unknown option '--form=redis://***@host:1'",
    );
    expect(withoutPasswords('model is "rediss://:hunt…; give')).toBe('model is "rediss://***…; give');
    expect(withoutPasswords('redis://host:1: connected again')).toBe('redis://host:1: connected again');
  });
});

describe('connecting', () => {
  it('fails where nothing listens', async () => {
    const port = await closedPort();
    await expectFailures(
      `redis://:hunter2@127.0.0.1:${port}`,
      `redis://127.0.0.1:${port}: cannot connect (connect ECONNREFUSED`,
    );
  });

  it.each([
    ['stays silent', (socket) => socket.resume(), /no answer within 5 seconds/],
    ['hangs up', (socket) => socket.resume().end(), /cannot connect/],
    [
      'repeats the password',
      (socket) => socket.on('data', () => socket.write('-ERR hunter2\r\n'.repeat(9))),
      /cannot connect/,
    ],
  ])('fails on a server that %s', async (_name, serve, message) => {
    const mock = createServer((socket) => serve(socket.on('error', () => {}))).listen(0, '127.0.0.1');
    await once(mock, 'listening');
    await expectFailures(`redis://:hunter2@127.0.0.1:${mock.address().port}`, message);
    // This waits until the clients have closed their sockets.
    await new Promise((resolve) => mock.close(resolve));
  });

  itWithRedis(
    'tells a wrong password from a missing one, and takes the right one from the URL or the environment',
    async ({ port, url }) => {
      await expectFailures(`redis://:hunter3@127.0.0.1:${port}`, /refused the user name or the password/);
      await expectFailures(url, /wants a password/);
      await expectFailures(`redis://:hunter2@127.0.0.1:${port}/99`, /DB index is out of range/);
      await (await followStream(`redis://:hunter2@127.0.0.1:${port}`, 'edges', model, { onNote })).close();
      vi.stubEnv('CAVITYFLOW_REDIS_PASSWORD', 'hunter2');
      await (await followStream(url, 'edges', model, { onNote })).close();
    },
    { requirepass: 'hunter2' },
  );

  itWithRedis('speaks TLS to a server that it trusts, and says how to trust one', async (server) => {
    const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(server.folder, name));
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    await promisify(execFile)('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);
    // Not every build of Redis has TLS, so a proxy stands in front of it.
    const proxy = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) => {
      pipeline(socket, connect(server.port, '127.0.0.1'), socket, () => {});
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void proxy.close());
    await once(proxy, 'listening');
    const address = `127.0.0.1:${proxy.address().port}`;
    await expectFailures(`rediss://${address}`, /self.signed certificate.*NODE_EXTRA_CA_CERTS/);
    await expectFailures(`redis://${address}`, /rediss:\/\/ if the port takes TLS/);

    await server.add('edges', { source: 'a', target: 'b' });
    // Node reads this variable only as it starts.
    vi.stubEnv('NODE_EXTRA_CA_CERTS', cert);
    const watching = argv`watch giant-component --from ${`rediss://${address}`} --stream edges --stop-at-end --json`;
    const { code, stdout } = await spawnCli(watching).ended;
    expect([code, JSON.parse(stdout).edges]).toEqual([0, 1]);
  });

  itWithRedis(
    'stops if the password has changed when it reconnects',
    async ({ port, client }) => {
      const feed = await followStream(`redis://:hunter2@127.0.0.1:${port}`, 'edges', model, { onNote });
      const stopped = expect(feed.done).rejects.toThrow(/refused the user name or the password/);
      await client.config('SET', 'requirepass', 'other');
      await client.client('KILL', 'TYPE', 'normal');
      await stopped;
    },
    { requirepass: 'hunter2' },
  );
});

it('runs on threads without the optional packages, and otherwise says what to install', async () => {
  const hook = `export const resolve = (name, context, next) => next(/^(ioredis|bullmq)$/.test(name) ? name + '-absent' : name, context);`;
  const program = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    const { LiveGraph, percolation } = await import('cavityflow');
    const { followStream, parallelSweep, serveJobs } = await import('cavityflow/redis');
    const [model, url] = [percolation({ p: 0 }), 'redis://127.0.0.1:${await closedPort()}'];
    const points = await parallelSweep(new LiveGraph([[1, 2]]), model, 'p', [0, 1], { threads: 2, pointsPerJob: 1 });
    console.log(points.length);
    await followStream(url, 'edges', model).catch((error) => console.log(error.message));
    await serveJobs(url).catch((error) => console.log(error.message));`;
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd: root,
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^2\n.*"npm install ioredis".*\n.*"npm install bullmq ioredis"/);
});
