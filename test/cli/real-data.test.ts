import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { dataFolder, dataPath, readReference } from '../support/data.js';
import { argv, cli } from './harness.js';

const reference = dataFolder ? readReference() : {};
const manifest = dataFolder
  ? parse(readFileSync(dataPath('MANIFEST.tsv')), { delimiter: '\t', columns: true, relax_quotes: true })
  : [];

/** The arguments for a reference entry such as "cond-mat.gml, largest component". */
function network(entry) {
  const [file, part] = entry.split(', ');
  return [dataPath('networks', file), ...(part === 'largest component' ? ['--largest-component'] : [])];
}

const numbersIn = (path) =>
  readFileSync(path, 'utf8')
    .replace(/^#.*|MAR/gm, '')
    .trim()
    .split(/\s+/)
    .map(Number);

describe.skipIf(!dataFolder)('real networks', () => {
  it('follows the CollegeMsg stream', async () => {
    const [[entry, days]] = Object.entries(reference.stream);
    const { code, lines } = await cli(
      argv`watch percolation ${network(entry)} --columns source,target,time --window 7d --every 1d --p 0.3 --json`,
    );
    expect([code, lines.length]).toEqual([0, 194]);
    for (const { time, nodes, edges, plain } of days) {
      const line = lines.find((report) => report.time === time);
      expect([line.nodes, line.edges]).toEqual([nodes, edges]);
      expect(Math.abs(line.summary.giantFraction - plain)).toBeLessThan(1e-4);
    }
  });

  it.each(Object.entries(reference.percolation ?? {}))('percolates %s, alone and in a sweep', async (entry, rows) => {
    const { points } = (await cli(argv`percolation ${network(entry)} --p ${rows.map(({ p }) => p).join()} --json`))
      .json;
    for (const [at, { p, plain }] of rows.entries()) {
      const { json } = await cli(argv`percolation ${network(entry)} --p ${p} --json`);
      for (const { summary } of [json, points[at]]) expect(Math.abs(summary.giantFraction - plain)).toBeLessThan(1e-4);
    }
  });

  it.each(Object.entries(reference.ising ?? {}))('solves the Ising model on %s', async (entry, rows) => {
    for (const { beta, field, plainMagnetization, plainLogPartition } of rows) {
      const { summary } = (await cli(argv`ising ${network(entry)} --beta ${beta} --field ${field} --json`)).json;
      expect(Math.abs(summary.magnetization - plainMagnetization)).toBeLessThan(1e-4);
      expect(Math.abs(summary.logPartition / plainLogPartition - 1)).toBeLessThan(1e-6);
    }
  });

  it.each(Object.entries(reference.nonBacktrackingEigenvalue ?? {}))(
    'finds the threshold of %s',
    async (entry, value) => {
      const { summary } = (await cli(argv`threshold ${network(entry)} --json`)).json;
      expect(Math.abs(summary.eigenvalue / value - 1)).toBeLessThan(1e-5);
    },
  );

  it('takes a Laplacian with its diagonal from a file', async () => {
    const published = numbersIn(dataPath('networks', 'cantwell-laplacian.out0.txt'));
    const { json } = await cli(
      argv`spectrum ${network('cantwell-laplacian.txt')} --weighted --x 0:10:6 --node 0 --json`,
    );
    json.summary.density.forEach((density, at) =>
      expect(Math.abs(density - published[40 * at + 1])).toBeLessThan(1e-3),
    );
  });

  it('comes near the exact marginals of a UAI model', async () => {
    const { json } = await cli(argv`marginals ${dataPath('formats', 'ObjectDetection_11.uai')} --json`);
    const found = [json.nodes, ...Object.values(json.marginals).flatMap((marginal) => [marginal.length, ...marginal])];
    const exact = numbersIn(dataPath('formats', 'ObjectDetection_11.uai.MAR'));
    expect(Math.max(...exact.map((value, at) => Math.abs(value - found[at])))).toBeLessThan(0.04);
  });

  it.each(manifest.filter(({ nodes }) => nodes))('describes $file', async (entry) => {
    const { code, json } = await cli(argv`info ${dataPath(entry.file)} --json`);
    expect([code, json.nodes, json.edges, json.selfLoops, json.largestComponent.nodes, json.maxDegree]).toEqual(
      [0, entry.nodes, entry.edges, entry.self_loop_rows, entry.largest_component_nodes, entry.max_degree].map(Number),
    );
  });
});
