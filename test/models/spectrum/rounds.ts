import fc from 'fast-check';
import { expect } from 'vitest';
import { LiveGraph, spectrum } from '../../../src/index.js';
import { copyOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { applyRound, checkProperty, editRounds, observeEvent, paramsEvent } from '../../support/edits.js';
import { grid } from './dense.js';

export const x = grid(-3, 3, 7);

export const rounds = editRounds({
  nodeCount: 12,
  maxRounds: 24,
  weight: fc.constantFrom(1, 1, 0, -1.5, 0.3, 2),
  extras: [
    paramsEvent({
      x: fc.constantFrom(x, grid(-1, 5, 7), [0], [1, -1, 1]),
      eta: fc.constantFrom(0.05, 0.3),
      matrix: fc.constantFrom('adjacency', 'laplacian'),
      weighted: fc.boolean(),
    }),
    observeEvent(12, fc.constantFrom(0, 1, -0.7)),
  ],
});

export function checkLiveEqualsFresh(runs, { loops = 2, damping = 0 }) {
  checkProperty(rounds, runs, (edits) => {
    const live = solved(new LiveGraph(), spectrum({ x, eta: 0.1 }), { loops, damping });
    const evidence = new Map();
    for (const round of edits) {
      applyRound(live, round, { evidence });
      expect(live.settle().state).toBe('settled');
      const fresh = solved(copyOf(live.graph), spectrum(live.params), { loops, tolerance: 1e-10 });
      for (const [id, diagonal] of evidence) fresh.observe(id, { diagonal });
      fresh.settle();
      expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-4);
    }
  });
}
