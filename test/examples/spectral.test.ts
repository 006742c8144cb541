import { expect, it } from 'vitest';
import { distance } from '../support/compare.js';
import { runScript } from '../support/run-script.js';

it('epidemic-threshold takes the cliques apart, with the threshold 1 / (size − 2) of the largest', async () => {
  const output = await runScript('examples/epidemic-threshold.ts');
  expect(output.match(/\d\.\d+/g)).toEqual(['0.250', '0.333', '0.500', '0.500']);
  expect(output).not.toContain('courier');
});

it('spectral-density gives the eigenvalues of a star and of a windmill', async () => {
  const lines = (await runScript('examples/spectral-density.ts')).trim().split('\n');
  const [x, star, plain, corrected] = lines.map((line) => line.match(/-?\d\.\d+/g).map(Number));
  const smoothed = (values) =>
    x.map((point) => values.reduce((sum, value) => sum + 0.2 / Math.PI / ((point - value) ** 2 + 0.04), 0) / 13);
  const windmill = smoothed([-3, ...Array(6).fill(-1), ...Array(5).fill(1), 4]);
  expect(distance(star, smoothed([-Math.sqrt(12), ...Array(11).fill(0), Math.sqrt(12)]))).toBeLessThan(1e-3);
  expect(distance(corrected, windmill)).toBeLessThan(1e-3);
  expect(distance(plain, windmill)).toBeGreaterThan(0.1);
});
