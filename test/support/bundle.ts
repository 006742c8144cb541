import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Bundles a program whose imports start from the repository's root, and returns its code. */
export async function bundle(contents, options = {}) {
  const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'browser',
    ...options,
  });
  return outputFiles[0].text;
}
