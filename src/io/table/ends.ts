// Which columns hold the two ends of each edge, when no name says so.
import type { Reading } from '../reading.js';
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric } from '../values/numbers.js';
import { quote } from '../wording.js';
import { BLANKS } from './cells.js';
import {
  cellsIn,
  countsRows,
  holdsOnly,
  isEpochSized,
  isInteger,
  isValue,
  MOST_COLUMNS,
  shareAmong,
  shareIds,
  varietyOf,
  type Row,
} from './column-facts.js';
import { normalName } from './columns.js';
import type { Shape } from './shape.js';

export interface Ends {
  readonly source: number;
  readonly target: number;
  /** For ends that are not a cell each. Undefined if the row does not hold two. */
  readonly endsOf?: (cells: Row) => readonly [string, string] | undefined;
}

const MOST_COLUMNS_COMPARED = 8;
const RELATION_NAME =
  /^(r|(rel|relation(ship)?|interaction|edge|link)?type|rel|relation(ship)?|interaction|predicate)$/;
const ARROW = /^(<?[-=]+>?|[→↔–—])$/;

/** Two columns other than the first two that may be the ends. With a `doubt`, so may the first two. */
interface Rival {
  readonly ends: readonly [source: number, target: number];
  readonly doubt?: string;
}

/** `free` are the columns that have no other role, of which there are at least two. */
export function guessEnds(shape: Shape, free: readonly number[], reading: Reading): Ends {
  const { rows, header, headerLine } = shape;
  const [first, second, third] = free;
  if (third === undefined || rows.length === 0) return { source: first, target: second };
  if (holdsOnly(rows, second, (cell) => ARROW.test(cell))) {
    const chain = rows.findIndex((row) => row[third + 1] === row[second] && row[second] !== '-');
    if (chain >= 0) reading.fail(shape.records[chain].line, 'the row is a chain of edges; write one on each line');
    return { source: first, target: third };
  }
  if (holdsOnly(rows, first, (cell) => !isValue(cell) && /^([-+]|add|remove|delete)$/i.test(cell))) {
    return { source: second, target: third };
  }

  let rival = afterIndex(shape, free, reading);
  if (!rival && !shareIds(rows, first, second)) {
    if (!header && hasTwoWordIds(shape)) return twoWordEnds(reading);
    rival = aroundRelation(shape, free) ?? furtherRight(shape, free) ?? namesAfterIndex(shape, free);
    if (!rival) checkTimeIsNotFirst(shape, free, reading);
  }
  const [source, target] = rival?.ends ?? [first, second];
  if (rival?.doubt) {
    const flagFor = (one: number, other: number): string => `--columns source=${one + 1},target=${other + 1}`;
    reading.fail(headerLine, `${rival.doubt}; pass ${flagFor(source, target)} or ${flagFor(first, second)}`);
  }
  if (rival && !header) {
    reading.note(`took columns ${source + 1} and ${target + 1} as source and target; --columns chooses others`);
  }
  return { source, target };
}

function holdsText(rows: readonly Row[], column: number): boolean {
  return !holdsOnly(rows, column, isValue);
}

/** Rows numbered in order, and then two columns of whole numbers that look alike. A path with weights does not. */
function afterIndex(
  { rows }: Shape,
  [first, second, third, fourth]: readonly number[],
  reading: Reading,
): Rival | undefined {
  if (rows.length < 5 || !countsRows(rows, first) || (reading.settings.weighted && fourth === undefined)) {
    return undefined;
  }
  const hasLoops = (one: number, other: number): boolean => rows.some((row) => row[one] === row[other]);
  const areIds = [second, third].every((column) => holdsOnly(rows, column, isInteger)) && varietyOf(rows, third) > 2;
  if (!areIds || hasLoops(second, third)) return undefined;
  const isPath = rows.slice(0, -1).every((row) => Math.abs(Number(row[second]) - Number(row[first])) === 1);
  const areAlike = shareIds(rows, second, third) && 2 * varietyOf(rows, third) >= varietyOf(rows, second);
  const doubt = `column ${first + 1} may be an index of the rows`;
  return (areAlike && !isPath) || hasLoops(first, second) ? { ends: [second, third], doubt } : undefined;
}

