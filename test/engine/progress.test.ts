import { expect, it } from 'vitest';
import { Progress } from '../../src/engine/progress.js';

it.each([
  ['a steady decay', (epoch) => 0.99 ** epoch, undefined, 0],
  ['a long escape and then a decay', (epoch) => Math.exp(-Math.abs(epoch - 600) / 50), undefined, 0],
  ['a quick oscillation', (epoch) => 1 + (epoch % 2), 'oscillation', 0.9],
  ['a slow oscillation', (epoch) => 1.1 + Math.sin(epoch / 16), 'oscillation', 0.9],
])('judges %s', (_name, residualAt, failure, damping) => {
  const progress = new Progress({ damping: 0, maxSweeps: 10_000 });
  for (let epoch = 0; epoch < 3000 && progress.failure === undefined; epoch++) progress.endEpoch(residualAt(epoch));
  expect([progress.failure, progress.damping]).toEqual([failure, damping]);
});
