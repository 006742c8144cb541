import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LiveGraph } from '../../src/index.js';
import { cli, ndjson, scratch, spawnCli } from '../cli/harness.js';
import { range } from '../support/random.js';
import { eventually, startView } from './support.js';

async function ask(url, options = {}) {
  const [response] = await once(request(url, options).end(), 'response');
  return response;
}

/** Gives a function that waits for the next message of the feed. */
async function listen(url) {
  const response = await ask(`${url}feed`);
  onTestFinished(() => void response.destroy());
  // The stream is cut off when the server stops.
  const reader = createInterface(response).on('error', () => {});
  response.on('error', () => {});
  const lines = reader[Symbol.asyncIterator]();
  return async function next() {
    const { value } = await lines.next();
    return value === '' ? next() : JSON.parse(value.slice('data: '.length));
  };
}

describe('the server', () => {
  it('serves the page on loopback, with the licences of what it bundles', async () => {
    const { url } = await startView('ising');
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const page = await ask(url);
    expect(page.headers['content-security-policy']).toContain("default-src 'self'");
    expect(await text(page)).toContain('<title>cavityflow</title>');
    const licences = await text(await ask(`${url}licenses.txt`));
    for (const name of ['sigma', 'uplot', 'graphology', 'rxjs', 'comlink']) {
      expect(licences).toMatch(new RegExp(`^${name} \\d`, 'm'));
    }
  });

  it('answers only to its own name, only with its own files, and takes no writes', async () => {
    const { url } = await startView('ising');
    const statusOf = async (options) => (await ask(url, options)).resume().statusCode;
    for (const host of ['localhost', 'localhost:9000', '127.0.0.1:1']) {
      expect(await statusOf({ headers: { host } })).toBe(200);
    }
    for (const host of ['example.test', 'localhost.example.test', '127.0.0.1.example.test:80']) {
      for (const path of ['/', '/feed']) expect(await statusOf({ path, headers: { host } })).toBe(403);
    }
    for (const path of ['/../../package.json', '/%2e%2e/src/index.js', '/package.json', '/__proto__', '//main.js']) {
      expect(await statusOf({ path })).toBe(404);
    }
    for (const method of ['POST', 'PUT', 'DELETE', 'PATCH']) {
      for (const path of ['/', '/feed']) expect(await statusOf({ method, path })).toBe(405);
    }
  });

  it('takes --port, and names one that is in use', async () => {
    const first = await startView('ising');
    const { port } = new URL(first.url);
    const refused = await cli(['view', 'ising', '--port', port]);
    expect([refused.code, refused.stdout]).toEqual([1, '']);
    expect(refused.stderr).toContain(`port ${port}: it is in use`);
  });

  it('stops at Ctrl-C while a page and a silent pipe are open', async () => {
    const { child, stdout, ended } = spawnCli(['view', 'percolation']);
    onTestFinished(() => void child.kill('SIGKILL'));
    await stdout.until((printed) => printed.endsWith('\n'));
    const next = await listen(stdout.text.trim());
    await next();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ code: 130, stderr: '' });
  });
});