/** Rows numbered in order, and then names of two kinds, such as people and the events that they went to. */
function namesAfterIndex({ rows, header }: Shape, [first, second, third]: readonly number[]): Rival | undefined {
  const areNames = [second, third].every((column) => holdsText(rows, column) && varietyOf(rows, column) > 2);
  if (header || rows.length < 5 || !areNames || !countsRows(rows, first)) return undefined;
  return { ends: [second, third], doubt: `column ${first + 1} may be an index of the rows` };
}

/** "Ann knows Bob" or "Ann 0.5 Bob": the first column's ids come back further on. */
function aroundRelation({ rows, header }: Shape, [first, second, ...later]: readonly number[]): Rival | undefined {
  const [third] = later;
  const sharing = later.slice(0, MOST_COLUMNS_COMPARED).filter((column) => shareIds(rows, first, column));
  if (sharing.length > 0 && holdsText(rows, first)) return { ends: [first, sharing[0]] };

  const ends = [first, third] as const;
  const isFraction = (cell: string): boolean => /^-?\d*[.,]\d*[1-9]/.test(cell) && isValue(cell);
  if (holdsOnly(rows, second, isFraction) && !holdsOnly(rows, first, isFraction)) {
    return { ends, doubt: `column ${second + 1} holds fractions such as ${quote(cellsIn(rows, second)[0])}, not ids` };
  }
  // Small numbers meet by chance, as a user's id and a rating do, so the middle must also have few words.
  const areAlike = holdsText(rows, first) ? holdsText(rows, third) : holdsOnly(rows, third, isInteger);
  if (!holdsText(rows, second) || !areAlike) return undefined;
  const fewness = varietyOf(rows, third) / varietyOf(rows, second);
  if (sharing[0] === third && fewness >= 2) return { ends };
  const mayBeRelation =
    sharing[0] === third ? fewness >= 1 && varietyOf(rows, second) < rows.length : fewness >= 2 && !header;
  return mayBeRelation ? { ends, doubt: `column ${second + 1} may be a relation between its neighbours` } : undefined;
}

/** Two later columns that share ids, as after the key or the date of each row. */
function furtherRight({ rows }: Shape, [first, ...others]: readonly number[]): Rival | undefined {
  const [second, third] = others;
  const variety = (column: number): number => varietyOf(rows, column);
  const isKey = variety(first) === rows.length || !holdsText(rows, first);
  const mayBeChance = !holdsText(rows, second) && holdsOnly(rows, first, looksNumeric);
  if (isKey && !mayBeChance && shareIds(rows, second, third)) return { ends: [second, third] };
  if (variety(first) === 1 && /^[ae]$/.test(rows[0][first]) && shareIds(rows, second, third)) {
    return {
      ends: [second, third],
      doubt: `the ${quote(rows[0][first])} of column ${first + 1} may only mark an edge`,
    };
  }

  // Two columns of a few classes, such as each end's sex, are no ids.
  const varied = others
    .slice(0, MOST_COLUMNS_COMPARED)
    .filter((column) => holdsText(rows, column) && variety(column) >= Math.max(3, variety(second) / 2));
  const pairs = varied.flatMap((one, at) => varied.slice(at + 1).map((other) => [one, other] as const));
  const ends = pairs.find(([one, other]) => shareIds(rows, one, other));
  return (
    ends && { ends, doubt: `columns ${ends[0] + 1} and ${ends[1] + 1} name the same things, and the first two do not` }
  );
}

/** "Ann Lee Bob Ray": the names come back whole, now in front and now behind. */
function hasTwoWordIds({ rows, delimiter }: Shape): boolean {
  if (delimiter !== BLANKS || rows.some((row) => row.length < 4 || row.slice(4).some((cell) => !isValue(cell)))) {
    return false;
  }
  const pairs = rows.map((row) => [row.slice(0, 2).join(' '), row.slice(2, 4).join(' ')]);
  return !holdsOnly(rows, 0, isValue) && shareIds(pairs, 0, 1);
}

function twoWordEnds(reading: Reading): Ends {
  reading.note('took each id for two words with a space between them; --columns chooses other ends');
  const endsOf: Ends['endsOf'] = (cells) =>
    cells.length >= 4 && cells.slice(4).every(isValue)
      ? [`${cells[0]} ${cells[1]}`, `${cells[2]} ${cells[3]}`]
      : undefined;
  return { source: 0, target: 2, endsOf };
}

