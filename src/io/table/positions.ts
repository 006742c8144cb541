// The role of each column, from what the user says, then from the header, and then from the cells.
import type { Reading } from '../reading.js';
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric } from '../values/numbers.js';
import { listOf, quote } from '../wording.js';
import { holdsOnly, isEpochSized, MOST_COLUMNS, shareIds, widthOf, type Row } from './column-facts.js';
import { findColumn, normalName, ROLES, rolesOf, tableRolesOf, type Positions, type Role } from './columns.js';
import { checkIsNoNodeTable, cytoscapeEnds, guessEnds, idCandidates, type Ends } from './ends.js';
import { isNumbering } from './matrix-layout.js';
import type { Shape } from './shape.js';
import { withTimeColumns } from './time-columns.js';
import { checkEdgesRunDown, writtenPairs } from './written-pairs.js';

type Found = Positions & Ends;

export function findPositions(
  shape: Shape,
  reading: Reading,
  { isKonect, wantsTimes }: { isKonect: boolean; wantsTimes: boolean },
): Found {
  const { columns } = reading.settings;
  let found: Found;
  if (columns?.inOrder.length) found = { source: 0, target: 1, ...positionsInOrder(columns.inOrder, shape, reading) };
  else {
    const chosen = positionsByName(shape, reading);
    if (shape.header) found = positionsFromHeader(shape.header, chosen, shape, reading);
    else if (!isKonect) found = guessPositions(chosen, shape, reading, wantsTimes);
    else found = { source: 0, target: 1, weight: 2, time: shape.rows[0]?.length > 3 ? 3 : undefined, ...chosen };
  }
  if (found.source === found.target && !found.endsOf) {
    reading.fail(shape.headerLine, '--columns gives one column as both source and target');
  }
  return found;
}

function positionsInOrder(names: Row, { header, headerLine }: Shape, reading: Reading): Positions {
  const listed: Positions = tableRolesOf(names);
  const written = names.map(normalName);
  for (const role of ['end', 'interval', 'action'] as const) {
    if (written.includes(role)) listed[role] = written.indexOf(role);
  }
  const unused = names.filter((name, position) => normalName(name) && !Object.values(listed).includes(position));
  const others = unused.filter((name) => !/^(skip|ignore)$/i.test(name));
  if (others.length > 0) reading.note(`ignored ${listOf(others)} of --columns: no such role`);
  if (!header) return listed;

  // A header that has a name for every role asked for knows better where they are.
  const own = tableRolesOf(header);
  const roles = ROLES.filter((role) => listed[role] !== undefined);
  const isNamed = (role: Role): boolean =>
    own[role] !== undefined && normalName(header[own[role]]) === normalName(names[listed[role] ?? 0]);
  const moved = roles.find((role) => own[role] !== undefined && own[role] !== listed[role]);
  if (moved === undefined) return listed;
  if (!roles.every(isNamed)) {
    reading.note(`followed --columns, though the header on line ${headerLine} has the ${moved} in another column`);
    return listed;
  }
  reading.note(`took the columns by their names on line ${headerLine}, which are in another order than --columns`);
  const headings = header.map(normalName);
  return Object.fromEntries(
    Object.entries(listed).flatMap(([role, at]) => (at === undefined ? [] : [[role, headings.indexOf(written[at])]])),
  );
}

function positionsByName(shape: Shape, reading: Reading): Positions {
  const positions: Positions = {};
  for (const [role, name] of reading.settings.columns?.named ?? []) {
    const position = findColumn(name, shape.header);
    if (position >= 0) positions[role] = position;
    // The name of a weight may be a key of networkx's data dicts.
    else if (shape.rows.length > 0 && !(role === 'weight' && hasDataDicts(shape))) {
      const known = shape.header ? `the header has ${listOf(shape.header)}` : 'there is no header';
      reading.fail(shape.headerLine, `--columns asks for the column ${quote(name)}, but ${known}`);
    }
  }
  return positions;
}

function positionsFromHeader(header: Row, chosen: Positions, shape: Shape, reading: Reading): Found {
  const taken = Object.values(chosen);
  const open = header.map((name, position) => (taken.includes(position) ? '-' : name));
  const own = tableRolesOf(withTimesRenamed(open, shape, reading), chosen);
  const named = { ...own, ...chosen };
  const freeOf = (known: Positions): number[] => freeColumns(header.length, known).filter((at) => header[at]);
  const ends = endsUnder(header, named, freeOf(named), shape, reading);
  const found = { ...withTimeColumns({ ...named, ...ends }, freeOf({ ...named, ...ends }), shape, reading), ...ends };
  if (found.weight !== undefined || !reading.settings.weighted) return found;

  const numeric = freeOf(found).filter((position) => looksNumeric(shape.rows[0]?.[position] ?? ''));
  // STRING lists the score of each kind of evidence, and then their combination.
  const score = numeric.find((position) => /^(combined)?score$/.test(normalName(header[position])));
  // A header that only numbers the columns says no more than none.
  const isOnlyChoice = numeric.length === 1 && !isEpochSized(shape.rows[0][numeric[0]]);
  const weight = score ?? (isOnlyChoice && isNumbering(header.filter(Boolean)) ? numeric[0] : undefined);
  if (weight !== undefined) reading.note(`took the column ${quote(header[weight])} as the weight`);
  else if (numeric.length > 0) {
    const choices = numeric.length > 1 ? ` (the numbers are in ${listOf(numeric.map((at) => header[at]))})` : '';
    const example = `--columns weight=${header[numeric[0]].slice(0, 60)}`;
    reading.fail(shape.headerLine, `no column is called weight${choices}; say which one holds it, as in ${example}`);
  }
  return { ...found, weight };
}

