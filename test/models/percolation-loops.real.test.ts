import { describe, expect, it } from 'vitest';
import { giantComponent, LiveGraph, percolation, sweep } from '../../src/index.js';
import { readGraph } from '../../src/io/index.js';
import { copyOf, costOf, expectCloseMarginals, solved } from '../support/compare.js';
import { dataFolder, dataPath, readReference } from '../support/data.js';
import { range, seededRandom } from '../support/random.js';

async function largestComponent(file) {
  const { graph } = await readGraph(dataPath('networks', file));
  const largest = solved(graph, giantComponent());
  return new LiveGraph(graph.edges().filter(([id]) => largest.marginal(id)));
}

describe.skipIf(!dataFolder)('loop-corrected percolation on real networks', { timeout: 900_000 }, () => {
  it.each([
    ['PGPgiantcompo.graph', 3, 0.016],
    ['PGPgiantcompo.graph', 4, 0.006],
    ['cond-mat.gml, largest component', 3, 0.016],
    ['cond-mat.gml, largest component', 4, 0.006],
  ])('on %s at loops %i is within %f of simulation', async (name, loops, bound) => {
    const rows = readReference().percolation[name];
    const graph = await largestComponent(name.split(',')[0]);
    const points = await sweep(
      graph,
      percolation({ p: 0 }),
      'p',
      rows.map(({ p }) => p),
      { loops },
    );
    expect(points).toHaveLength(7);
    points.forEach(({ summary, status }, at) => {
      expect(status).toMatchObject({ state: 'settled', fallbacks: 0 });
      expect(Math.abs(summary.giantFraction - rows[at].simulated)).toBeLessThan(bound);
    });
  });

  it('follows edits on a network whose hubs fall back', async () => {
    const graph = await largestComponent('as-22july06.gml');
    const live = solved(graph, percolation({ p: 0.3 }), { loops: 4 });
    expect(live.status.fallbacks).toBeGreaterThan(0);
    const edges = graph.edges();
    const random = seededRandom(1);
    const anyEdge = () => edges[Math.floor(random() * edges.length)];
    costOf(live, () => {
      range(20).forEach(() => graph.removeEdge(...anyEdge().slice(0, 2)));
      range(20).forEach(() => graph.addEdge(anyEdge()[0], anyEdge()[1]));
      graph.removeNode(graph.nodes().find((id) => graph.degree(id) > 1000));
    });
    const fresh = solved(copyOf(graph), percolation({ p: 0.3 }), { loops: 4 });
    expect(live.status).toMatchObject({ state: 'settled', fallbacks: fresh.status.fallbacks });
    expectCloseMarginals(live.marginals(), fresh.marginals(), 1e-4);
  });
});
