import { describe, expect, it } from 'vitest';
import { LiveGraph } from '../../src/index.js';
import { fanOut } from '../../src/view/page/stage/first-places.js';
import { traceRipple } from '../../src/view/page/stage/ripple.js';
import { sampleNetwork } from '../../src/view/sample.js';

describe('a ripple', () => {
  const graph = new LiveGraph([...'abcde'].map((id, at) => [id, 'bcdef'[at]]));

  it('runs outward from the edit, fades with the change, and stops where nothing moved', () => {
    const shifts = new Map(Object.entries({ b: 0.1, c: 0.1, d: 0.01, f: 0.1 }));
    expect(traceRipple(graph, { origins: new Set(['b', 'gone']), shifts })).toEqual({
      origins: ['b'],
      hops: [
        { from: 'b', to: 'c', distance: 0, strength: 1 },
        { from: 'c', to: 'd', distance: 1, strength: expect.closeTo(2 / 3) },
      ],
    });
  });

  it('has no hops if the edit moved nothing', () => {
    expect(traceRipple(graph, { origins: new Set(['b']), shifts: new Map() }).hops).toEqual([]);
  });
});

it('the first layout gives every node a place of its own, in any component', () => {
  const graph = sampleNetwork();
  graph.addEdge('x', 'y');
  graph.addNode('__proto__');
  const places = [...fanOut(graph).values()];
  expect(places.every(({ x, y }) => Number.isFinite(x + y))).toBe(true);
  expect(new Set(places.map(({ x, y }) => `${x} ${y}`)).size).toBe(graph.nodeCount);
});
