import { expect, it } from 'vitest';
import { runScript } from '../support/run-script.js';

it('phase-transition follows the random-graph law S = 1 − exp(−c p S), up and down', async () => {
  const rows = [...(await runScript('examples/phase-transition.ts')).matchAll(/^ +(\d\.\d) {2}(\d\.\d+)/gm)];
  expect(rows.length).toBe(35);
  for (const [, meanDegree, fraction] of rows) {
    let expected = 1;
    for (let step = 0; step < 10_000; step++) expected = 1 - Math.exp(-0.5 * meanDegree * expected);
    expect(Math.abs(fraction - expected)).toBeLessThan(0.03);
  }
});

it('site-percolation gives the closed form of a 3-regular graph', async () => {
  const output = await runScript('examples/site-percolation.ts');
  expect(output).toContain('p = 0.4: giant fraction 0.0000');
  for (const p of [0.6, 0.8]) {
    expect(output).toContain(`p = ${p}: giant fraction ${(p * (1 - ((1 - p) / p) ** 3)).toFixed(4)}`);
  }
});

it('opinions gives the closed form of a chain, and its last round runs unasked', async () => {
  const pull = Math.tanh(1) ** 2 / 2;
  const expected = [0, pull, -pull, 0].map((shift) => (0.5 + shift).toFixed(3));
  expect((await runScript('examples/opinions.ts')).match(/\d\.\d+/g)).toEqual(expected);
});
