import { VirtualTimeScheduler } from 'rxjs';
import { afterEach, expect, it, vi } from 'vitest';
import { infer, ising, LiveGraph, percolation } from '../../src/index.js';
import { costOf, record, solved } from '../support/compare.js';
import { randomGraph, range, seededRandom } from '../support/random.js';
import { clique } from '../support/shapes.js';
import { steppedScheduler } from '../support/stepped-scheduler.js';

afterEach(() => vi.useRealTimers());

it('makes one round of the edits in one tick, and then holds no timer', () => {
  vi.useFakeTimers();
  const live = infer(new LiveGraph(), percolation({ p: 0.8 }));
  const updates = record(live.updates$);
  for (const edge of clique(range(5))) live.graph.addEdge(...edge);
  expect([updates.length, live.status.state]).toEqual([0, 'running']);
  vi.runOnlyPendingTimers();
  expect([updates.length, live.status.state, vi.getTimerCount()]).toEqual([1, 'settled', 0]);
  costOf(live, () => live.graph.removeNode(0));
  expect(vi.getTimerCount()).toBe(0);
});

it('runs on an RxJS scheduler', () => {
  const scheduler = new VirtualTimeScheduler();
  const live = infer(randomGraph(100, 4), percolation({ p: 0.8 }), { scheduler });
  scheduler.flush();
  expect([live.status.state, scheduler.actions.length]).toEqual(['settled', 0]);
});

it('publishes within the latency budget under a feed that never pauses', () => {
  const scheduler = steppedScheduler();
  const live = infer(randomGraph(3000, 6), ising({ beta: 0.2 }), { scheduler, timeSlice: 4, maxLatency: 60 });
  const times = [0];
  live.updates$.subscribe(({ status }) => times.push(status.state === 'running' ? scheduler.now() : NaN));
  for (let step = 0; times.at(-1) < 1000 && step < 1000; step++) {
    live.setParams({ field: 0.1 + (step % 2) });
    scheduler.step();
  }
  expect(times.length).toBeGreaterThan(15);
  expect(Math.max(...times.slice(1).map((time, at) => time - times[at]))).toBeLessThanOrEqual(60);
  expect(live.marginals().size).toBe(3000);
});

it('still publishes when edits touch more in each slice than a slice can measure', () => {
  const scheduler = steppedScheduler();
  const live = infer(randomGraph(10_000, 6), ising({ beta: 0.2 }), { scheduler, timeSlice: 2, maxLatency: 20 });
  for (let step = 0; step < 200; step++) {
    live.setParams({ field: 0.1 + (step % 2) });
    scheduler.step();
  }
  expect(live.version).toBeGreaterThan(4);
});

it('gives the same numbers however the work is sliced', () => {
  const results = [Infinity, 3].map((maxLatency) => {
    const scheduler = steppedScheduler();
    const random = seededRandom(1);
    const live = infer(randomGraph(5000, 4), ising({ beta: 0.45 }), { scheduler, timeSlice: maxLatency, maxLatency });
    for (let round = 0; round < 5; round++) {
      for (let edit = 0; edit < 20; edit++) live.graph.addEdge(round * 20 + edit, Math.floor(random() * 5000));
      while (scheduler.tasks.size > 0) scheduler.step();
    }
    return { version: live.version, numbers: [[...live.marginals().values()], live.summary, live.status] };
  });
  expect(results[1].version).toBeGreaterThan(results[0].version);
  expect(results[1].numbers).toEqual(results[0].numbers);
});

it('says unconverged when the work budget runs out, and goes on after the next edit', () => {
  const live = solved(randomGraph(2000, 4), percolation({ p: 0.3 }), { maxSweeps: 10 });
  expect(live.status).toMatchObject({ state: 'unconverged', cause: 'budget' });
  expect(live.status.residual).toBeGreaterThan(1e-6);
  for (const id of range(10)) costOf(live, () => live.graph.addNode(`new ${id}`));
  expect(live.status.state).toBe('settled');
});
