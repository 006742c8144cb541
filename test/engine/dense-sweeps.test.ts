import { expect, it } from 'vitest';
import { infer, ising, percolation } from '../../src/index.js';
import { expectCloseMarginals, solved } from '../support/compare.js';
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
