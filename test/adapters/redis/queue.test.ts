// Workers need a script that Node can run, so these tests use the build. `npm test` makes it.
import { describe, expect, onTestFinished } from 'vitest';
import { parallelSpectrum, parallelSweep, serveJobs } from '../../../dist/src/adapters/redis/index.js';
import { fetchShipment, openRun } from '../../../dist/src/adapters/redis/queue/store.js';
import { ising, LiveGraph, spectrum } from '../../../dist/src/index.js';
import { randomGraph, range } from '../../support/random.js';
import { itWithRedis, until } from '../../support/redis-server.js';

const graph = new LiveGraph(randomGraph(60, 4).edges());
const model = spectrum({ x: [-1, 0, 0.5, 1, 2], eta: 0.2 });
const split = { pointsPerJob: 1, marginals: true };

function startWorker(url) {
  const [notes, stop] = [[], new AbortController()];
  const served = serveJobs(url, { threads: 1, signal: stop.signal, onNote: (note) => notes.push(note) });
  onTestFinished(() => (stop.abort(), served));
  return notes;
}

function submit(redis, options = {}, submitted = model) {
  const notes = [];
  return {
    notes,
    result: parallelSpectrum(graph, submitted, { ...split, redis, onNote: (note) => notes.push(note), ...options }),
  };
}

/** What belongs to a run: its graph, its replies and its jobs. */
async function runKeys({ client }) {
  return (await client.keys('*')).filter((key) => /:graph:|:run:|:jobs:[\da-f]{8}-/.test(key));
}

describe('jobs on Redis', () => {
  itWithRedis('wait for a worker and say so, share one copy of the graph, and leave nothing behind', async (server) => {
    const elsewhere = startWorker(`${server.url}/1`);
    await until(() => elsewhere.length > 0);
    const progress = [];
    const runs = [submit(server.url, { onProgress: (each) => progress.push(each) }), submit(server.url)];
    await until(() => runs.every(({ notes }) => notes.length > 0));
    expect(runs[0].notes).toEqual([expect.stringMatching(/no worker is listening; waiting with 4 jobs/)]);
    const stored = (await runKeys(server)).filter((key) => !key.includes(':jobs:'));
    expect(stored.filter((key) => /:graph:\w+$/.test(key))).toHaveLength(1);
    for (const key of stored) expect(await server.client.ttl(key)).toBeGreaterThan(0);

    startWorker(server.url);
    const local = await parallelSpectrum(graph, model, { ...split, threads: 1 });
    for (const { result } of runs) expect(await result).toEqual(local);
    expect(progress.at(-1)).toMatchObject({ done: 5, total: 5 });
    expect((await runKeys(server)).filter((key) => !key.includes(':jobs:'))).toEqual([]);
    await until(async () => (await runKeys(server)).length === 0);
  });

  itWithRedis('give the local sweep, with its infinities', async (server) => {
    startWorker(server.url);
    const run = (where) =>
      parallelSweep(graph, ising({ beta: 0 }), 'beta', [0, 0.2, 0.6], {
        pointsPerJob: 2,
        maxSweeps: Infinity,
        evidence: [[1, -1]],
        ...where,
      });
    const points = await run({ redis: server.url, onNote: () => {} });
    expect(points).toEqual(await run({ threads: 1 }));
    expect(points[0].summary.freeEnergy).toBe(-Infinity);
  });

  itWithRedis('are withdrawn on abort, also from a worker that has begun', async (server) => {
    const [worker, stop] = [startWorker(server.url), new AbortController()];
    // Each of the two jobs would take many minutes.
    const [large, betas] = [new LiveGraph(randomGraph(20_000, 4).edges()), range(40_000).map((at) => (at % 2) / 2)];
    const options = { redis: server.url, pointsPerJob: 20_000, signal: stop.signal, onNote: () => {} };
    const result = parallelSweep(large, ising({ beta: 0, field: 0.1 }), 'beta', betas, options);
    await until(() => /started/.test(worker.join()));
    stop.abort(new Error('enough'));
    await expect(result).rejects.toThrow('enough');
    await until(async () => (await runKeys(server)).length === 0);
    expect(worker.at(-1)).toMatch(/dropped/);
    expect((await submit(server.url).result).status.state).toBe('settled');
  });

  itWithRedis('are sent again if the server restarts and has lost them', async (server) => {
    const { notes, result } = submit(server.url);
    await until(() => notes.length > 0);
    await server.kill();
    await server.revive();
    startWorker(server.url);
    expect(await result).toEqual(await parallelSpectrum(graph, model, { ...split, threads: 1 }));
    expect(notes.join()).toMatch(/has lost this run; sending 4 jobs again/);
  });

  itWithRedis('find a worker that was idle while the server restarted', async (server) => {
    const worker = startWorker(server.url);
    await until(() => worker.length > 0);
    await server.kill();
    await server.revive();
    expect((await submit(server.url).result).status.state).toBe('settled');
  });

  itWithRedis('fail with the reason that the worker gives', async (server) => {
    const { notes, result } = submit(server.url);
    await until(() => notes.length > 0);
    const chunks = (await runKeys(server)).find((key) => /:graph:\w+$/.test(key));
    await server.client.hset(chunks, 0, 'damaged');
    startWorker(server.url);
    await expect(result).rejects.toThrow(/a job failed: the shipped graph/);
    await until(async () => (await runKeys(server)).length === 0);
  });

  itWithRedis('carry a graph of several chunks', async ({ client }) => {
    const bytes = new Uint8Array(Uint32Array.from({ length: 2.5e6 }, (_, at) => at).buffer);
    const run = { run: 'one', graph: 'large' };
    await openRun(client, run, { key: 'large', bytes });
    expect(Buffer.compare((await fetchShipment(client, run)).bytes, bytes)).toBe(0);
  });
});
