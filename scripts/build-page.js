// Bundles the page of `cavityflow view` into dist/page. Run it after tsc: the page imports the package as built.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = join(root, 'dist/page');
const ENTRIES = ['index.html', 'icon.svg', 'style.css', 'main.ts', 'thread.ts', 'stage/layout-thread.ts'];

/** The name, version and licence text of the package in `folder`. */
function noticeOf(folder) {
  const read = (name) => readFileSync(join(root, folder, name), 'utf8');
  const { name, version } = JSON.parse(read('package.json'));
  const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled into the page, but has no licence file to ship with it.`);
  return [`${name} ${version}`, ...files.map((file) => read(file).trim())].join('\n\n');
}

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ENTRIES.map((entry) => `src/view/page/${entry}`),
  entryNames: '[name]',
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  banner: { js: '/*! Bundles other packages: see licenses.txt. */' },
  metafile: true,
  logLevel: 'warning',
});

const folders = Object.keys(metafile.inputs).flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
const notices = [...new Set(folders)].sort().map(noticeOf);
writeFileSync(join(outdir, 'licenses.txt'), `${notices.join(`\n\n${'='.repeat(80)}\n\n`)}\n`);
