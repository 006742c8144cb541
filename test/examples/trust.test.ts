import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { dataFolder, dataPath } from '../support/data.js';
import { range } from '../support/random.js';
import { runScript } from '../support/run-script.js';

it('finds the planted frauds, and scores a newcomer by the closed form', async () => {
  const output = await runScript('examples/trust.ts');
  const [, suspects, caught] = output.match(/(\d+) suspects \(settled\)\n(\d+) of the 200/).map(Number);
  expect(caught).toBeGreaterThan(170);
  expect(suspects - caught).toBeLessThan(25);
  const odds = Math.exp(20 / 6) / 9;
  expect(output).toContain(`newcomer: its risk is ${(odds / (1 + odds)).toFixed(3)}`);
  expect(output).toContain('cleared: its risk is 0.100');
});

it('reads a gzipped file of ratings with times', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'trust-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = range(5).flatMap((at) => [
    `${at},${at + 10},-9,1300000000`,
    `${at + 10},99,1,1300000000`,
    `98,${at},9,1200000000`,
  ]);
  writeFileSync(join(folder, 'ratings.csv.gz'), gzipSync(rows.join('\n')));
  const output = await runScript('examples/trust.ts', join(folder, 'ratings.csv.gz'));
  expect(output).toContain('15 ratings, 12 accounts, 5 suspects (settled)');
});

it.skipIf(!dataFolder)('settles on the Bitcoin Alpha ratings', async () => {
  const output = await runScript('examples/trust.ts', dataPath('networks', 'soc-sign-bitcoinalpha.csv.gz'));
  expect(output).toMatch(/^24186 ratings, 3783 accounts, \d+ suspects \(settled\)/);
});
