import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as cavityflow from '../../src/index.js';
import { decodeSnapshot } from '../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../src/io/snapshot/encode.js';
import { copyOf, distance, expectCloseMarginals, solved } from '../support/compare.js';
import { applyRound, editRounds, observeEvent, paramsEvent } from '../support/edits.js';

const { giantComponent, infer, ising, LiveGraph, nonBacktracking, pairwise, percolation, spectrum } = cavityflow;
const NODES = 11;
const weighted = fc.boolean();
const potential = [
  [1.3, 1, 0.8],
  [1, 1.2, 1],
  [0.9, 1, 1.3],
];

// Parameters under which each model has one fixed point. The block model never has: its groups can swap.
const CASES = [
  [giantComponent(), [2], [paramsEvent({ components: fc.constantFrom('largest', 'all') })]],
  [percolation({ p: 0.7 }), [2, 3, 4], [paramsEvent({ p: fc.constantFrom(0.1, 0.65, 0.9), weighted })]],
  [
    ising({ beta: 0.3, field: 0.2 }),
    [2, 3, 4],
    [
      paramsEvent({ beta: fc.constantFrom(0.1, 0.7), weighted }),
      observeEvent(NODES, fc.constantFrom(1, { field: 0.5 })),
    ],
  ],
  [nonBacktracking(), [2], []],
  [
    spectrum({ x: [-1, 0, 2.5], eta: 0.3 }),
    [2, 3, 4],
    [paramsEvent({ matrix: fc.constantFrom('adjacency', 'laplacian'), x: fc.constantFrom([1], [0, 3]), weighted })],
  ],
  [pairwise({ states: 3, potential }), [2, 3], [observeEvent(NODES, fc.constantFrom(0, 2, [1, 2, 0]))]],
].flatMap(([model, loops, extras]) => loops.map((r) => [model.name, r, model, extras]));

it.each(CASES)(
  '%s at loops %i equals a cold solve through edits and a snapshot',
  async (_name, loops, model, extras) => {
    const options = { loops, tolerance: 1e-8 };
    const rounds = editRounds({ nodeCount: NODES, weight: fc.constantFrom(1, 0.5, 2), extras, maxRounds: 20 });
    for (const edits of fc.sample(rounds, { seed: 7, numRuns: 12 * Number(process.env.CAVITYFLOW_RUNS ?? 1) })) {
      let live = infer(new LiveGraph(), model, options);
      const evidence = new Map();
      for (const [count, round] of edits.entries()) {
        applyRound(live, round, { evidence });
        if (count % 7 === 6) {
          const bytes = await encodeSnapshot(live);
          live.dispose();
          live = (await decodeSnapshot(bytes)).inference;
        }
        expect(live.settle().state).toBe('settled');
        const fresh = solved(copyOf(live.graph), cavityflow[model.name](live.params), options);
        for (const [id, value] of evidence) fresh.observe(id, value);
        fresh.settle();
        expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-5);
        for (const [key, value] of Object.entries(fresh.summary)) {
          if (value !== live.summary[key]) expect(distance(value, live.summary[key]), key).toBeLessThan(1e-4);
        }
      }
    }
  },
);
