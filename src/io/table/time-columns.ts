// Which columns say when an edge exists.
import type { Reading } from '../reading.js';
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric } from '../values/numbers.js';
import { cellsIn, holdsOnly, type Row } from './column-facts.js';
import { normalName, type Positions } from './columns.js';
import type { Shape } from './shape.js';

export const ADDS = /^(\+|\+?1|up|on|(add|insert|create)(e?d)?([ _-]?(edge|link))?|(connect|follow|link)(ed)?)$/i;
export const REMOVES =
  /^([-−]1?|down|off|(remove|delete)d?([ _-]?(edge|link))?|del|(disconnect|unfollow|unlink)(ed)?)$/i;
/** These may as well be the sign of an edge. */
export const SIGN = /^([-+]|up|down|on|off)$/i;
export const TIMESET = /^<[[(].*[\])]>$/;

const ACTION_NAMES = ['action', 'op', 'operation', 'change'];

/** Adds the roles that the cells of the `free` columns show. */
export function withTimeColumns(known: Positions, free: readonly number[], shape: Shape, reading: Reading): Positions {
  const { rows, header = [] } = shape;
  const positions = { ...known };
  const only = (test: (cell: string) => boolean): number | undefined => {
    const found = free.filter((column) => test(cellsIn(rows, column)[0] ?? ''));
    return found.length === 1 ? found[0] : undefined;
  };
  positions.action ??= free.find((column) => holdsActions(column, known, shape, reading));
  if (positions.interval !== undefined) return positions;

  const timeset = only((cell) => TIMESET.test(cell));
  if (positions.time === undefined && timeset !== undefined) {
    const hasIntervals =
      /interval/i.test(header[timeset] ?? '') || cellsIn(rows, timeset).some((cell) => /;|inf/i.test(cell));
    return { ...positions, [hasIntervals ? 'interval' : 'time']: timeset };
  }
  positions.time ??= only(looksLikeDate);
  // DyNetx writes "u v + t".
  const next = (positions.action ?? NaN) + 1;
  if (header.length === 0 && free.includes(next) && holdsOnly(rows, next, looksNumeric)) positions.time ??= next;
  return positions;
}

export function isActionName(name = ''): boolean {
  return ACTION_NAMES.includes(normalName(name));
}

/** A plus or a minus may as well be the sign of an edge. It is a removal if each minus meets an edge that was added. */
function holdsActions(
  column: number,
  { source = 0, target = 1, time }: Positions,
  shape: Shape,
  reading: Reading,
): boolean {
  const { rows, header } = shape;
  const cells = rows.map((row) => row[column] ?? '');
  const isKnown = (cell: string): boolean => ADDS.test(cell) || REMOVES.test(cell);
  if (isActionName(header?.[column]) && cells.length > 0 && cells.every(isKnown)) return true;
  const words = cells.filter((cell) => /^\p{L}/u.test(cell) && !SIGN.test(cell));
  if (words.length > 0) {
    const hasBoth = words.some((word) => ADDS.test(word)) && words.some((word) => REMOVES.test(word));
    return hasBoth || cells.every((cell) => /^(add|insert)$/i.test(cell));
  }
  if (cells.length === 0 || !cells.every((cell) => SIGN.test(cell))) return false;
  // Genes go up and down too, but not at a time.
  if (cells[0].length > 1 && (time === undefined || !cells.some((cell) => REMOVES.test(cell)))) return false;

  const pairOf = (row: Row): string => pairKey(row[source], row[target]);
  const added = new Set(rows.filter((row) => ADDS.test(row[column])).map(pairOf));
  const removals = rows.filter((row) => REMOVES.test(row[column]));
  const met = removals.filter((row) => added.has(pairOf(row))).length;
  if (met < removals.length && 2 * met >= removals.length) reading.fail(shape.headerLine, signOrRemoval(column));
  return met === removals.length;
}

/** The same for both orders of the ends. */
export function pairKey(source: string, target: string): string {
  return source < target ? `${source}\n${target}` : `${target}\n${source}`;
}

export function signOrRemoval(column: number): string {
  const remedy = `pass --columns action=${column + 1} to remove edges, or --columns source,target to keep them all`;
  return `a minus, down or off in column ${column + 1} may remove an edge or be its sign; ${remedy}`;
}
