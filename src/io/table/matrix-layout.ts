// Whether a table is an adjacency matrix, and where its labels are.
import { folded } from '../building/look-alikes.js';
import type { Reading } from '../reading.js';
import { looksNumeric, plainNumber } from '../values/numbers.js';
import { cellsOf } from './cells.js';
import { filled, isInteger, shareAmong, widthOf, type Row } from './column-facts.js';
import { rolesOf } from './columns.js';
import { MISSING_WORDS } from './missing.js';
import { below, firstFullRow, type Shape } from './shape.js';

export interface MatrixLayout {
  /** The rows of entries. */
  readonly body: Shape;
  readonly columnCount: number;
  readonly columnLabels: Row | undefined;
  readonly hasRowLabels: boolean;
  /** The cell above the labels of the rows. */
  readonly corner?: string;
}

const MOST_COLUMNS_SEARCHED = 300;

/** What a cell that is no number counts as. Undefined if it has no place in a matrix. */
export function markIn(cell: string): 0 | 1 | undefined {
  if (cell === '' || cell === '.' || MISSING_WORDS.has(cell) || /^(false|no|inf(inity)?|∞)$/i.test(cell)) return 0;
  return /^(x|✓|true|yes)$/i.test(cell) ? 1 : undefined;
}

/** What R makes of a name that stands above a column. */
export function asRName(label: string): string {
  return label.replace(/^(?![\p{L}.])/u, 'X').replace(/[^\p{L}\p{N}._]/gu, '.');
}

/** Undefined for a table that is no matrix. With `insists`, any table of numbers is one. */
export function findMatrix(bare: Shape, reading: Reading, insists = false): MatrixLayout | undefined {
  const shape = withoutSize(below(bare, firstFullRow(bare.rows)));
  const { rows, complete } = shape;
  if (rows.length === 0) return undefined;
  const { header } = reading.settings;
  const candidates = [
    ...(header === false ? [] : [labelled(shape, 1), labelled(shape, 0), underLabels(shape)]),
    ...(header ? [] : [bareEntries(shape, false), bareEntries(shape, true)]),
  ].filter((layout) => entriesOf(layout).every((row) => row.length <= layout.columnCount && row.every(isEntry)));
  const namesEnds = rolesOf(rows[0]).certain;
  const fitting = candidates.find((layout) => (!namesEnds || insists) && isAdjacency(layout));
  if (fitting) return fitting;
  const labelsAt = header === false || namesEnds ? -1 : columnOfLabels(shape);
  // The reader will name the cell that has no place in it.
  if (labelsAt === 0) return labelled(shape, 1);
  if (labelsAt > 0) {
    reading.fail(
      shape.headerLine,
      `this seems to be a matrix with its labels in column ${labelsAt + 1}; put them first`,
    );
  }

  // A blank corner is the mark of labels, or of an index.
  const plain = candidates.find(
    ({ columnLabels, hasRowLabels }) => !columnLabels && !hasRowLabels && rows[0][0] !== '',
  );
  if (insists) return plain ?? candidates.find(hasDistinctLabels) ?? candidates[0] ?? bareEntries(shape, false);
  // Columns called E1 and E2 may be the first two of many nodes.
  const labelledOnes = !namesEnds && rolesOf(rows[0]).source !== 0 ? candidates.filter(hasDistinctLabels) : [];
  if ([plain, labelledOnes[0]].some((layout) => layout && mayBeMatrix(layout, complete))) {
    const remedy = 'pass --format matrix to read it as one, or --format edgelist if each row is an edge';
    reading.fail(shape.headerLine, `this may be an adjacency matrix, or one of two kinds of nodes; ${remedy}`);
  }
  return undefined;
}

/** The column that repeats the names in the first row, if most other cells are entries. Else -1. */
function columnOfLabels({ rows: [first, ...rows] }: Shape): number {
  const names = new Set(first.filter((name) => !isEntry(name)).map(folded));
  if (names.size < 3 || rows.length < 3) return -1;
  const cells = rows.slice(0, 20).flatMap((row) => filled(row));
  if (cells.filter(isEntry).length < cells.length / 2) return -1;
  return first.slice(0, MOST_COLUMNS_SEARCHED).findIndex((_, at) => {
    const labels = new Set(rows.map((row) => folded(row[at] ?? '')));
    return labels.size >= rows.length - 1 && shareAmong([...labels], names) > 2 / 3;
  });
}

/** Without a first line that gives the size of a square matrix. */
function withoutSize(shape: Shape): Shape {
  const [first = [], second = []] = shape.rows;
  const size = filled(first);
  return size.length <= 2 && second.length > 3 && size.every((cell) => cell === String(second.length))
    ? below(shape, 1)
    : shape;
}

/** Labels above and to the left. R writes no cell in the corner. */
function labelled(shape: Shape, corner: 0 | 1): MatrixLayout {
  const columnLabels = filled(shape.rows[0]).slice(corner);
  return {
    body: below(shape, 1),
    columnCount: columnLabels.length,
    columnLabels,
    hasRowLabels: true,
    corner: shape.rows[0][corner - 1],
  };
}

function underLabels(shape: Shape): MatrixLayout {
  return { ...labelled(shape, 0), hasRowLabels: false };
}

