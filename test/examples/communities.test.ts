import { expect, it } from 'vitest';
import { runScript } from '../support/run-script.js';

it('communities follows a split without renaming the other team, and takes names from known members', async () => {
  const lines = (await runScript('examples/communities.ts')).trim().split('\n');
  const [first, split, known] = lines.map((line) => line.match(/\b\d\b/g).map(Number));
  expect(first).toEqual([2, 1, 0, 0]);
  expect([split.slice(0, 2), split.slice(2).sort()]).toEqual([
    [3, 1],
    [0, 2],
  ]);
  expect(known).toEqual([3, 0, 1, 2]);
});
