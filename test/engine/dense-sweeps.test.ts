import { expect, it } from 'vitest';
import { infer, ising, percolation } from '../../src/index.js';
import { decodeSnapshot } from '../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../src/io/snapshot/encode.js';
import { costOf, expectCloseMarginals, solved } from '../support/compare.js';
import { plainIsing, plainPercolation } from '../support/plain-solvers.js';
import { randomGraph, range, seededRandom } from '../support/random.js';
import { steppedScheduler } from '../support/stepped-scheduler.js';

const NODES = 2500;
const cases = [
  ['percolation', percolation({ p: 0.6, weighted: true, components: 'all' }), plainPercolation, { p: 0.7 }],
  ['Ising', ising({ beta: 0.6, field: 0.1, weighted: true }), plainIsing, { beta: 0.7 }],
];

it.each(cases)('%s loses no edit that lands in the middle of a dense sweep', (_name, model, plain, change) => {
  const scheduler = steppedScheduler();
  const random = seededRandom(3);
  const pick = () => Math.floor(random() * NODES);
  const live = infer(randomGraph(NODES, 4), model, { scheduler, timeSlice: 1, maxLatency: 10 });
  for (const step of range(40)) {
    scheduler.step();
    for (const edit of range(10)) live.graph.addEdge(pick(), edit === 0 ? `new ${step}` : pick(), 0.5 + random());
    live.graph.removeNode(pick());
    if (step === 10) live.setParams(change);
    if (step === 20) live.graph.addEdge(1, 2, 4);
  }
  expect(live.settle().state).toBe('settled');
  expectCloseMarginals(live.marginals(), plain(live.graph, live.params).marginals, 1e-5);
  expect(live.graph.store.links.slotColumns.length).toBe(['weights', 'messages', 'couplings'].length);
});

it.each(cases)('%s takes no more work than a cold solve when every edge is replaced', (_name, model) => {
  const live = solved(randomGraph(NODES, 4), model);
  const before = live.status.messageUpdates;
  for (const [one, other] of live.graph.edges()) live.graph.removeEdge(one, other);
  for (const edge of randomGraph(NODES, 4, 2).edges()) live.graph.addEdge(...edge);
  const fresh = solved(live.graph, model);
  expect(live.settle().messageUpdates - before).toBeLessThanOrEqual(fresh.status.messageUpdates);
  expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-5);
});

it.each(cases)('%s can be saved at any point of a dense sweep, and is not disturbed', async (_name, model, plain) => {
  const scheduler = steppedScheduler();
  const graph = randomGraph(NODES, 4);
  graph.removeNode(7);
  const live = infer(graph, model, { scheduler, timeSlice: 1 });
  const expected = plain(graph, live.params).marginals;
  while (scheduler.tasks.size > 0) {
    scheduler.step();
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    expect(inference.settle().state).toBe('settled');
    expectCloseMarginals(inference.marginals(), expected, 1e-5);
  }
  expect(live.marginals()).toEqual(solved(graph, model).marginals());
});

it.each(cases)('%s settles in the end when each round is given up after a few sweeps', (_name, model, plain) => {
  const expected = plain(randomGraph(NODES, 4), model.params).marginals;
  for (const maxSweeps of [1, 2, 3, 4, 5]) {
    const live = solved(randomGraph(NODES, 4), model, { maxSweeps });
    expect(live.status).toMatchObject({ state: 'unconverged', cause: 'budget' });
    for (let round = 0; round < 60 && live.status.state !== 'settled'; round++) {
      costOf(live, () => [live.graph.addNode('passing'), live.graph.removeNode('passing')]);
    }
    expect(live.status.state).toBe('settled');
    expectCloseMarginals(live.marginals(), expected, 1e-5);
  }
});