/** In "person1,person2,from,to" the last two say how long an edge lasts. */
function withTimesRenamed(header: Row, { rows, headerLine }: Shape, reading: Reading): Row {
  const [from, to] = ['from', 'to'].map((word) => header.findIndex((name) => normalName(name) === word));
  if (from < 0 || to < 0 || header.length < 4) return header;
  const renamed = header.with(from, 'start').with(to, 'end');
  if (holdsOnly(rows, from, looksLikeDate)) return renamed;
  const { source = from, target = from } = rolesOf(renamed);
  if (rolesOf(header).source !== from || target >= from || rows.some((row) => !(+row[from] <= +row[to]))) return header;
  if (rows.length === 0 || !shareIds(rows, source, target)) return header;
  const remedy = `pass --columns source=${source + 1},target=${target + 1},time=from,end=to or --columns source=from,target=to`;
  return reading.fail(headerLine, `"from" and "to" may be times or the ends of the edges; ${remedy}`);
}

function endsUnder(header: Row, { source, target }: Positions, free: number[], shape: Shape, reading: Reading): Ends {
  if (source !== undefined && target !== undefined) return { source, target };
  const lacking = source === undefined && target === undefined ? 2 : 1;
  const inOneCell = lacking === 2 && cytoscapeEnds(shape);
  if (inOneCell) return inOneCell;
  if (free.length < lacking) {
    reading.fail(shape.headerLine, `the header ${listOf(header)} lacks a source or a target; name them with --columns`);
  }
  if (lacking === 2) checkIsNoNodeTable(shape, reading);
  const candidates = idCandidates(shape, free, lacking);
  const ends =
    lacking === 2
      ? guessEnds(shape, candidates, reading)
      : { source: source ?? candidates[0], target: target ?? candidates[0] };
  if (free.length > 2) {
    reading.note(
      `took the columns ${listOf([header[ends.source] ?? '', header[ends.target] ?? ''])} as source and target; --columns chooses others`,
    );
  }
  return ends;
}

/** A column that follows the ends may be a weight or a time, and is not guessed at. */
function guessPositions(chosen: Positions, shape: Shape, reading: Reading, wantsTimes: boolean): Found {
  const { rows, headerLine } = shape;
  const { weighted, timed } = reading.settings;
  const width = hasDataDicts(shape) ? 2 : widthOf(rows);
  const open = freeColumns(width, chosen);
  const isChosen = chosen.source !== undefined || chosen.target !== undefined;
  if (!reading.settings.columns && !hasDataDicts(shape)) {
    const pairs = writtenPairs(shape, reading);
    if (pairs) return pairs;
    if (!reading.settings.format) checkEdgesRunDown(shape, reading);
  }
  const ends =
    isChosen || open.length < 2
      ? { source: chosen.source ?? 0, target: chosen.target ?? 1 }
      : guessEnds(shape, open, reading);
  const left = freeColumns(width, { ...chosen, ...ends }).filter((at) => !ends.endsOf || at > 3);
  const found = { ...withTimeColumns({ ...chosen, ...ends }, left, shape, reading), ...ends };
  // What stands before or between the ends has been accounted for in choosing them.
  const unused = freeColumns(width, found).filter((at) => left.includes(at) && (isChosen || at > ends.target));
  const [third] = unused;
  if (third === undefined) {
    // Weights may yet turn up further down.
    return weighted && width <= 2 && !Object.values(found).includes(2) ? { weight: 2, ...found } : found;
  }
  if (weighted && found.weight === undefined) {
    if (rows.every((row) => isEpochSized(row[third]))) {
      const remedy = 'pass --columns source,target,time or --columns source,target,weight';
      reading.fail(headerLine, `column ${third + 1} (${quote(rows[0][third])}) may be a time or a weight; ${remedy}`);
    }
    if (unused.length > 1) reading.note(`took column ${third + 1} as the weight; --columns chooses another`);
    return { ...found, weight: third };
  }
  if (!timed || !wantsTimes) {
    const which =
      unused.length > 1 ? `columns ${third + 1} to ${(unused.at(-1) ?? 0) + 1}; if one` : `column ${third + 1}; if it`;
    reading.note(`ignored ${which} is a weight or a time, say so with --columns`);
  }
  return found;
}

function freeColumns(width: number, known: Positions): number[] {
  return [...Array(Math.min(width, MOST_COLUMNS)).keys()].filter((at) => !Object.values(known).includes(at));
}

function hasDataDicts({ rows }: Shape): boolean {
  return rows.some((row) => row[2]?.[0] === '{');
}
