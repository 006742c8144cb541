import { isEventType } from './formats/json-values.js';
import type { Reading } from './reading.js';
import { isComment } from './table/records.js';
import { SAMPLE_LENGTH, type Sample } from './text/text-input.js';
import type { Format } from './types.js';
import { quote } from './wording.js';

/** Trusted only where the content has no mark of its own. */
const EXTENSIONS = new Map<string, Format>([
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
  ['json', 'json'],
  ['gml', 'gml'],
  ['graphml', 'graphml'],
  ['gexf', 'gexf'],
  ['mtx', 'mtx'],
  ['graph', 'metis'],
  ['metis', 'metis'],
  ['uai', 'uai'],
]);

const UNREAD = 'which cannot be read; convert it to an edge list or GraphML';

/** Edge lists and CSV are both a `table`, until its layout tells them apart. Undefined asks for a longer sample. */
export function detectFormat(
  sample: Sample,
  reading: Reading,
): Exclude<Format, 'edgelist' | 'csv'> | 'table' | undefined {
  const extension = /\.(\w+)$/.exec(reading.name.toLowerCase().replace(/\.gz$/, ''))?.[1];
  const named = EXTENSIONS.get(extension ?? '');
  const body = sample.text
    .split('\n')
    .filter((line) => !isComment(line))
    .map((line) => line.trim());
  const first = body.find(Boolean);
  const format = reading.settings.format ?? marked(sample, body, named, reading) ?? named;
  if (format) return format === 'edgelist' || format === 'csv' ? 'table' : format;
  if (sample.mayWait && (first === undefined || mayBePreamble(first, body))) return undefined;
  return !reading.settings.columns && looksLikeMetis(body, sample.complete) ? 'metis' : 'table';
}

function marked({ text }: Sample, body: string[], named: Format | undefined, reading: Reading): Format | undefined {
  const content = body.filter(Boolean);
  const first = content[0] ?? '';
  if (/^\s*%+\s*matrixmarket/i.test(text)) return 'mtx';
  if (/^<(\?xml|!|([\w-]+:)?(graphml|gexf|html)\b)/i.test(first)) return xmlDialect(text, named, reading);
  if (first[0] === '{' && /^\{\s*("|\}|$)/.test(first))
    return named === 'ndjson' || isOneOfMany(first) ? 'ndjson' : 'json';
  if (/^\[\s*([{\]]|\[|$)/.test(first)) return 'json';
  if (/^(markov|bayes)(\s+\d+\s+\d.*\s\d+\s.*)?$/i.test(first.slice(0, 1000))) return 'uai';
  if (content.slice(0, 100).some((line) => /^\*vertices\s+\d/i.test(line)) || /^\*(network|vertices)\b/i.test(first)) {
    return 'pajek';
  }
  if (/^(\w+\s+("[^"]*"|[^\s"[]+)\s+){0,5}graph\s*\[/i.test(content.slice(0, 20).join(' ').slice(0, 2000)))
    return 'gml';
  if (/^(strict\s+)?(di)?graph\b[^{]*\{/.test(first)) reading.fail(undefined, `this is Graphviz DOT, ${UNREAD}`);
  if (content.some((line) => /^p (edge|col|sp) \d+ \d+$/.test(line)))
    reading.fail(undefined, `this is a DIMACS file, ${UNREAD}`);
  return first[0] === '{' && named === undefined && !/\}[\s,;]+\S/.test(first) ? 'ndjson' : undefined;
}

/** Whether a first line is one record of many, rather than the start or the whole of a graph. */
function isOneOfMany(line: string): boolean {
  if (isEventType(/^\{\s*"type"\s*:\s*"(\w+)"/.exec(line)?.[1])) return true;
  return (
    line.length < SAMPLE_LENGTH &&
    !/[,:[{]$/.test(line) &&
    !/"(nodes|links|edges|elements|graph|attributes|options)"\s*:\s*[[{]/.test(line)
  );
}

function xmlDialect(text: string, named: Format | undefined, reading: Reading): Format | undefined {
  const root = /<(?:[\w-]+:)?([a-z][\w-]*)[\s>/]/i.exec(
    text.replace(/<!--[^]*?(-->|$)|<!doctype[^>[]*\[[^]*?(\]\s*>|$)/gi, ''),
  );
  if (root?.[1] === 'graphml' || root?.[1] === 'gexf') return root[1];
  if (root?.[1].toLowerCase() === 'html') reading.fail(1, 'this is a web page, not a graph; download the raw file');
  if (root) reading.fail(1, `this XML has the root element ${quote(root[1])}, so it is neither GraphML nor GEXF`);
  return named === 'gexf' ? named : 'graphml';
}

/** The lines that open GML, on a pipe that has not yet given the bracket. */
function mayBePreamble(first: string, body: readonly string[]): boolean {
  return body.length < 6 && /^(Creator\s+"|Version\s|graph$)/.test(first);
}

/** Lines of node numbers too uneven for an edge list, which agree with a first line read as a METIS header. */
function looksLikeMetis(body: readonly string[], complete: boolean): boolean {
  if (!body.every((line) => /^[\d\s]*$/.test(line))) return false;
  const [header, ...rows] = body.filter(Boolean).map((line) => line.split(/\s+/).map(Number));
  if (!header || header.length < 2 || header.length > 4 || rows.length === 0 || rows.length > header[0]) return false;
  const widths = new Set([header.length, ...rows.map((row) => row.length)]);
  if (widths.size < 2) return false;
  const [nodes, edges, format = 0, weightCount = 1] = header;
  if (format === 0 && rows.some((row) => row.some((node) => node < 1 || node > nodes))) return false;
  if (!complete) return widths.size > 3;
  const perNode = Math.floor(format / 100) + (Math.floor(format / 10) % 10) * weightCount;
  return rows.reduce((sum, row) => sum + row.length, 0) === nodes * perNode + 2 * edges * (1 + (format % 10));
}