describe.skipIf(process.platform === 'win32')('--open', () => {
  /** Leaves nothing on the PATH but an opener that runs `script`, if there is one. */
  function installOpener(script?) {
    const folder = scratch('bin');
    mkdirSync(folder);
    for (const name of script === undefined ? [] : ['open', 'xdg-open']) {
      writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    }
    vi.stubEnv('PATH', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  it("gives the page's address to the system's opener", async () => {
    const log = scratch('opened.txt', '');
    installOpener(`echo "$@" > '${log}'`);
    const { url } = await startView('ising', '--open');
    await eventually(() => readFileSync(log, 'utf8')).toBe(`${url}\n`);
  });

  it.each([
    ['is missing', undefined, /cannot run \S*open; open the address yourself/],
    ['finds no browser', 'exit 3', /could not open a browser; open the address yourself/],
  ])('says so, and serves on, if the opener %s', async (_name, script, message) => {
    installOpener(script);
    const { url, stderr } = await startView('ising', '--open');
    await eventually(() => stderr.text).toMatch(message);
    expect((await ask(url)).resume().statusCode).toBe(200);
  });
});

describe('the input', () => {
  it('is the generated network when standard input ends empty', async () => {
    const { url, stdin } = await startView('percolation');
    stdin.end();
    const next = await listen(url);
    expect(await next()).toMatchObject({
      model: 'percolation',
      params: { p: 0.4 },
      scene: { name: 'Generated network' },
    });
    expect(await next()).toEqual({ type: 'end' });
  });

  it('is a file with its evidence, which standard input goes on to edit', async () => {
    const pins = scratch('pins.csv', 'id,spin\na,up\n');
    const { url, stdin } = await startView('ising', scratch('g.txt', 'a b\n'), '--evidence', pins, '--loops', 3);
    const next = await listen(url);
    expect(await next()).toMatchObject({
      options: { loops: 3 },
      scene: { edges: [['a', 'b', 1]], inputs: [{ type: 'observe', id: 'a', evidence: 1 }] },
    });
    const events = [{ type: 'addEdge', source: 'b', target: 'c' }];
    stdin.write(ndjson(...events));
    expect(await next()).toMatchObject({ type: 'events', events });
  });

  it('is a window over a pipe, of which a late page gets the present state alone', async () => {
    const { url, stdin } = await startView('percolation', '-', '--window', '10s');
    const early = await listen(url);
    stdin.end('source,target,time\na,b,0\nb,c,5\nc,d,12\n');
    while ((await early()).type !== 'end');
    const { scene } = await (await listen(url))();
    expect(scene.nodes.sort()).toEqual(['b', 'c', 'd']);
  });

  it.each([[[]], [['--window', '1h']]])(
    'is a recording from its first time on, below untimed rows: %j',
    async (flags) => {
      const edges = [1.7e9, 1.8e9].map((time, source) => ({ type: 'addEdge', source, target: 'c', time }));
      const file = scratch('log.ndjson', ndjson({ type: 'setParams', params: { p: 0.9 } }, ...edges));
      const { url } = await startView('percolation', file, ...flags);
      const { scene } = await (await listen(url))();
      expect(scene.recording.rows.map(([time]) => time)).toEqual([1.7e9, 1.7e9, 1.8e9]);
    },
  );

  it('has the evidence of the flags in place of its own, as in the other commands', async () => {
    const file = scratch(
      'log.ndjson',
      ndjson({ type: 'addNode', id: 'a' }, { type: 'observe', id: 'a', evidence: -1 }),
    );
    const { url } = await startView('ising', file, '--evidence', scratch('pins.csv', 'id,spin\na,up\n'));
    expect((await (await listen(url))()).scene.inputs).toEqual([{ type: 'observe', id: 'a', evidence: 1 }]);
  });

  it.each([
    ['a file', [scratch('calls.txt', 'a b\nb a\nb c\na b\n')], ''],
    ['a pipe', ['-'], 'a b\nb a\nb c\na b\n'],
    ['a file and then a pipe', [scratch('calls.txt', 'a b\nb a\n')], 'b c\na b\n'],
    ['a window over a pipe', ['-', '--window', '9s'], 'source,target,time\nb,c,0\na,b,7\nb,a,8\nb,c,8\na,b,10\n'],
  ])('is weighed by the contacts of %s, with --count-contacts', async (_, args, rows) => {
    const { url, stdin } = await startView('ising', ...args, '--count-contacts');
    const early = await listen(url);
    stdin.end(rows);
    while ((await early()).type !== 'end');
    const { params, scene } = await (await listen(url))();
    const graph = new LiveGraph(scene.edges);
    expect([params.weighted, graph.weight('a', 'b'), graph.weight('b', 'c')]).toEqual([true, 3, 1]);
  });

  it('is a matrix with its diagonal, for a weighted spectrum', async () => {
    const { url } = await startView('spectrum', scratch('matrix.txt', 'a a 3\na b 2\n'), '--weighted');
    const { scene } = await (await listen(url))();
    expect(scene).toMatchObject({ edges: [['a', 'b', 2]], inputs: [{ type: 'observe', id: 'a', evidence: 3 }] });
  });

  it('is a UAI model with its own tables', async () => {
    const { url } = await startView('marginals', scratch('model.uai', 'MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 2 3 4\n'));
    const { params } = await (await listen(url))();
    expect(params.edges[0].potential.flat()).toEqual([1, 2, 3, 4]);
  });

  const manyNodes = range(50_001)
    .map((pair) => `${2 * pair} ${2 * pair + 1}\n`)
    .join('');
  const removal = ndjson({ type: 'addEdge', source: 1, target: 2, time: 1 }, { type: 'removeNode', id: 1, time: 2 });
  const contacts = scratch('contacts.csv', 'source,target,time\na,b,0\n');
  const datedTests = scratch('tests.csv', 'id,time,result\na,2024-03-01,positive\n');

  it.each([
    [['nonsense'], 2, 'there is no model'],
    [['ising', '--beta', '0:1:5'], 2, 'not a sweep'],
    [['ising', '--port', '70000'], 2, '--port'],
    [['ising', scratch('missing.txt')], 1, 'missing.txt'],
    [['ising', scratch('large.txt', manyNodes)], 1, 'limit of 100,000 nodes'],
    [['ising', scratch('removal.ndjson', removal), '--window', '5s'], 1, 'leave --window out'],
    [['ising', scratch('removal.ndjson', removal), '--count-contacts'], 1, 'leave --count-contacts out'],
    [['marginals', scratch('model.uai', 'MARKOV\n1\n2\n0\n'), '--count-contacts'], 2, 'goes with --potential'],
    [['epidemic', contacts, '--tests', datedTests], 1, 'write the times of both files in the same way'],
    [['percolation', scratch('signed.txt', 'a b -1\n'), '--weighted'], 1, 'weight is -1'],
  ])('is refused before anything is served: %#', async (args, code, message) => {
    const result = await cli(['view', ...args]);
    expect(result.stderr).toContain(message);
    expect([result.code, result.stdout]).toEqual([code, '']);
  });
});
