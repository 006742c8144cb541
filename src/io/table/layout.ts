import { Reading } from '../reading.js';
import type { Sample } from '../text/text-input.js';
import type { Format } from '../types.js';
import { looksLikeDate } from '../values/dates.js';
import { looksNumeric } from '../values/numbers.js';
import { quote } from '../wording.js';
import { findColumn, normalName, ROLES, rolesOf, type ColumnRequest, type Positions, type Role } from './columns.js';
import { checkEndsComeFirst, isEpochSized, listOf, warnOfSpreadsheetNumbers, warnOfUnseenHeader } from './doubts.js';
import { BLANKS } from './records.js';
import { findShape, isValue, type HeaderTest, type Shape } from './shape.js';

/** A table of edges: how it is written, and what its columns mean. */
export interface Layout extends Shape, Positions {
  readonly source: number;
  readonly target: number;
  /** The column of dates, when `time` holds only the time of day. */
  readonly day: number | undefined;
  /** Neither the file nor the user names the columns, so odd rows are a sign that the guess is wrong. */
  readonly guessed: boolean;
  /** No column was named as the weight, so a row may go without one. */
  readonly weightIsOptional: boolean;
  /** The two ends are numbered separately, as in KONECT's two-mode networks. */
  readonly bipartite: boolean;
  /** The weight says whether a row adds its edge or removes it, as in KONECT's dynamic networks. */
  readonly signed: boolean;
  readonly directed: boolean;
}

const KONECT_BANNER = /^%\s*(sym|asym|bip)\b[\s,]*(\w*)/;
const MOST_ROWS_AWAITED = 22;

