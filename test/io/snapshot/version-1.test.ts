// These files stand for what users have stored. Never write them again: a new format gets a new folder.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { ContactWindow } from '../../../operators/index.js';
import { LiveGraph } from '../../../src/index.js';
import { loadSnapshot } from '../../../src/io/index.js';
import { copyOf, costOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { enumerateIsing } from '../../support/plain-solvers.js';

const folder = fileURLToPath(new URL('../../fixtures/snapshots/v1/', import.meta.url));
const stored = new LiveGraph([
  [1, '01', 2],
  [1, 'é', 1],
  [1, '__proto__', 0.5],
  ['01', 'é', 1],
  ['01', '__proto__', 1],
  ['é', '__proto__', 1],
  ['é', 'leaf', 1],
  ['alone', 'alone'],
]);
const isingEvidence = new Map([
  ['leaf', 1],
  ['later', { field: 0.5 }],
]);

function expectFresh(live, loops) {
  const fresh = solved(copyOf(live.graph), live.model, { loops, tolerance: 1e-9 });
  if (live.model.name === 'ising') for (const [id, evidence] of isingEvidence) fresh.observe(id, evidence);
  fresh.settle();
  expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-6);
}

it.each(readdirSync(folder))('%s opens whole, and follows further edits', async (file) => {
  const { graph, inference, window, extra } = await loadSnapshot(folder + file);
  const loops = file.includes('loops') ? 3 : 2;
  expect([graph.nodes(), graph.edges().sort(), extra]).toEqual([
    stored.nodes(),
    stored.edges().sort(),
    { position: 7 },
  ]);
  expect(ContactWindow.fromState(window).advanceTo(13)).toContainEqual({ type: 'removeNode', id: 'leaf' });
  expect(inference.settle().state).toBe('settled');
  expectFresh(inference, loops);
  costOf(inference, () => graph.addEdge('later', 1));
  expectFresh(inference, loops);
});

it('holds the parameters and evidence that were stored', async () => {
  const { inference } = await loadSnapshot(`${folder}ising-loops.snapshot`);
  inference.settle();
  const exact = enumerateIsing(stored, { beta: 0.4, field: 0.1, weighted: true }, isingEvidence);
  expectCloseMarginals(inference.marginals(), exact.marginals, 1e-7);
});
