import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run-script.js';

const FENCED = /^( *)```(.*?)\n(.*?)^\1```$/gms;

/** `printed` is what a `text` block straight after a block shows of its output. */
function blocksOf(path, text) {
  const matches = [...text.matchAll(FENCED)];
  return matches.map(({ 0: whole, 2: fence, 3: code, index }, at) => {
    const next = matches[at + 1];
    const isOutput = next?.[2] === 'text' && /^\s*(It prints:)?\s*$/.test(text.slice(index + whole.length, next.index));
    const [language, kind, file] = fence.split(' ');
    const name = `${path}:${text.slice(0, index).split('\n').length}`;
    return { path, name, language, kind, file, code, printed: isOutput ? next[3] : undefined };
  });
}

export const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => {
    const text = readFileSync(join(root, path), 'utf8');
    return { path, text, prose: text.replace(FENCED, ''), blocks: blocksOf(path, text) };
  });

export const blocks = pages.flatMap((page) => page.blocks);
