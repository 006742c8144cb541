// Whether each row of a table is a node with all its neighbours, rather than one edge.
import type { Reading } from '../reading.js';
import { BLANKS, cellsOf, unquoted } from './cells.js';
import { filled, isInteger, isValue, shareAmong, varietyOf, widthOf, type Row } from './column-facts.js';
import { normalName, rolesOf } from './columns.js';
import { MISSING_WORDS } from './missing.js';
import type { Shape } from './shape.js';

/** Gives a row's node, and then its neighbours. */
type ListReader = (cells: Row, text: string) => Row;

type Likeness = 'sure' | 'maybe' | undefined;

/** The comment with which networkx dates an adjacency list. */
const NETWORKX_STAMP = /^# GMT \w{3} \w{3}/;
const BEFORE_COLON = /^("[^"]{1,200}" ?|[^:",;{\t]{1,200}):(?!\S)([^:]*)$/;
const WEIGHTED_NEIGHBOR = /^[^\s:]+:[-\d.]+$|^\(.*,\s*[-\d.]+\)$/;

/** For rows such as "a: b, c", which have no header. */
export function listAfterColon({ records }: Shape): ListReader | undefined {
  if (records.length === 0 || !records.every(({ text }) => BEFORE_COLON.test(text))) return undefined;
  const hasSpacedIds = records.some(({ text }) => /^[^:]*\S \S[^:]*:/.test(text));
  const listIn: ListReader = (cells, text) => {
    const [, node, rest] = BEFORE_COLON.exec(text) ?? [];
    return node === undefined ? cells : [unquoted(node), ...itemsIn(rest, hasSpacedIds)];
  };
  // "a b note: seen twice" is an edge.
  const lists = records.map(({ text }) => listIn([], text));
  const heads = new Set(lists.map(([node]) => node));
  return !hasSpacedIds || lists.some((list) => list.slice(1).some((id) => heads.has(id))) ? listIn : undefined;
}

/** How the rows list neighbours, if their header or their very form shows that they do. */
export function markedList({ header, rows }: Shape): ListReader | undefined {
  const heads = new Set(rows.map((row) => row[0]));
  if (header && hasNumberedColumns(header, rows, heads)) return (cells) => cells;
  if (widthOf(rows) !== 2 || heads.size < rows.length) return undefined;

  // The second cell may hold the whole list. Then its parts are nodes, and the cell as a whole is none.
  const known = new Set(rows.flat());
  const lists = rows.map((row) => row[1] ?? '').filter((cell) => itemsIn(cell).length > 1 && !heads.has(cell));
  const items = lists.flatMap((list) => itemsIn(list));
  // Under a header such as source,target one such cell is not enough.
  const leastLists = rolesOf(header ?? []).certain ? 2 : 1;
  const isListed = rows.length > 2 && lists.length >= leastLists && shareAmong(items, known) >= 0.5;
  const areNumbers = lists.every(isValue) && !rows.every((row) => isInteger(row[0]));
  const hasSpacedIds = [...heads].some((head) => head.includes(' '));
  return isListed && !areNumbers ? ([node, list = '']) => [node, ...itemsIn(list, hasSpacedIds)] : undefined;
}

/** `a, b`, `a b`, `['a', 'b']` or `a;b`. */
function itemsIn(list: string, hasSpacedIds = false): string[] {
  const bare = list.trim().replace(/^[[{](.*)[\]}],?$/, '$1');
  const separator =
    [';', '|', ','].find((each) => bare.includes(each)) ?? (hasSpacedIds || /^'.*'$/.test(bare) ? ',' : BLANKS);
  return cellsOf(bare, separator).map(unquoted).filter(Boolean);
}

/** A survey's "Name, Friend 1, Friend 2, Friend 3". With only two it may be an edge's id and its ends. */
function hasNumberedColumns(header: Row, rows: readonly Row[], heads: ReadonlySet<string>): boolean {
  const names = filled(header).slice(1).map(normalName);
  const stem = names[0]?.replace(/1$/, '');
  if (!stem || !header[0] || names.length < 2 || !names.every((name, at) => name === stem + String(at + 1))) {
    return false;
  }
  return names.length > 2 || rows.some((row) => !isValue(row[0]) && row.slice(1).some((cell) => heads.has(cell)));
}

