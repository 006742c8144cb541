import { PassThrough, Readable } from 'node:stream';
import { from, NEVER, observable, Subject, take, throwError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { paced } from '../../operators/index.js';
import { giantComponent, infer, LiveGraph, percolation } from '../../src/index.js';
import { expectCloseMarginals, record } from '../support/compare.js';
import { additions } from '../support/fold.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { randomGraph, range } from '../support/random.js';

const edge = (source, target) => ({ type: 'addEdge', source, target });
const start = (options = {}) => infer(new LiveGraph(), percolation({ p: 0.6 }), options);

async function* asyncOf(items) {
  yield* items;
}

const PULLED = {
  'an iterable': (items) => items,
  'an async generator': asyncOf,
  'a Node stream': (items) => Readable.from(items),
  'a web stream': (items) => ReadableStream.from(items),
  'a paced Observable': (items) => paced(asyncOf(items)),
};
const SOURCES = {
  ...PULLED,
  'an Observable': (items) => from(items),
  'an Observable of another library': (items) => ({ [observable]: () => from(items) }),
};

/** Never waits and never ends. `closed` resolves when its reader lets go. */
function endless(eventAt = (step) => edge(step % 50, (step * 7) % 51)) {
  const source = { pulled: 0 };
  source.closed = new Promise((resolve) => {
    source.items = (function* () {
      try {
        for (;;) yield eventAt(source.pulled++);
      } finally {
        resolve();
      }
    })();
  });
  return source;
}

describe.each(Object.entries(SOURCES))('a feed from %s', (_name, sourceOf) => {
  it('resolves with the last round settled, equal to a plain solve', async () => {
    const graph = new LiveGraph(randomGraph(100, 5).edges());
    const [first, ...rest] = additions(graph);
    const live = start();
    const status = await live.feed(sourceOf([...rest, [first, { type: 'setParams', params: { p: 0.7 } }]]));
    expect(status.state).toBe('settled');
    expectCloseMarginals(live.marginals(), plainPercolation(graph, { p: 0.7 }).marginals, 1e-4);
  });

  it('ends at a bad event with its position, keeps what came before, and closes the source', async () => {
    const live = start();
    const source = endless((step) => (step === 3 ? { type: 'addEdge', source: 'x' } : edge(step, step + 1)));
    await expect(live.feed(sourceOf(source.items))).rejects.toMatchObject({
      position: 3,
      item: { source: 'x' },
      message: expect.stringMatching(/^feed: at position 3: target of addEdge is undefined/),
    });
    await source.closed;
    expect(live.graph.edgeCount).toBe(3);
  });

  it('hands bad events to onError, and goes on', async () => {
    const live = start();
    const positions = [];
    const onError = ({ position }) => positions.push(position);
    await live.feed(sourceOf(['nonsense', edge(1, 2), [edge(2, 3), 7], edge(3, 4)]), { onError });
    expect(positions).toEqual([0, 2]);
    expect(live.graph.edgeCount).toBe(2);
  });
});

describe.each(Object.entries(PULLED))('a feed from %s that never pauses', (_name, sourceOf) => {
  it('lets rounds publish, pulls no further than it applies, and stops on abort', async () => {
    const live = start();
    const source = endless((step) => ({ type: 'addNode', id: step }));
    const aborter = new AbortController();
    const leads = [];
    live.updates$.pipe(take(3)).subscribe({
      next: () => leads.push(source.pulled - live.graph.nodeCount),
      complete: () => aborter.abort('enough'),
    });
    await expect(live.feed(sourceOf(source.items), { signal: aborter.signal })).rejects.toBe('enough');
    await source.closed;
    // A Node stream reads this many objects ahead by itself.
    expect(Math.max(...leads)).toBeLessThanOrEqual(17);
  });

  it('ends when the inference is disposed', async () => {
    const live = start();
    const source = endless();
    live.updates$.subscribe(() => live.graph.nodeCount > 0 && live.dispose());
    await Promise.all([live.feed(sourceOf(source.items)), source.closed]);
    expect(live.graph.followers.size).toBe(0);
  });
});

describe('a feed', () => {
  it('makes one round of a burst from a source that cannot pause', async () => {
    const live = infer(new LiveGraph(), giantComponent(), { maxLatency: Infinity });
    const updates = record(live.updates$);
    const source = new Subject();
    const done = live.feed(source);
    for (const id of range(5000)) source.next(edge(id, id + 1));
    source.complete();
    await done;
    expect(updates.map(({ changed }) => changed.size)).toEqual([5001]);
  });

  it('aborts while its source is silent, and closes it', async () => {
    const cancel = vi.fn();
    const [node, web, subject] = [new PassThrough({ objectMode: true }), new ReadableStream({ cancel }), new Subject()];
    const stuck = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => undefined) }) };
    const aborter = new AbortController();
    const feeds = [node, web, subject, stuck].map((source) => start().feed(source, { signal: aborter.signal }));
    aborter.abort();
    for (const { reason } of await Promise.allSettled(feeds)) expect(reason.name).toBe('AbortError');
    expect([node.destroyed, cancel.mock.calls.length, web.locked, subject.observed]).toEqual([true, 1, false, false]);
  });

  it('closes a generator that aborts its own feed', async () => {
    const aborter = new AbortController();
    const source = endless((step) => (step === 2 && aborter.abort('stop'), edge(step, step + 1)));
    const live = start();
    await expect(live.feed(source.items, { signal: aborter.signal })).rejects.toBe('stop');
    await source.closed;
    expect(live.graph.edgeCount).toBe(2);
  });

  it('does not touch its source if it is aborted or disposed already', async () => {
    const source = endless();
    const live = start();
    await expect(live.feed(source.items, { signal: AbortSignal.abort('early') })).rejects.toBe('early');
    live.dispose();
    await expect(live.feed(source.items)).rejects.toThrow(/^feed: this inference is disposed/);
    expect(source.pulled).toBe(0);
  });

  it('rejects with the error of its source', async () => {
    const error = new Error('lost');
    const failing = [
      throwError(() => error),
      new ReadableStream({ pull: (controller) => controller.error(error) }),
      new Readable({ objectMode: true, read: () => failing[2].destroy(error) }),
    ];
    for (const source of failing) await expect(start().feed(source)).rejects.toBe(error);
  });

  it.each([
    ['events.ndjson', {}, /^feed: source is "events.ndjson"/],
    [Readable.from([Buffer.from('{}')]), {}, /the source gives bytes; parse them/],
    [NEVER, { signal: new AbortController() }, /give the signal of an AbortController/],
    [NEVER, { onerror: () => undefined }, /unknown key "onerror"/],
  ])('refuses bad arguments (%#)', async (source, options, message) => {
    await expect(start().feed(source, options)).rejects.toThrow(message);
  });
});
