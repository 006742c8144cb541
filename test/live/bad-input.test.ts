import { expect, it } from 'vitest';
import { giantComponent, infer, ising, LiveGraph, percolation } from '../../src/index.js';
import { solved } from '../support/compare.js';
import { clique } from '../support/shapes.js';

const good = [
  { type: 'addEdge', source: 'a', target: 'z' },
  { type: 'setParams', params: { p: 0.1 } },
];

it.each([
  [(live) => live.setParams({ p: 2 }), /^setParams: p is 2; give a finite number from 0 to 1\.$/],
  [(live) => live.setParams((draft) => void (draft.p = NaN)), /^setParams: p is NaN/],
  [(live) => live.setParams({ q: 1 }), /unknown key "q"; use p, weighted, components/],
  [(live) => live.setParams(0.5), /the change is 0.5; give an object/],
  [(live) => live.graph.addEdge('a', 'z', NaN), /^addEdge: weight is NaN/],
  [(live) => live.observe('a', 1), /^observe: evidence is 1, but percolation takes none/],
  [(live) => live.marginal$({}), /^marginal\$: id is {}/],
  [(live) => live.marginals$('ab'), /^marginals\$: ids is "ab"; give an array/],
  [(live) => live.apply([...good, { type: 'addEdge', source: 'a' }]), /^apply: events\[2\]: target of addEdge/],
  [(live) => live.apply([...good, { type: 'setParams', params: { p: -1 } }]), /^apply: events\[2\]: p is -1/],
  [
    (live) =>
      live.apply([
        { ...good[0], weight: -1 },
        { type: 'setParams', params: { weighted: true } },
      ]),
    /^apply: weight is -1/,
  ],
])('names bad input and changes nothing: case %#', (call, message) => {
  const live = solved(new LiveGraph(clique([...'abcd'])), percolation({ p: 0.8 }));
  const state = () => [live.graph.edges(), live.marginals(), live.params, live.version];
  const before = state();
  expect(() => call(live)).toThrow(message);
  live.settle();
  expect(state()).toEqual(before);
});

it.each([
  [() => percolation({ p: 2 }), /^percolation: p is 2/],
  [() => percolation(), /^percolation: params is undefined; give an object/],
  [() => ising({ beta: -1 }), /^ising: beta is -1; give a finite number of at least 0/],
  [() => ising({ beta: 1, field: '1' }), /^ising: field is "1"/],
  [() => infer(new LiveGraph(), ising({ beta: 1 })).observe('a', 0), /^observe: evidence is 0; give 1 or -1/],
  [() => infer([], giantComponent()), /^infer: graph is \[\]; give a LiveGraph/],
  [() => infer(new LiveGraph(), giantComponent), /^infer: model is a function; give a model/],
  [() => infer(new LiveGraph(), giantComponent(), { tolerance: 0 }), /^infer: tolerance is 0/],
  [() => infer(new LiveGraph(), giantComponent(), { tol: 1 }), /unknown key "tol"/],
  [() => infer(new LiveGraph(), giantComponent(), { loops: 3 }), /giantComponent has no loop correction/],
  [() => infer(new LiveGraph(), giantComponent(), { scheduler: 1 }), /give an RxJS scheduler/],
])('refuses a bad model or option: case %#', (call, message) => {
  expect(call).toThrow(message);
});

it('refuses an edit that would outgrow a model, but not one that adds nothing', () => {
  const checkSize = (call, { edges }) => {
    if (edges > 3) throw new RangeError(`${call}: ${edges} edges`);
  };
  const { graph } = solved(new LiveGraph(clique([...'abc'])), { ...giantComponent(), checkSize });
  expect(() => graph.addEdge('a', 'z')).toThrow('addEdge: 4 edges');
  expect([graph.addEdge('a', 'b', 2), graph.nodeCount]).toEqual([true, 3]);
});
