import { FORMATS, type Format, type NetworkFormat } from '../types.js';

/** Extensions that mean one format only. */
const EXTENSIONS = new Map<string, Format>([
  ...(['ndjson', 'json', 'gml', 'graphml', 'gexf', 'mtx', 'metis', 'uai'] as const).map(own),
  ...(['adjlist', 'sif', 'tgf', 'lgl', 'gdf', 'dl', 'dot', 'dimacs', 'cx', 'xgmml'] as const).map(own),
  ['jsonl', 'ndjson'],
  ['cyjs', 'json'],
  ['graph', 'metis'],
  ['gv', 'dot'],
  ['cx2', 'cx'],
]);

/** These name a format only when the user gives them as one. */
const ALIASES = new Map<string, Format>([
  ['edges', 'edgelist'],
  ['txt', 'edgelist'],
  ['snap', 'edgelist'],
  ['konect', 'edgelist'],
  ['tsv', 'csv'],
  ['events', 'ndjson'],
  ['nodelink', 'json'],
  ['graphology', 'json'],
  ['net', 'pajek'],
  ['matrixmarket', 'mtx'],
  ['adjacencymatrix', 'matrix'],
  ['adjacencylist', 'adjlist'],
  ['graphviz', 'dot'],
  ['ucinet', 'dl'],
]);

const NETWORK_EXTENSIONS = new Map<string, NetworkFormat>([
  ['bif', 'bif'],
  ['xmlbif', 'xmlbif'],
  ['bifxml', 'xmlbif'],
  ['hugin', 'hugin'],
  ['oobn', 'hugin'],
  ['xdsl', 'xdsl'],
]);

function own(format: Format): [string, Format] {
  return [format, format];
}

/** In lower case, and without that of a compression. */
export function extensionOf(fileName: string): string {
  return /\.(\w+)$/.exec(fileName.toLowerCase().replace(/\.(gz|bz2)$/, ''))?.[1] ?? '';
}

export function formatByName(fileName: string): Format | undefined {
  return EXTENSIONS.get(extensionOf(fileName));
}

export function networkByName(fileName: string): NetworkFormat | undefined {
  return NETWORK_EXTENSIONS.get(extensionOf(fileName));
}

function plain(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, '');
}

/** `net` is also Pajek's, and the reader decides which is meant. */
export function networkCalled(word: string): NetworkFormat | undefined {
  return /^(hugin)?net$/.test(plain(word)) ? 'hugin' : NETWORK_EXTENSIONS.get(plain(word));
}

export function formatCalled(word: string): Format | undefined {
  const name = plain(word);
  return FORMATS.find((known) => known === name) ?? EXTENSIONS.get(name) ?? ALIASES.get(name);
}
