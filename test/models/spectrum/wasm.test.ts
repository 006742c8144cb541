import { afterEach, describe, expect, it, vi } from 'vitest';
import { infer, LiveGraph, spectrum } from '../../../src/index.js';
import { SelfEnergy } from '../../../src/models/spectrum/loops/self-energy.js';
import { PlainSpectrumKernel } from '../../../src/models/spectrum/plain-kernel.js';
import { copyOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { graphWithHubs, randomGraph, range, seededRandom } from '../../support/random.js';
import { clique, path } from '../../support/shapes.js';
import { stateOf } from '../../support/state.js';
import { restored } from '../../support/turns.js';
import { obstacles, withoutWasm, withWasm } from '../../support/wasm.js';
import { denseSpectrum, grid } from './dense.js';

const x = grid(-3, 3, 33);
const model = spectrum({ x, eta: 0.2 });

/** Hubs, a clique, dangling trees, a lone node and a gap in the indices, with weights of both signs. */
function mixedGraph() {
  const random = seededRandom(3);
  const edges = [...graphWithHubs(90, 2).edges(), ...clique(range(9)), ...path([5, 'a', 'b', 'c']), ['b', 'd']];
  const graph = new LiveGraph([...edges, ['e', 'f']].map(([one, other]) => [one, other, 2 * random() - 0.7]));
  graph.addNode('lone');
  graph.removeNode(40);
  return graph;
}

function inJavaScript(live, options = {}) {
  const solve = () => solved(copyOf(live.graph), spectrum(live.params), { ...options, tolerance: 1e-9 });
  return withoutWasm('out of memory', solve).marginals();
}

afterEach(() => vi.restoreAllMocks());

describe.each([2, 3, 4])('the spectrum in WebAssembly, with loops %i', (loops) => {
  it.each([
    ['the adjacency matrix', {}, {}],
    ['a weighted Laplacian', { matrix: 'laplacian', weighted: true }, {}],
    ['weights and repeated points', { x: [...x, 1, 1, 0.123], weighted: true }, {}],
    ['damping', {}, { damping: 0.3 }],
  ])('equals JavaScript on %s', (_name, params, options) => {
    const solve = () => solved(mixedGraph(), spectrum({ ...model.params, ...params }), { loops, ...options });
    const live = withWasm(solve);
    expect(live.status.state).toBe('settled');
    expectCloseMarginals(live.marginals(), inJavaScript(live, { loops }), 1e-5);
  });

  it.each(obstacles)('gives the same when WebAssembly is %s', (obstacle) => {
    const solve = () => solved(mixedGraph(), model, { loops }).marginals();
    expectCloseMarginals(withWasm(solve), withoutWasm(obstacle, solve), 1e-5);
  });
});

describe.each([2, 3])('a live spectrum in WebAssembly, with loops %i', (loops) => {
  function grow(graph, round) {
    for (const [one, other] of clique([0, 1, ...range(8).map((at) => `${round}.${at}`)])) graph.addEdge(one, other);
    for (const leaf of range(40)) graph.addEdge(2, `${round}:${leaf}`);
    graph.removeNode(10 + round);
  }

  it('follows edits that move its arrays, also when the memory runs out on the way', () => {
    const live = withWasm(() => solved(mixedGraph(), model, { loops }));
    for (const round of range(3)) {
      grow(live.graph, round);
      if (round === 2) live.setParams({ eta: 0.3, x: grid(-2, 4, 33) });
      const status = round === 1 ? withoutWasm('out of memory', () => live.settle()) : withWasm(() => live.settle());
      expect(status.state).toBe('settled');
      expectCloseMarginals(live.marginals(), inJavaScript(live, { loops }), 1e-5);
    }
  });

  it.each([1, 3, 9, 27])('takes a trial, a snapshot and an edit after %i pieces of a cold solve', async (pieces) => {
    const [live, untried] = range(2).map(() => infer(mixedGraph(), model, { loops }));
    for (const each of [live, untried]) range(pieces).forEach(() => each.engine('test').advance());
    live.whatIf([{ type: 'removeNode', id: 0 }]);
    const copy = await restored(live);
    for (const each of [live, untried, copy]) {
      grow(each.graph, 0);
      each.settle();
    }
    const expected = inJavaScript(live, { loops });
    for (const each of [live, untried, copy]) expectCloseMarginals(each.marginals(), expected, 1e-5);
  });
});

describe('the block solver', () => {
  // The kernel would mend wrong messages unseen, so these count how much is left for it to do.
  function visitsPerNode(graph, work) {
    const update = vi.spyOn(PlainSpectrumKernel.prototype, 'update');
    withWasm(work);
    const { length } = update.mock.calls;
    update.mockRestore();
    return length / graph.nodeCount;
  }

  it.each([
    ['two points to a block', mixedGraph, { x, eta: 0.2, matrix: 'laplacian', weighted: true }],
    ['four points to a block', () => randomGraph(40_000, 3.5), { x: [0.3, 1, 2, 3, 5], eta: 1 }],
  ])('leaves the kernel one sweep to do, cold and warm, with %s', (_name, makeGraph, params) => {
    const live = infer(makeGraph(), spectrum(params));
    expect(visitsPerNode(live.graph, () => live.settle())).toBeLessThan(1.2);
    live.setParams({ eta: 1.1 * params.eta });
    expect(visitsPerNode(live.graph, () => live.settle())).toBeLessThan(1.2);
  });

  it('settles a deep tree in one pass in and one out, and exactly', () => {
    const graph = new LiveGraph(range(130).map((node) => [node + 1, node - (node % 3)]));
    const live = withWasm(() => solved(graph, spectrum({ x, eta: 0.01 })));
    expect(live.status.messageUpdates).toBeLessThan(3.1 * 2 * graph.edgeCount);
    expectCloseMarginals(live.marginals(), denseSpectrum(graph, live.params).marginals, 1e-8);
  });

  it('takes over an edit that reaches everything, and a trial of one leaves no trace', () => {
    const live = solved(randomGraph(150, 3), spectrum({ x, eta: 0.03 }));
    const events = range(5).map((at) => ({ type: 'addEdge', source: at, target: 100 + at }));
    const before = stateOf(live.engine('test'));
    const outcome = withWasm(() => live.whatIf(events));
    expect(stateOf(live.engine('test'))).toEqual(before);
    for (const { source, target } of events) live.graph.addEdge(source, target);
    withWasm(() => live.settle());
    expect(live.summary).toEqual(outcome.summary);
    expectCloseMarginals(live.marginals(), inJavaScript(live), 1e-4);
  });

  it('does not solve a settled snapshot again', async () => {
    const live = solved(mixedGraph(), model);
    const copy = await restored(live);
    expect(copy.settle().messageUpdates).toBeLessThanOrEqual(live.status.messageUpdates);
    expect(copy.marginals()).toEqual(live.marginals());
  });
});

describe('with loops', () => {
  it('is exact on a tree of cliques, and leaves nothing to JavaScript', () => {
    const sumWhole = vi.spyOn(SelfEnergy.prototype, 'sumWhole');
    const graph = new LiveGraph([0, 7, 14, 21, 28].flatMap((first) => clique(range(8).map((at) => first + at))));
    const live = withWasm(() => solved(graph, model, { loops: 3, tolerance: 1e-11 }));
    expectCloseMarginals(live.marginals(), denseSpectrum(graph, live.params).marginals, 1e-8);
    expect(sumWhole).not.toHaveBeenCalled();
  });
});

it.each([2, 3])('stays finite in WebAssembly at the limits of its inputs, with loops %i', (loops) => {
  for (const eta of [1e-30, 1e30]) {
    const graph = new LiveGraph([...clique(range(20), 1e30), [0, 'a', 1e-300], ['a', 'b', -1e30], [1, 'c', 0]]);
    const params = { x: [1e30, ...grid(0, eta / 2, 30)], eta, weighted: true };
    const live = withWasm(() => solved(graph, spectrum(params), { loops, maxSweeps: 20 }));
    expect([...live.marginals().values()].flat().every((value) => value >= 0 && value < Infinity)).toBe(true);
    expect(live.status.residual).toBeLessThan(Infinity);
  }
});
