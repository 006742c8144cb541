// The formats that have no mark, and show only in the shape of their lines.
import type { Reading } from '../reading.js';
import { isComment, isEndOfNodes } from '../table/cells.js';
import { shareIds, varietyOf, type Row } from '../table/column-facts.js';
import { looksNumeric } from '../values/numbers.js';
import { quote } from '../wording.js';

/** Lines of node numbers too uneven for an edge list, which agree with a first line read as a METIS header. */
export function looksLikeMetis(body: readonly string[], complete: boolean): boolean {
  if (!body.every((line) => /^[\d\s]*$/.test(line))) return false;
  const [header, ...rows] = body.filter(Boolean).map((line) => line.split(/\s+/).map(Number));
  if (!header || header.length < 2 || header.length > 4 || rows.length === 0 || rows.length > header[0]) return false;
  const widths = new Set([header.length, ...rows.map((row) => row.length)]);
  if (widths.size < 2) return false;
  const [nodes, edges, format = 0, weightCount = 1] = header;
  if (format === 0 && rows.some((row) => row.some((node) => node < 1 || node > nodes))) return false;
  if (!complete) return widths.size > 3;
  // The three digits of the format say whether there are sizes, weights of nodes and weights of edges.
  const perNode = Math.floor(format / 100) + (Math.floor(format / 10) % 10) * weightCount;
  return rows.reduce((sum, row) => sum + row.length, 0) === nodes * perNode + 2 * edges * (1 + (format % 10));
}

/** Above a line with # each node once, and below it only edges between those. */
export function looksLikeTgf(lines: readonly string[]): boolean {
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
export function looksLikeLgl(lines: readonly string[], reading: Reading): boolean {
  const heads = lines.filter((line) => line[0] === '#');
  if (lines[0] !== heads[0] || !heads.every((line) => /^# ?[^\s#]+$/.test(line))) return false;
  const rows = lines.filter((line) => line[0] !== '#').map((line) => line.split(/\s+/));
  if (rows.length === 0 || rows.some((row) => row.length > 2 || !looksNumeric(row[1] ?? '1'))) return false;
  const ids = new Set(heads.map((line) => line.replace(/^# ?/, '')));
  if (rows.every((row) => row.length === 1 && !/[,;|]/.test(row[0]))) return true;
  if (heads.length < 2 || !rows.some(([id]) => ids.has(id))) return areWeightedStars(lines, rows, reading);
  if (rows.some(([id, weight = '.']) => !looksNumeric(id) || weight.includes('.'))) return true;
  return reading.fail(
    1,
    'this may be LGL with weights, or an edge list with comments; pass --format lgl or --format edgelist',
  );
}

/** In LGL of stars, no neighbour has a "# node" of its own. Only a weight that no id looks like proves the format. */
function areWeightedStars(lines: readonly string[], rows: readonly Row[], reading: Reading): boolean {
  const neighbors = new Set<string>();
  for (const line of lines) {
    const [id] = line.split(/\s/, 1);
    if (line[0] === '#') neighbors.clear();
    else if (neighbors.has(id) || /[,;|]|^[-+]?\d*\.\d/.test(id)) return false;
    else neighbors.add(id);
  }
  const isLgl = rows.some(([, weight = '']) => /^-?0?\.\d*[1-9]/.test(weight));
  if (isLgl) reading.note(`read the file as LGL; if ${quote(lines[0])} is a comment, pass --format edgelist`);
  else if (!shareIds(rows, 0, 1) || varietyOf(rows, 1) < rows.length / 2) {
    reading.note(`took ${quote(lines[0])} for a comment; if it is a node above its neighbours, pass --format lgl`);
  }
  return isLgl;
}