/** SIF and adjacency lists, by what their cells hold. Undefined for a table of edges. */
export function findListFormat(shape: Shape, reading: Reading): 'adjlist' | 'sif' | undefined {
  if (markedList(shape)) return 'adjlist';
  const { header, comments, headerLine } = shape;
  const rows = shape.rows.map(filled);
  if (rows.some((row) => row.some((cell) => cell[0] === '{'))) return undefined;
  if (comments.some((comment) => NETWORKX_STAMP.test(comment))) return 'adjlist';
  if (header && (widthOf(rows) <= header.length || rolesOf(header).weight !== undefined)) return undefined;
  if (rows.length < 2 || rows.some((row) => row.includes(''))) return undefined;

  const asEdges = '--format edgelist if each row is one edge';
  const extra = unreadableExtra(rows);
  if (extra) {
    reading.fail(headerLine, `this seems to be an adjacency list with ${extra}; leave those out, or pass ${asEdges}`);
  }
  const sif = likenessToSif(rows);
  if (sif === 'sure') return 'sif';
  if (sif === 'maybe') {
    reading.fail(
      headerLine,
      `this may be SIF, or have ids with spaces; pass --format sif, or quote the ids and pass --columns source,_,target`,
    );
  }
  const list = likenessToList(rows, shape, reading.settings.weighted === true);
  if (list === 'maybe') {
    const spaces =
      shape.delimiter === BLANKS && !isValue(rows[0][0]) ? ', or have ids with spaces that need quotes' : '';
    reading.fail(headerLine, `this may be an adjacency list${spaces}; pass --format adjlist if it is, or ${asEdges}`);
  }
  return list && 'adjlist';
}

/** What some programs write among the neighbours, and would pass for nodes. */
function unreadableExtra(rows: readonly Row[]): string | undefined {
  if (widthOf(rows) < 3) return undefined;
  const hasWeights = (row: Row): boolean => row.every((cell, at) => WEIGHTED_NEIGHBOR.test(cell) === at > 0);
  if (rows.every(hasWeights)) return 'weights';
  const hasCounts = rows.every((row) => row[1] === String(row.length - 2)) && varietyOf(rows, 1) > 1;
  return hasCounts ? 'counts of neighbours in column 2' : undefined;
}

/** In an adjacency list each node has one row, and what follows the second cell is like what comes before. */
function likenessToList(rows: readonly Row[], { complete, delimiter }: Shape, isWeighted: boolean): Likeness {
  const heads = new Set(rows.map((row) => row[0]));
  const neighbors = rows.flatMap((row) => row.slice(1));
  const areNumbers = [...heads].every(isInteger);
  const areAlike = neighbors.every((cell) => (areNumbers ? isInteger(cell) : !isValue(cell) || heads.has(cell)));
  if (!areAlike || (areNumbers && isWeighted && widthOf(rows) <= 3)) return undefined;
  if (rows.some((row) => new Set(row.slice(1)).size < row.length - 1)) return undefined;

  const extras = rows.flatMap((row) => row.slice(2)).filter((cell) => !MISSING_WORDS.has(cell));
  const overlap = shareAmong(extras, new Set(rows.flatMap((row) => row.slice(0, 2))));
  const spread = widthOf(rows) - Math.min(...rows.map((row) => row.length));
  // Words between blanks may be the parts of a name, and numbers may be weights.
  const areSurelyIds = !areNumbers && delimiter !== BLANKS;
  if (heads.size < rows.length) return areSurelyIds && spread > 0 && overlap > 0.5 ? 'maybe' : undefined;
  const allHaveRows = shareAmong(neighbors, heads) === 1;
  if (extras.length === 0) return allHaveRows && spread > 0 ? 'sure' : undefined;
  if (isMutual(rows, complete) || (spread > 1 && (allHaveRows || rows.length >= 10))) return 'sure';

  if (areNumbers) {
    if (overlap <= 0.5 || rows.length < 4) return undefined;
    if (spread > 1) return 'sure';
    return spread > 0 || (allHaveRows && widthOf(rows) > 3) ? 'maybe' : undefined;
  }
  // "Ann knows Bob" has ids in its third column too, but not in its second.
  const secondsAreIds = rows.some((row) => heads.has(row[1]) || extras.includes(row[1]));
  if (overlap < 1 / 3 || (!secondsAreIds && spread === 0)) return undefined;
  if (allHaveRows || (areSurelyIds && spread > 0)) return 'sure';
  return rows.length > 2 ? 'maybe' : undefined;
}

/** Each node is listed by the nodes that it lists. */
function isMutual(rows: readonly Row[], complete: boolean): boolean {
  const lists = new Map(rows.map(([node, ...neighbors]) => [node, new Set(neighbors)]));
  const pairs = rows.flatMap(([node, ...neighbors]) => neighbors.map((other) => lists.get(other)?.has(node)));
  const known = pairs.filter((isListed) => isListed !== undefined);
  return known.length >= (complete ? pairs.length : 10) && known.every(Boolean);
}

/** A node, a relation and any number of targets. With one target in each row it is a table like any other. */
function likenessToSif(rows: readonly Row[]): Likeness {
  const full = rows.filter((row) => row.length > 1);
  const relations = new Set(full.map((row) => row[1]));
  const isEven = rows.every((row) => row.length === rows[0].length);
  if (isEven || full.length < 2 || full.some((row) => row.length === 2)) return undefined;
  if ([...relations].some(isValue) || relations.size > (full.length + 1) / 2) return undefined;
  const extras = rows.flatMap((row) => row.slice(3));
  const ids = new Set(rows.flatMap((row) => [row[0], row[2]]));
  if ([...ids, ...extras].some((id) => relations.has(id))) return undefined;
  if (extras.length === 0 || shareAmong(extras, ids) >= 1 / 3) return 'sure';
  return extras.every(isValue) && !isValue(rows[0][0]) ? undefined : 'maybe';
}
