import { describe, expect, it } from 'vitest';
import { randomGraph } from '../support/random.js';
import { cli, edgeList } from './harness.js';

describe('spectrum without --x', () => {
  const edges = randomGraph(400, 5).edges();

  it.each([
    ['', edgeList(edges.map(([source, target]) => [source, target]))],
    ['--matrix laplacian', edgeList(edges.map(([source, target]) => [source, target]))],
    ['--weighted', edges.map(([source, target]) => `${source} ${target} 0.003\n`).join('')],
  ])('covers nearly all eigenvalues, and says how (%s)', async (flags, input) => {
    const { code, json, stderr } = await cli(
      ['spectrum', '--json', '--no-check', ...flags.split(' ').filter(Boolean)],
      input,
    );
    const { x, eta } = json.params;
    const mass = json.summary.density.reduce((sum, density) => sum + density * (x[1] - x[0]), 0);
    expect([code, x.length > 45 && x.length < 125]).toEqual([0, true]);
    expect(Math.abs(mass - 1)).toBeLessThan(0.05);
    expect(stderr).toContain(`--x=${x[0]}:${x.at(-1)}:${x.length} --eta ${eta}`);
  });
});
