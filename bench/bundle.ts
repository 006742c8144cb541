// What the core adds to a page: minified by esbuild and gzipped, without rxjs, immer and fastpriorityqueue.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { MODEL_NAMES } from '../dist/src/models/registry.js';
import { report } from './harness.js';

const TARGET = { atMost: 40 };

function gzippedKilobytes(contents: string): number {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    external: ['rxjs', 'immer', 'fastpriorityqueue'],
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    platform: 'browser',
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
}

export function run(): void {
  const core = `export * from 'cavityflow';`;
  report('the whole core', gzippedKilobytes(core), 'kB', TARGET);
  report('the whole core and the operators', gzippedKilobytes(`${core} export * from 'cavityflow/operators';`), 'kB');
  for (const model of MODEL_NAMES) {
    const size = gzippedKilobytes(`export { LiveGraph, infer, ${model} } from 'cavityflow';`);
    report(`LiveGraph, infer and ${model}`, size, 'kB', TARGET);
  }
}
