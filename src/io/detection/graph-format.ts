import { markedNetwork, NETWORK_TITLES, USE_FACTOR_READER } from './network-marks.js';
import { formatByName } from './format-names.js';
import { isMultilineList } from '../formats/multiline-list.js';
import { markedFormat } from './graph-marks.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { isComment, isEndOfNodes } from '../table/cells.js';
import { withEdgeHeader } from '../table/find-layout.js';
import { findListFormat, listAfterColon } from '../table/list-layout.js';
import { findMatrix } from '../table/matrix-layout.js';
import { bareShape } from '../table/shape.js';
import type { Sample } from '../text/text-input.js';
import type { Format } from '../types.js';
import { looksNumeric } from '../values/numbers.js';

type Verdict = Exclude<Format, 'edgelist' | 'csv'> | 'table';

/**
 * By the user's word, by a mark in the content, by the file's name, and last by the shape of its lines. Edge lists and
 * CSV are both a `table`, until its layout tells them apart. Undefined asks for a longer sample.
 */
export function detectFormat(sample: Sample, reading: Reading): Verdict | undefined {
  const { format: stated, columns } = reading.settings;
  const network = stated ? undefined : (reading.settings.networkFormat ?? markedNetwork(sample.text));
  if (network)
    reading.fail(1, `this is a Bayesian network in ${NETWORK_TITLES[network]}, not a graph; ${USE_FACTOR_READER}`);
  const named = formatByName(reading.fileName);
  const lines = sample.text.split('\n').map((line) => line.trim());
  const body = lines.filter((line) => !isComment(line));
  const format = stated ?? markedFormat(sample.text, body.filter(Boolean), named, reading) ?? named;
  if (format === 'edgelist' || (format === 'csv' && columns)) return 'table';
  if (format && format !== 'csv') return format;
  if (sample.mayWait && mayBePreamble(body)) return undefined;
  if (columns) return 'table';

  try {
    const shaped =
      (stated ? undefined : formatOfLines(lines, body, sample.complete, reading)) ?? formatOfCells(sample, reading);
    // Only a table of edges can be read row by row as a pipe gives it.
    return shaped === 'table' || !sample.mayWait ? shaped : undefined;
  } catch (error) {
    if (sample.mayWait && error instanceof ReadError) return undefined;
    throw error;
  }
}

/** What may open another format, on a pipe that has not yet given its mark. */
function mayBePreamble(body: readonly string[]): boolean {
  const [first, second] = body.filter(Boolean);
  return (
    first === undefined ||
    // The empty corner of a matrix, with no row below it yet.
    (second === undefined && /^[,;]/.test(first)) ||
    (body.length < 6 && /^(Creator\s+"|Version\s|(strict )?(di)?graph( \S+)?$|\/\*|\d+$)/.test(first))
  );
}

function formatOfLines(lines: string[], body: string[], complete: boolean, reading: Reading): Verdict | undefined {
  if (looksLikeMetis(body, complete)) return 'metis';
  return looksLikeTgf(lines) ? 'tgf' : looksLikeLgl(lines.filter(Boolean), reading) ? 'lgl' : undefined;
}

function formatOfCells(sample: Sample, reading: Reading): Verdict {
  const bare = bareShape(sample, reading);
  if (/^%\s*(sym|asym|bip)\b/.test(bare.comments[0] ?? '')) return 'table';
  if (isMultilineList(sample) || listAfterColon(bare)) return 'adjlist';
  if (findMatrix(bare, reading)) return 'matrix';
  return findListFormat(withEdgeHeader(bare, reading.silent), reading) ?? 'table';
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

/** Above a line with # each node once, and below it only edges between those. */
function looksLikeTgf(lines: readonly string[]): boolean {
  const isRow = (line: string): boolean => line !== '' && !isComment(line);
  const firstRow = lines.findIndex(isRow);
  const divide = lines.findIndex((line, at) => at > firstRow && isEndOfNodes(line));
  if (firstRow < 0 || divide < 0) return false;
  const [nodes, edges] = [lines.slice(0, divide), lines.slice(divide)].map((part) =>
    part.filter(isRow).map((line) => line.split(/\s+/)),
  );
  const ids = new Set(nodes.map(([id]) => id));
  const areLabels = nodes.some(([, label]) => !ids.has(label));
  return (
    ids.size === nodes.length &&
    areLabels &&
    edges.length > 0 &&
    edges.every(([source, target]) => ids.has(source) && ids.has(target))
  );
}

/** "# node" above lines of neighbours. An edge list with comments of one word looks the same if all are numbers. */
function looksLikeLgl(lines: readonly string[], reading: Reading): boolean {
  const heads = lines.filter((line) => line[0] === '#');
  if (lines[0] !== heads[0] || !heads.every((line) => /^# ?[^\s#]+$/.test(line))) return false;
  const rows = lines.filter((line) => line[0] !== '#').map((line) => line.split(/\s+/));
  if (rows.length === 0 || rows.some((row) => row.length > 2 || !looksNumeric(row[1] ?? '1'))) return false;
  const ids = new Set(heads.map((line) => line.replace(/^# ?/, '')));
  if (rows.every((row) => row.length === 1 && !/[,;|]/.test(row[0]))) return true;
  if (heads.length < 2 || !rows.some(([id]) => ids.has(id))) return false;
  if (rows.some(([id, weight = '.']) => !looksNumeric(id) || weight.includes('.'))) return true;
  return reading.fail(
    1,
    'this may be LGL with weights, or an edge list with comments; pass --format lgl or --format edgelist',
  );
}
