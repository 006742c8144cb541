import type { NodeId } from '../../graph/ids.js';
import { EdgeRows } from '../building/edge-rows.js';
import type { GraphBuilder } from '../building/graph-builder.js';
import { folded } from '../building/look-alikes.js';
import type { Reading } from '../reading.js';
import { BLANKS } from '../table/cells.js';
import { filled, MOST_COLUMNS, type Row } from '../table/column-facts.js';
import { asRName, findMatrix, isNumbering, markIn, type MatrixLayout } from '../table/matrix-layout.js';
import { readRecords } from '../table/records.js';
import { bareShape } from '../table/shape.js';
import type { TextInput } from '../text/text-input.js';
import { NumberReader } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { Halves } from './matrix-halves.js';

/** An adjacency matrix as a table. Rows and columns without labels are numbered from 0. */
export async function readMatrix(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const layout = await input.judge(false, (sample) => findMatrix(bareShape(sample, reading), reading, true) ?? null);
  if (!layout) return;
  const { body, columnCount, hasRowLabels } = layout;
  const numbers = new NumberReader(reading, body.delimiter === ';');
  const weights = new WeightReader(reading, numbers);
  for (const row of body.rows.slice(0, 20)) for (const cell of row.slice(1, MOST_COLUMNS)) numbers.learn(cell);

  // A row's label may be all that names its column, so the entries wait for the last row.
  const heads: string[] = [];
  const entries = new EdgeRows(reading);
  let lastLine = body.firstLine;
  const halves = new Halves();
  await readRecords(input, body, reading, (cells, line) => {
    const values = filled(cells).slice(Number(hasRowLabels));
    // Between blanks, nothing shows which cells a short row lacks, unless it stops at the diagonal.
    const isHalf = values.length === heads.length || values.length === heads.length + 1;
    const mayBeShort = hasRowLabels && (body.delimiter !== BLANKS || isHalf);
    if (values.length > columnCount || (cells.length - Number(hasRowLabels) < columnCount && !mayBeShort)) {
      reading.fail(
        line,
        `the row has ${counted(values.length, 'entry', 'entries')}, but the matrix has ${counted(columnCount, 'column')}`,
      );
    }
    if (hasRowLabels && !cells[0]) reading.fail(line, 'the row has no label');
    builder.checkDeclared(heads.push(hasRowLabels ? cells[0] : ''), 0, (lastLine = line));
    halves.seeRow(values.length, cells.length - Number(hasRowLabels) < columnCount);
    values.forEach((cell, column) => {
      const value = cell === '0' ? 0 : (markIn(cell) ?? numbers.read(cell, line));
      if (Number.isNaN(value)) reading.fail(line, `the matrix entry ${quote(cell)} is not a number`);
      if (cell !== '') halves.seeCell(column, value);
      if (value !== 0) {
        entries.addRow(heads.length - 1, column, value === 1 ? undefined : weights.read(value, line), line);
      }
    });
  });

  const rowCount = heads.length;
  let { columnLabels } = layout;
  if (isTotal(columnLabels ?? [], entries, entries.targets, entries.sources)) columnLabels = columnLabels?.slice(0, -1);
  if (isTotal(heads, entries, entries.sources, entries.targets)) heads.pop();
  const width = columnLabels?.length ?? columnCount;
  if (width < columnCount || heads.length < rowCount) reading.note('left out the totals at the edge of the matrix');

  const [rowIds, columnIds] = idsOf({ ...layout, columnLabels, columnCount: width }, heads, reading, lastLine);
  const columns = columnIds.map((id) => builder.addNode(id, body.headerLine));
  const rows = rowIds.map((id) => builder.addNode(id, body.headerLine));
  for (let at = 0; at < entries.count; at++) {
    if (entries.sources[at] >= rows.length || entries.targets[at] >= width) continue;
    builder.addRow(rows[entries.sources[at]], columns[entries.targets[at]], entries.weightOf(at), lastLine);
  }
  builder.isMatrix = true;
  if (halves.isOneLeftOut && rows.length === width && rows.every((node, at) => node === columns[at])) {
    builder.directed = false;
  }
}

/** Whether the last row or column is called a total, and is one. `own` places each entry among `labels`. */
function isTotal(labels: Row, entries: EdgeRows, own: Int32Array, across: Int32Array): boolean {
  if (!/^((grand )?totals?|sum|all|gesamt|summe)$/i.test(labels.at(-1) ?? '')) return false;
  const balances = new Map<number, number>();
  for (let at = 0; at < entries.count; at++) {
    const sign = own[at] === labels.length - 1 ? -1 : 1;
    balances.set(across[at], (balances.get(across[at]) ?? 0) + sign * (entries.weightOf(at) ?? 1));
  }
  return [...balances.values()].every((balance) => Math.abs(balance) < 1e-6);
}

function idsOf(
  layout: MatrixLayout,
  heads: Row,
  reading: Reading,
  line: number,
): [readonly NodeId[], readonly NodeId[]] {
  const { columnCount, columnLabels, hasRowLabels } = layout;
  const isSquare = heads.length === columnCount;
  const size = `${counted(heads.length, 'row')} and ${counted(columnCount, 'column')}`;
  const numbered = (count: number, from = 0): number[] => Array.from({ length: count }, (_, at) => from + at);
  const twice = [hasRowLabels ? heads : [], columnLabels ?? []].map(repeatedIn).find(Boolean);
  if (twice) reading.fail(line, `two rows or two columns of the matrix have the label ${quote(twice)}`);

  if (!hasRowLabels || !columnLabels) {
    const labels = hasRowLabels ? heads : (columnLabels ?? numbered(columnCount));
    if (isSquare) return [labels, labels];
    if (reading.settings.format !== 'matrix' || hasRowLabels || columnLabels) {
      const remedy = columnLabels || hasRowLabels ? 'label both' : 'pass --format matrix';
      reading.fail(line, `the matrix has ${size}; if they are two kinds of nodes, ${remedy}`);
    }
    reading.note(`the matrix is not square, so its columns are the nodes from ${heads.length} on`);
    return [numbered(heads.length), numbered(columnCount, heads.length)];
  }

  const named = new Map([
    ...heads.map((head) => [asRName(head), head] as const),
    ...heads.map((head) => [head, head] as const),
  ]);
  // Rows A, B and columns a, b are two kinds of nodes, but ANN above is Ann at the left.
  const alike = new Map(heads.filter((head) => head.length > 1).map((head) => [folded(head), head]));
  const matchOf = (label: string): string | undefined => named.get(label) ?? alike.get(folded(label));
  const columns = columnLabels.map((label) => matchOf(label) ?? label);
  const matched = columnLabels.filter(matchOf).length;
  if (isSquare && matched === 0 && isNumbering(columnLabels)) return [heads, heads];
  if (
    heads.length < columnCount - 1 &&
    heads.every((head, at) => head === columns[at]) &&
    reading.settings.format !== 'matrix'
  ) {
    reading.fail(line, `the matrix has ${size}, and seems to be cut short; if it is whole, pass --format matrix`);
  }
  if (matched < Math.max(heads.length, columnCount)) {
    reading.note(`the matrix has ${size}, with ${counted(matched, 'label')} in common; each label is a node`);
  }
  return [heads, columns];
}

function repeatedIn(labels: Row): string | undefined {
  const seen = new Set<string>();
  return labels.find((label) => seen.has(label) || !seen.add(label));
}