/** SocioPatterns and others put the time first, with no header to say so. */
function checkTimeIsNotFirst(
  { rows, headerLine }: Shape,
  [first, second, third]: readonly number[],
  reading: Reading,
): void {
  const remedy = 'say what the columns are, as in --columns time,source,target';
  if (holdsOnly(rows, first, looksLikeDate) && !holdsOnly(rows, second, looksLikeDate)) {
    reading.fail(headerLine, `the first column holds dates such as ${quote(rows[0][first])}, not ids; ${remedy}`);
  }
  const isRising = rows.every((row, at) => Number(row[first]) >= Number(rows[Math.max(0, at - 1)][first]));
  const isEpoch = holdsOnly(rows, first, isEpochSized) && !holdsOnly(rows, second, isEpochSized);
  const likeness = shareAmong(cellsIn(rows, third), new Set(cellsIn(rows, second)));
  const isVaried = 2 * varietyOf(rows, third) > varietyOf(rows, second);
  if (isRising && rows.length > 3 && isVaried && likeness > 0.25) {
    reading.fail(
      headerLine,
      `the first column may be a time, since the next two share ids and it has none of them; ${remedy}`,
    );
  }
  if (isEpoch || (isRising && likeness > 0 && rows.length > 20)) {
    reading.note(`the first column was read as ids but may be a time; if so, ${remedy}`);
  }
}

/** Cytoscape's table of edges has both ends in one cell, as "Ann (knows) Bob". */
export function cytoscapeEnds({ header = [], rows }: Shape): Ends | undefined {
  const names = header.map(normalName);
  const interaction = names.findLastIndex((name) => name.endsWith('interaction'));
  const split = (cells: Row, column: number): readonly [string, string] | undefined => {
    const name = cells[column] ?? '';
    const ends = name.split(interaction < 0 ? / \([^()]{1,100}\) / : ` (${cells[interaction]}) `);
    return ends.length === 2 ? [ends[0], ends[1]] : undefined;
  };
  const column = names.findIndex((name, at) => /^(shared)?name$/.test(name) && rows[0] && split(rows[0], at));
  return column < 0 ? undefined : { source: column, target: column, endsOf: (cells) => split(cells, column) };
}

/** Gephi and databases export the nodes as a table of their own, with an id and a name for each. */
export function checkIsNoNodeTable({ header = [], rows, headerLine }: Shape, reading: Reading): void {
  const [id, label] = [/^id$/, /^(label|name)$/].map((word) => header.findIndex((name) => word.test(normalName(name))));
  if (rows.length < 3 || [id, label].some((at) => at < 0 || varietyOf(rows, at) < rows.length)) return;
  if (header.slice(0, MOST_COLUMNS).some((_, at) => at !== label && shareIds(rows, label, at))) return;
  const remedy = 'give the table of edges, or pass --columns source=NAME,target=NAME if two of its columns are ends';
  reading.fail(headerLine, `this seems to be a table of nodes, each with its ${quote(header[label])}; ${remedy}`);
}

/** The `free` columns that could hold ids: no index of the rows, dates or relations, if enough others are left. */
export function idCandidates({ header = [], rows }: Shape, free: readonly number[], needed: number): readonly number[] {
  const isIndex = (at: number): boolean => isIndexName(header[at]) && varietyOf(rows, at) === rows.length;
  const rest = free.filter((at) => !isIndex(at) && !holdsOnly(rows, at, looksLikeDate));
  const isRelation = (at: number): boolean => RELATION_NAME.test(normalName(header[at])) && holdsText(rows, at);
  return [rest.filter((at) => !isRelation(at)), rest].find((columns) => columns.length >= needed) ?? free;
}

/** What pandas, R, Cytoscape and people call the column that numbers the rows. */
function isIndexName(name: string): boolean {
  return (
    /^((edge|row)?(id|index|no|nr|num|number)|row|rownames?|unnamed\d+|level0|suid|x|)$/.test(normalName(name)) ||
    /^\.\.\.\d$/.test(name)
  );
}