/** numpy writes the labels in a comment. */
function bareEntries(body: Shape, hasRowLabels: boolean): MatrixLayout {
  const lengths = body.rows.map((row) => row.length);
  const isPadded = body.complete && Math.max(...lengths) - Number(hasRowLabels) === body.rows.length;
  const columnCount = (isPadded ? Math.max(...lengths) : widthOf(body.rows)) - Number(hasRowLabels);
  const comment = body.comments.at(-1)?.replace(/^[#%/\s]+/, '') ?? '';
  const names = filled(cellsOf(comment, body.delimiter));
  const areLabels =
    !hasRowLabels &&
    new Set(names).size === columnCount &&
    names.length === columnCount &&
    !/matrix|adjacency/i.test(comment);
  return { body, columnCount, columnLabels: areLabels ? names : undefined, hasRowLabels };
}

function entriesOf({ body, hasRowLabels }: MatrixLayout): Row[] {
  return body.rows.map((row) => filled(row).slice(Number(hasRowLabels)));
}

function isEntry(cell: string): boolean {
  return cell === '0' || markIn(cell) !== undefined || looksNumeric(cell);
}

function valuesOf(layout: MatrixLayout): number[][] {
  return entriesOf(layout).map((row) =>
    Array.from(
      { length: layout.columnCount },
      (_, at) => markIn(row[at] ?? '') ?? plainNumber(row[at].replace(',', '.')),
    ),
  );
}

function hasDistinctLabels({ body, columnLabels = [], hasRowLabels }: MatrixLayout): boolean {
  const areDistinct = (labels: Row): boolean => new Set(labels).size === labels.length && !labels.includes('');
  return areDistinct(columnLabels) && (!hasRowLabels || areDistinct(body.rows.map((row) => row[0])));
}

/** Whether the labels and the entries show beyond doubt that this is an adjacency matrix. */
function isAdjacency(layout: MatrixLayout): boolean {
  const { body, columnCount, columnLabels, hasRowLabels } = layout;
  const heads = body.rows.map((row) => row[0]);
  const isSquare = body.complete ? heads.length === columnCount : heads.length <= columnCount;
  if (heads.length === 0 || !hasDistinctLabels(layout)) return false;
  const isRagged = body.rows.some((row) => row.length < columnCount + Number(hasRowLabels));
  if (!hasRowLabels) {
    const areNames = !columnLabels?.some(looksNumeric) || countsUp(columnLabels) || columnCount > 3;
    return isSquare && areNames && !isRagged && hasMatrixPattern(valuesOf(layout));
  }
  if (!columnLabels) return isSquare && !isRagged && !heads.some(looksNumeric) && hasMatrixPattern(valuesOf(layout));

  if (widthOf(body.rows) < 2 && isRagged) return false;
  const labels = new Set(columnLabels);
  const match = shareAmong(
    heads.map((head) => (labels.has(head) ? head : asRName(head))),
    labels,
  );
  if (!columnLabels.some(looksNumeric)) {
    if (match === 1 ? columnCount >= 2 : match >= 0.5 && columnCount >= 3) return true;
  } else if (match >= 0.5 && columnCount >= 3) {
    // Numbers above numbers are also how pandas writes a list of edges that has no names.
    const values = valuesOf(layout);
    const isSparse = columnCount >= 4 && values.flat().filter(Boolean).length < (values.length * columnCount) / 2;
    const isWhole = match === 1 && isSquare;
    if (layout.corner === undefined) return isWhole && !isRagged && columnCount > 3 && hasMatrixPattern(values);
    // In any symmetric matrix the first row is also the first column.
    if (looksNumeric(layout.corner)) return !isRagged && columnCount > 3 && isBinary(values);
    return isSparse || (isWhole && (columnCount > 3 || hasMatrixPattern(values)));
  }
  return isSquare && isNumbering(columnLabels) && hasMatrixPattern(valuesOf(layout));
}

/** 0, 1, 2 as pandas names columns, or 1, 2, 3. */
function countsUp(labels: Row): boolean {
  return labels.every((label, at) => label === String(at + Number(labels[0] === '1')));
}

/** Labels that only number the columns, as pandas and R do. They leave the names of the nodes to the rows. */
export function isNumbering(labels: Row): boolean {
  return countsUp(labels.map((label) => label.replace(/^[VX]/, '')));
}

/** Three numbers in each of three rows may well be a weighted triangle, so small tables need the stronger signs. */
export function hasMatrixPattern(values: readonly number[][]): boolean {
  const size = values[0].length;
  if (size < 3 || (values.length < 3 && size < 100)) return false;
  const isHollow = values.every((row, at) => row[at] === 0);
  const isSymmetric = values.every((row, at) => values.every((other, column) => row[column] === other[at]));
  return isHollow || isBinary(values) || (isSymmetric && (size > 3 || hasNoIds(values)));
}

function isBinary(values: readonly number[][]): boolean {
  return values.every((row) => row.every((value) => value === 0 || value === 1));
}

/** The first two columns hold fractions or negative numbers, or join node 0 to itself again and again. */
function hasNoIds(values: readonly number[][]): boolean {
  const isOdd = values.some((row) =>
    row.slice(0, 2).some((value) => !isInteger(String(value)) && Math.abs(value) < 1e3),
  );
  return isOdd || values.filter(([source, target]) => source === 0 && target === 0).length > 1;
}

/** For a table that `isAdjacency` does not accept: whether it is too like a matrix to be read as edges unasked. */
function mayBeMatrix(layout: MatrixLayout, complete: boolean): boolean {
  const { body, columnCount, hasRowLabels } = layout;
  const usualWidth = hasRowLabels ? 3 : 4;
  const isWide = columnCount >= (body.rows.length < 3 ? 6 : usualWidth);
  if (!isWide || body.rows.length === 0 || body.rows.some((row) => row.length < columnCount)) return false;
  const values = valuesOf(layout);
  if (hasRowLabels) return isBinary(values) || (hasNoIds(values) && !body.rows.some((row) => looksNumeric(row[0])));
  return isBinary(values) || hasNoIds(values) || (complete && columnCount > 4 && values.length === columnCount);
}
