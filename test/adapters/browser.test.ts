import { beforeAll, describe, expect, it } from 'vitest';
import { LiveGraph } from '../../src/index.js';
import { bundle } from '../support/bundle.js';
import { itInChromium, serve } from '../support/chromium.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { range } from '../support/random.js';
import { clique } from '../support/shapes.js';

const edges = clique(range(5));
const expected = plainPercolation(new LiveGraph(edges), { p: 0.5 }).marginals.get('0');

let files;
beforeAll(async () => {
  files = {
    '/': '<script type="module">import * as library from "/library.js"; window.library = library;</script>',
    '/library.js': await bundle(`
      export * from './src/index.js';
      export * from './operators/index.js';
      export * from './src/adapters/worker/index.js';
      export { lastValueFrom } from 'rxjs';
    `),
    '/thread.js': await bundle(`import { serveInference } from './src/adapters/worker/index.js'; serveInference();`),
  };
});

describe('in a browser', () => {
  it('the core needs no package but rxjs, immer and fastpriorityqueue, and nothing of Node', async () => {
    const code = await bundle(`export * from './src/index.js'; export * from './operators/index.js';`, {
      packages: 'external',
      minify: true,
    });
    const imported = new Set([...code.matchAll(/\bfrom"([\w@:/.-]+)"/g)].map(([, name]) => name));
    expect(imported).toEqual(new Set(['rxjs', 'immer', 'fastpriorityqueue']));
    expect(code).not.toMatch(/\b(process\.|Buffer\.|require\()/);
  });

  itInChromium('the core follows a web stream through a window', async ({ page, errors }) => {
    await page.goto(await serve(files));
    const marginal = await page.evaluate(async (pairs) => {
      const { lastValueFrom, paced, percolation, propagate, slidingWindow } = window.library;
      const contacts = new ReadableStream({
        start(controller) {
          pairs.forEach(([source, target], time) => controller.enqueue({ source, target, time }));
          controller.close();
        },
      });
      const events = paced(contacts, { timeSlice: 1e-6 }).pipe(slidingWindow({ duration: 100 }));
      return (await lastValueFrom(events.pipe(propagate(percolation({ p: 0.5 }))))).changed.get('0');
    }, edges);
    expect(marginal).toBeCloseTo(expected, 4);
    expect(errors).toEqual([]);
  });

  itInChromium('the engine runs in a Web Worker', async ({ page, errors }) => {
    await page.goto(await serve(files));
    const marginal = await page.evaluate(async (pairs) => {
      const { inferInWorker, LiveGraph, percolation } = window.library;
      const live = inferInWorker(new LiveGraph(pairs.slice(1)), percolation({ p: 0.9 }));
      let latest;
      live.marginal$(0).subscribe((value) => (latest = value));
      await live.settled();
      live.graph.addEdge(...pairs[0]);
      live.setParams({ p: 0.5 });
      await live.settled();
      return latest;
    }, edges);
    expect(marginal).toBeCloseTo(expected, 4);
    expect(page.workers()).toHaveLength(1);
    expect(errors).toEqual([]);
  });

  itInChromium('a worker that is terminated, or never loads, gives an error', async ({ page }) => {
    await page.goto(await serve(files));
    const messages = await page.evaluate(() => {
      const { giantComponent, inferInWorker, LiveGraph } = window.library;
      const deathOf = async (script) => {
        const worker = new Worker(script, { type: 'module' });
        const live = inferInWorker(new LiveGraph([['a', 'b']]), giantComponent(), { worker });
        await live.settled();
        worker.terminate();
        await live.settled();
      };
      return Promise.all(['/thread.js', '/absent.js'].map((script) => deathOf(script).catch((error) => error.message)));
    });
    expect(messages).toEqual([
      'inferInWorker: the worker failed: it was terminated.',
      'inferInWorker: the worker failed: its script did not load.',
    ]);
  });
});
