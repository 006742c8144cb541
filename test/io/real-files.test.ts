import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readGraph, readStream, readUai } from '../../src/io/index.js';

const folder = process.env.CAVITYFLOW_DATA ?? '';
const manifest: Record<string, string>[] = folder
  ? parse(readFileSync(join(folder, 'MANIFEST.tsv')), { delimiter: '\t', columns: true, relax_quotes: true })
  : [];

async function rowsIn(file, options = {}) {
  const rows = [];
  for await (const batch of (await readStream(join(folder, file), options)).batches) rows.push(...batch);
  return rows;
}

describe.skipIf(!folder)('published files', () => {
  it.each(manifest.filter(({ nodes }) => nodes))(
    '$file has its counts, by name and by content alone',
    async (entry) => {
      const path = join(folder, entry.file);
      for (const source of [path, readFileSync(path)]) {
        const { graph, counts } = await readGraph(source);
        expect([graph.nodeCount, graph.edgeCount, counts.selfLoops]).toEqual(
          [entry.nodes, entry.edges, entry.self_loop_rows].map(Number),
        );
      }
    },
  );

  it('sorts the Bitcoin ratings by time', async () => {
    const rows = await rowsIn('networks/soc-sign-bitcoinalpha.csv.gz', { columns: 'source,target,weight,time' });
    expect([rows[0].time, rows.at(-1).time]).toEqual([1289192400, 1453438800]);
    expect(rows.filter(({ weight }) => weight < 0)).toHaveLength(1536);
    expect(rows).toEqual(rows.toSorted((a, b) => a.time - b.time || a.line - b.line));
  });

  it('finds the time in the first column of the school contacts', async () => {
    const rows = await rowsIn('networks/primaryschool.csv');
    expect([rows.length, rows[0].time, rows.at(-1).time]).toEqual([8317 + 117456, 31220, 148120]);
  });

  it('turns spells in milliseconds into events in seconds', async () => {
    const rows = await rowsIn('networks/ht2009_15min.gexf.gz');
    const pairs = rows.filter(({ event }) => event.type === 'addEdge').map(({ event }) => event.source + event.target);
    expect(new Set(pairs).size).toBe(2163);
    expect(new Date(rows[0].time * 1000).getUTCFullYear()).toBe(2009);
  });

  it('reads the diagonal of a Laplacian, whose rows sum to zero', async () => {
    const { graph, diagonal } = await readGraph(join(folder, 'networks/cantwell-laplacian.txt'), { weighted: true });
    const offDiagonal = [...graph.edges()].reduce((sum, [, , weight]) => sum + 2 * weight, 0);
    expect([...diagonal.values()].reduce((sum, value) => sum + value, 0)).toBeCloseTo(-offDiagonal, 6);
  });

  it('keeps the zeros of a model with hard constraints', async () => {
    const { unary, pairwise } = await readUai(join(folder, 'formats/ObjectDetection_11.uai'));
    const entries = [...unary.flat(), ...pairwise.flatMap(({ table }) => table.flat())];
    expect(entries.filter((entry) => entry === 0)).toHaveLength(3525);
  });
});