/** Undefined asks for a longer sample. */
export function findLayout(sample: Sample, reading: Reading, wantsTimes: boolean): Layout | undefined {
  const { columns, weighted } = reading.settings;
  const isHeader = headerTest(columns);
  if (sample.mayWait) {
    const trial = new Reading(reading.name, { ...reading.settings, onNote: undefined });
    if (!isSettled(findShape(sample, trial, isHeader), columns)) return undefined;
  }
  const shape = findShape(sample, reading, isHeader);
  const konect = KONECT_BANNER.exec(shape.comments[0] ?? '');
  const guessed = !shape.header && !konect && !columns;

  let positions: Positions;
  if (columns?.inOrder.length) positions = positionsInOrder(columns.inOrder, shape, reading);
  else {
    const chosen = positionsByName(columns, shape, reading);
    if (shape.header) positions = positionsFromHeader(shape.header, chosen, shape, reading);
    else if (konect) positions = { weight: 2, time: shape.rows[0]?.length > 3 ? 3 : undefined, ...chosen };
    else positions = guessPositions(chosen, shape, reading, wantsTimes);
  }
  const { source = 0, target = 1 } = positions;
  if (source === target) reading.fail(shape.headerLine, '--columns gives one column as both source and target');
  if (konect?.[1] === 'bip')
    reading.note('the network has two modes: ids of the first start with L, of the second with R');
  const signed = konect?.[2] === 'dynamic' && positions.weight !== undefined && shape.rows.length > 0;
  if (signed && positions.time === undefined) {
    const remedy = 'add it as the fourth column, or pass --columns source,target to read every row as an edge';
    reading.fail(shape.headerLine, `the rows of a dynamic network need a time; ${remedy}`);
  }

  warnOfSpreadsheetNumbers(shape, [source, target], wantsTimes ? positions.time : undefined, reading);

  const day = shape.header?.map(normalName).indexOf('date') ?? -1;
  const hasOnlyClock = /^\d\d?:\d\d/.test(shape.rows[0]?.[positions.time ?? -1] ?? '0:00');
  return {
    ...shape,
    source,
    target,
    weight: weighted === false && !signed ? undefined : positions.weight,
    time: wantsTimes || signed ? positions.time : undefined,
    day: day >= 0 && day !== positions.time && hasOnlyClock ? day : undefined,
    guessed,
    weightIsOptional: !shape.header && !columns,
    bipartite: konect?.[1] === 'bip',
    signed,
    directed: konect?.[1] === 'asym' || shape.comments.some((comment) => /^#\s*directed\b/i.test(comment)),
  };
}

export function formatOf({ delimiter, firstLine, headerLine }: Layout): Format {
  const hasHeaderRow = firstLine > headerLine;
  return delimiter === BLANKS || (delimiter === '\t' && !hasHeaderRow) ? 'edgelist' : 'csv';
}

function headerTest(columns: ColumnRequest | undefined): HeaderTest {
  const wanted = [...(columns?.named.values() ?? [])].filter((name) => !looksNumeric(name));
  return (cells) => {
    if (cells.length < 2) return 'no';
    if (wanted.length > 0 && wanted.every((name) => findColumn(name, cells) >= 0)) return 'yes';
    const { source, weight, time, certain } = rolesOf(cells);
    if (source === undefined || cells.some(isValue)) return certain && cells.length > 3 ? 'maybe' : 'no';
    return certain || weight !== undefined || time !== undefined ? 'yes' : 'maybe';
  };
}

/** Whether the lines that a pipe has given so far can be read without seeing more. */
function isSettled({ header, rows }: Shape, columns: ColumnRequest | undefined): boolean {
  if (rows.length === 0) return false;
  if (header || rows.length >= MOST_ROWS_AWAITED) return true;
  const last = rows[rows.length - 1];
  const { time, weight } = rolesOf(columns?.inOrder ?? []);
  if (time !== undefined || weight !== undefined) return isValue(last[time ?? weight ?? 0] ?? '') || rows.length > 2;
  const mayBeHeader = rows.length === 1 && /^(u v|i j|id1 id2)$/i.test(last.join(' '));
  if (last.length === 2) return !mayBeHeader;
  return last.some((cell) => isValue(cell) || cell[0] === '{') || (rows.length > 1 && last.length === rows[0].length);
}

function positionsInOrder(names: readonly string[], { header, headerLine }: Shape, reading: Reading): Positions {
  const listed = rolesOf(names);
  const unused = names.filter((name, position) => normalName(name) && !Object.values(listed).includes(position));
  const others = unused.filter((name) => !/^(skip|ignore)$/i.test(name));
  if (others.length > 0) reading.note(`ignored ${others.map(quote).join(', ')} of --columns: no such role`);
  if (!header) return listed;

  // A header that has a name for every role asked for knows better where they are.
  const own = rolesOf(header);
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
  return Object.fromEntries(roles.map((role) => [role, own[role]]));
}

function positionsByName(columns: ColumnRequest | undefined, shape: Shape, reading: Reading): Positions {
  const positions: Positions = {};
  for (const [role, name] of columns?.named ?? []) {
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

function positionsFromHeader(header: readonly string[], chosen: Positions, shape: Shape, reading: Reading): Positions {
  const taken = Object.values(chosen);
  const own = rolesOf(header.map((name, position) => (taken.includes(position) ? '' : name)));
  const positions = { ...own, ...chosen };
  const free = (): number[] => [...header.keys()].filter((at) => header[at] && !Object.values(positions).includes(at));
  if (positions.source === undefined || positions.target === undefined) {
    const choices = free().length;
    const isRowNumber = (position: number): boolean =>
      choices > 2 && /^(edge|row)?(id|index)$/.test(normalName(header[position]));
    const nextEnd = (): number =>
      free().find((position) => !isRowNumber(position)) ??
      reading.fail(
        shape.headerLine,
        `the header ${listOf(header)} lacks a source or a target; name them with --columns`,
      );
    positions.source ??= nextEnd();
    positions.target ??= nextEnd();
    const ends = listOf([header[positions.source] ?? '', header[positions.target] ?? '']);
    if (choices > 2) reading.note(`took the columns ${ends} as source and target; --columns chooses others`);
  }
  positions.time ??= onlyDateColumn(free(), shape);
  if (positions.weight === undefined && reading.settings.weighted) {
    const numeric = free().filter((position) => looksNumeric(shape.rows[0]?.[position] ?? ''));
    if (numeric.length > 0) {
      const example = `--columns weight=${header[numeric[0]].slice(0, 60)}`;
      reading.fail(shape.headerLine, `no column is called weight; say which one holds it, as in ${example}`);
    }
  }
  return positions;
}

/** With no names to go by, the ends come first. A third column may be a weight or a time, and is not guessed at. */
function guessPositions(chosen: Positions, shape: Shape, reading: Reading, wantsTimes: boolean): Positions {
  const { rows, headerLine } = shape;
  const positions = { source: 0, target: 1, ...chosen };
  const width = Math.max(0, ...rows.map((row) => row.findLastIndex(Boolean) + 1));
  const free = [...Array(Math.min(width, 100)).keys()].filter((at) => !Object.values(positions).includes(at));
  if (width > 2 && chosen.source === undefined) checkEndsComeFirst(shape, reading);
  warnOfUnseenHeader(shape, reading);
  if (free.length === 0 || hasDataDicts(shape)) {
    // Weights may yet turn up further down.
    const awaitsWeights = reading.settings.weighted && !Object.values(positions).includes(2);
    return awaitsWeights ? { weight: 2, ...positions } : positions;
  }

  positions.time ??= onlyDateColumn(free, shape);
  const third = free.find((position) => position !== positions.time);
  if (third === undefined) return positions;
  if (reading.settings.weighted && positions.weight === undefined) {
    if (rows.every((row) => isEpochSized(row[third]))) {
      const remedy = 'pass --columns source,target,time or --columns source,target,weight';
      reading.fail(headerLine, `column ${third + 1} (${quote(rows[0][third])}) may be a time or a weight; ${remedy}`);
    }
    if (free.length > 1) reading.note(`took column ${third + 1} as the weight; --columns chooses another`);
    return { ...positions, weight: third };
  }
  if (!reading.settings.timed || !wantsTimes) {
    reading.note(`ignored column ${third + 1}; if it is a weight or a time, say so with --columns`);
  }
  return positions;
}

function onlyDateColumn(candidates: readonly number[], { rows }: Shape): number | undefined {
  const dates = candidates.filter((at) => rows.length > 0 && looksLikeDate(rows[0][at] ?? ''));
  return dates.length === 1 ? dates[0] : undefined;
}

function hasDataDicts({ rows }: Shape): boolean {
  return rows.some((row) => row[2]?.[0] === '{');
}
