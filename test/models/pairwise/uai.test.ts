import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { LiveGraph, pairwise } from '../../../src/index.js';
import { readUai } from '../../../src/io/index.js';
import { distance, solved } from '../../support/compare.js';
import { dataFolder, dataPath } from '../../support/data.js';
import { expectDistributions } from './support.js';

/** Solves a competition model, and gives the largest error against its published marginals. */
async function solveFile(name, options) {
  const uai = await readUai(dataPath('formats', name));
  const nodes = uai.unary.map((prior, id) => ({ id, prior }));
  const edges = uai.pairwise.map(({ source, target, table }) => ({ source, target, potential: table }));
  const graph = new LiveGraph([...nodes.map(({ id }) => [id, id]), ...edges.map((edge) => [edge.source, edge.target])]);
  const live = solved(graph, pairwise({ states: 1, nodes, edges }), options);
  const numbers = readFileSync(dataPath('formats', `${name}.MAR`), 'utf8')
    .trim()
    .split(/\s+/)
    .slice(2)
    .map(Number);
  const errors = nodes.map(({ id }) => distance(live.marginal(id), numbers.splice(0, numbers.shift())));
  return { live, error: Math.max(...errors) };
}

describe.skipIf(!dataFolder)('models of the UAI competition', () => {
  it('ObjectDetection_11 is within 0.04 of exact', async () => {
    const { live, error } = await solveFile('ObjectDetection_11.uai');
    expect(live.status.state).toBe('settled');
    expect(error).toBeLessThan(0.04);
  });

  it('Grids_11 oscillates, and says so', async () => {
    const { live } = await solveFile('Grids_11.uai');
    expect(live.status).toMatchObject({ state: 'unconverged', cause: 'oscillation', damping: 0.9 });
    expectDistributions(live);
  });
});
