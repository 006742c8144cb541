import { describe, expect, it } from 'vitest';
import { LiveGraph } from '../../src/graph/live-graph.js';
import { seededRandom } from '../support/random.js';

const pairKey = (one, other) => JSON.stringify([String(one), String(other)].sort());
const edgeTable = (graph) => new Map(graph.edges().map(([one, other, weight]) => [pairKey(one, other), weight]));

describe('ids', () => {
  it('takes 1 and "1" as one node, and "01" as another', () => {
    const graph = new LiveGraph([
      [1, '01'],
      ['1', 2.5],
      [-0, '-1'],
      [1e9, '1000000000'],
    ]);
    expect(graph.nodes()).toEqual(['1', '01', '2.5', '0', '-1', '1000000000']);
    expect(graph.neighbors(1)).toEqual(['01', '2.5']);
    expect(graph.hasEdge('0', -1)).toBe(true);
  });

  it('treats names from Object.prototype as ordinary', () => {
    const graph = new LiveGraph([['__proto__', 'constructor']]);
    expect(graph.edges()).toEqual([['__proto__', 'constructor', 1]]);
    expect(graph.hasNode('toString')).toBe(false);
  });
});

describe('edits', () => {
  it('sets the weight of an existing edge, and adds only the node of a self-loop', () => {
    const graph = new LiveGraph([
      ['a', 'b', 2],
      ['b', 'a', 3],
      ['c', 'c'],
    ]);
    expect(graph.edges()).toEqual([['a', 'b', 3]]);
    expect([graph.addEdge('b', 'a', 4), graph.addEdge('a', 'b', 4), graph.addEdge('d', 'd')]).toEqual([
      true,
      false,
      true,
    ]);
    expect([graph.nodeCount, graph.edgeCount, graph.weight('a', 'b'), graph.degree('d')]).toEqual([4, 1, 4, 0]);
  });

  it('returns false for removing what is absent', () => {
    const graph = new LiveGraph([['a', 'b']]);
    expect([graph.removeEdge('a', 'z'), graph.removeEdge('a', 'a'), graph.removeNode('z')]).toEqual([
      false,
      false,
      false,
    ]);
  });

  it.each([1, 2, 3])('agrees with a table of pairs, and with a replay of its events (seed %i)', (seed) => {
    const random = seededRandom(seed);
    const pick = () => Math.floor(random() ** 2 * 60);
    const graph = new LiveGraph();
    const replay = new LiveGraph();
    graph.events$.subscribe((event) => replay.apply([event]));
    const expected = new Map();
    for (let step = 0; step < 6000; step++) {
      const [one, other, choice] = [pick(), pick(), random()];
      if (choice < 0.55) {
        const weight = step < 500 ? 1 : step;
        graph.addEdge(one, other, weight);
        if (one !== other) expected.set(pairKey(one, other), weight);
      } else if (choice < 0.98) {
        expect(graph.removeEdge(one, other)).toBe(expected.delete(pairKey(one, other)));
      } else {
        graph.removeNode(one);
        for (let id = 0; id < 60; id++) expected.delete(pairKey(one, id));
      }
      if (step % 200 === 0) expect(edgeTable(graph)).toEqual(expected);
    }
    expect(graph.edgeCount).toBe(expected.size);
    expect(edgeTable(replay)).toEqual(expected);
    expect(replay.nodes().sort()).toEqual(graph.nodes().sort());
  });

  it('shows every subscriber one order when a subscriber edits', () => {
    const graph = new LiveGraph();
    const seen = [];
    graph.events$.subscribe((event) => event.id === 'a' && graph.addNode('echo'));
    graph.events$.subscribe((event) => seen.push(event.id));
    graph.apply([
      { type: 'addNode', id: 'a' },
      { type: 'addNode', id: 'b' },
    ]);
    expect(seen).toEqual(['a', 'b', 'echo']);
  });
});

describe('bad input', () => {
  const good = { type: 'addEdge', source: 'x', target: 'y' };
  it.each([
    [(graph) => graph.addEdge('x', 'y', NaN), /^addEdge: weight is NaN; give a finite number/],
    [(graph) => graph.addEdge('x', 'y', '2'), /weight is "2"/],
    [(graph) => graph.addEdge('x', 'y', 1e200), /weight is 1e\+200/],
    [(graph) => graph.addEdge('x', null), /^addEdge: target is null; give a string or a finite number/],
    [(graph) => graph.addNode(NaN), /^addNode: id is NaN/],
    [(graph) => graph.apply([good, { type: 'addedge' }]), /^apply: events\[1\]: type is "addedge"; give one of/],
    [(graph) => graph.apply([good, { ...good, weight: Infinity }]), /events\[1\]: weight is Infinity/],
    [(graph) => graph.apply([good, { type: 'removeEdge', source: 'a' }]), /target of removeEdge is undefined/],
    [(graph) => graph.apply([good, null]), /events\[1\]: the event is null/],
    [(graph) => graph.apply([good, { type: 'setParams', params: {} }]), /type is "setParams"/],
    [(graph) => graph.apply(good), /^apply: events is .*; give an array/],
  ])('is named and changes nothing: case %#', (edit, message) => {
    const graph = new LiveGraph([['a', 'b']]);
    expect(() => edit(graph)).toThrow(message);
    expect([graph.nodes(), graph.edges()]).toEqual([['a', 'b'], [['a', 'b', 1]]]);
  });

  it('is refused in bulk', () => {
    expect(() => new LiveGraph([['a', 'b'], 'cd'])).toThrow(/^new LiveGraph: edges\[1\]: the edge is "cd"/);
    expect(() => LiveGraph.fromArrays({ ids: [1, '1'], sources: [], targets: [] })).toThrow(/"1" twice/);
    expect(() => LiveGraph.fromArrays({ ids: [1, 2], sources: [0], targets: [2] })).toThrow(/a target is 2/);
    expect(() => LiveGraph.fromArrays({ ids: { length: 2 ** 24 }, sources: [], targets: [] })).toThrow(/at most/);
  });
});
