import fc from 'fast-check';
import { clique, ring } from '../../support/shapes.js';

/** Graphs on the ids 0 to 8. None has a primitive cycle longer than its `loops`, even once edges are taken away. */
export const BLOCK_TREES = [
  ['triangles', 3, [...ring([0, 4, 2]), ...ring([2, 1, 7]), ...ring([2, 5, 3]), [3, 6], [4, 8]]],
  ['squares', 4, [...ring([0, 4, 2, 6]), ...ring([2, 1, 7, 3]), [3, 5], [2, 8]]],
  ['K4s', 4, [...clique([0, 4, 2, 6]), ...clique([2, 1, 7, 3]), ...ring([3, 5, 8])]],
  ['a K5 and a pentagon', 5, [...clique([0, 4, 2, 6, 8]), ...ring([2, 1, 7, 3, 5])]],
];

/** Rounds for `applyRound` that add, reweigh and remove these edges, among the `extras`. */
export function blockEdits(edges, weight, extras) {
  const ends = fc.constantFrom(...edges);
  const event = fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .tuple(ends, weight)
        .map(([[source, target], w]) => ({ type: 'addEdge', source, target, weight: w })),
    },
    ends.map(([source, target]) => ({ type: 'removeEdge', source, target })),
    fc.record({ type: fc.constantFrom('addNode', 'addNode', 'removeNode'), id: fc.nat(8) }),
    ...extras,
  );
  return fc.array(fc.array(event, { minLength: 1, maxLength: 3 }), { maxLength: 15, size: 'max' });
}
