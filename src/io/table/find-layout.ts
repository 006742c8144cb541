import type { Reading } from '../reading.js';
import type { Sample } from '../text/text-input.js';
import type { Format, TableLayout } from '../types.js';
import { looksNumeric } from '../values/numbers.js';
import { BLANKS } from './cells.js';
import { holdsOnly, isInteger, isValue } from './column-facts.js';
import { findColumn, normalName, rolesOf, TABLE_ROLES, type ColumnRequest } from './columns.js';
import type { Ends } from './ends.js';
import { warnOfPandasHeader, withoutCounts } from './first-row.js';
import { withHeader, type HeaderTest } from './header.js';
import type { Layout } from './layout.js';
import { findPositions } from './positions.js';
import { bareShape, type Shape } from './shape.js';
import { checkTimeRunsOn, splitTime } from './split-time.js';
import { warnOfSpreadsheetNumbers } from './spreadsheet-numbers.js';

export const KONECT_BANNER = /^%\s*(sym|asym|bip)\b[\s,]*(\w*)/;
const MOST_ROWS_AWAITED = 22;

/** Undefined asks for a longer sample. */
export function findLayout(sample: Sample, reading: Reading, wantsTimes: boolean): Layout | undefined {
  const { columns, weighted } = reading.settings;
  const bare = bareShape(sample, reading);
  if (sample.mayWait && !isSettled(withEdgeHeader(bare, reading.silent), columns)) return undefined;
  const konect = KONECT_BANNER.exec(bare.comments[0] ?? '');
  const [body, counts] = konect ? [bare] : withoutCounts(bare, reading);
  const shape = counts ? body : withEdgeHeader(body, reading);

  const positions = findPositions(shape, reading, { isKonect: konect !== null, wantsTimes });
  if (konect?.[2] === 'dynamic' && positions.weight !== undefined && shape.rows.length > 0) {
    if (positions.time === undefined) {
      const remedy = 'add it as the fourth column, or pass --columns source,target to read every row as an edge';
      reading.fail(shape.headerLine, `the rows of a dynamic network need a time; ${remedy}`);
    }
    [positions.action, positions.weight] = [positions.weight, undefined];
  }
  const prefixes = konect?.[1] === 'bip' ? (['L', 'R'] as const) : idSpacesOf(shape, positions);
  if (prefixes) {
    reading.note(
      `the network has two modes: ids of the first start with ${prefixes[0]}, of the second with ${prefixes[1]}`,
    );
  }
  const isTimeChosen = columns !== undefined && (columns.inOrder.length > 0 || columns.named.has('time'));
  const typeColumn = shape.header?.map(normalName).indexOf('type') ?? -1;
  const hasOnlyArcs = holdsOnly(shape.rows, typeColumn, (type) => /^directed$/i.test(type));
  const layout: Layout = {
    ...shape,
    ...positions,
    ...splitTime(positions, shape, isTimeChosen),
    weight: weighted === false ? undefined : positions.weight,
    counts,
    hasFloatIds: hasFloatIds(shape, positions),
    guessed: !shape.header && !konect && !columns,
    isTimeChosen,
    weightIsOptional: !shape.header && !columns,
    prefixes,
    typeColumn,
    directed:
      hasOnlyArcs || konect?.[1] === 'asym' || shape.comments.some((comment) => /^#\s*directed\b/i.test(comment)),
    undirected: konect?.[1] === 'sym' || shape.comments.some((comment) => /^#\s*undirected\b/i.test(comment)),
  };
  if (wantsTimes && !isTimeChosen && layout.time !== undefined) checkTimeRunsOn(shape, layout.time, reading);
  warnOfPandasHeader(layout, reading);
  warnOfSpreadsheetNumbers(layout, wantsTimes, reading);
  return layout;
}

export function withEdgeHeader(bare: Shape, reading: Reading): Shape {
  return withHeader(bare, reading, headerTest(reading.settings.columns));
}

export function formatOf({ delimiter, firstLine, headerLine }: Layout): Format {
  const hasHeaderRow = firstLine > headerLine;
  return delimiter === BLANKS || (delimiter === '\t' && !hasHeaderRow) ? 'edgelist' : 'csv';
}

export function describeLayout(layout: Layout): TableLayout {
  const { delimiter, header, headerLine, firstLine, rows, source, target, endsOf } = layout;
  const columns = Array.from(header ?? rows[0] ?? [], (_, at) => {
    const roles = [...TABLE_ROLES, ...(['day', 'minute', 'endDay'] as const)].filter((role) => layout[role] === at);
    if (endsOf && source !== target && at < 4) roles[0] = at < target ? 'source' : 'target';
    return { ...(header?.[at] && { name: header[at] }), ...(roles.length > 0 && { role: roles.join(' and ') }) };
  });
  return { delimiter, headerLine: header && firstLine > headerLine ? headerLine : undefined, columns };
}

function headerTest(columns: ColumnRequest | undefined): HeaderTest {
  const wanted = [...(columns?.named.values() ?? [])].filter((name) => !looksNumeric(name));
  return (cells) => {
    if (cells.length < 2) return 'no';
    if (wanted.length > 0 && wanted.every((name) => findColumn(name, cells) >= 0)) return 'yes';
    const { source, weight, time, certain } = rolesOf(cells);
    if (source === undefined) return cells[0] === 'SUID' ? 'yes' : 'no';
    if (cells.some(isValue)) return certain ? 'maybe' : 'no';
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

function hasFloatIds({ rows }: Shape, { source, target }: Ends): boolean {
  const differ = (whole: number, float: number): boolean =>
    holdsOnly(rows, whole, isInteger) && holdsOnly(rows, float, (id) => /^\d+\.0$/.test(id));
  return differ(source, target) || differ(target, source);
}

/** In Neo4j's `:START_ID(Person),:END_ID(Film)`, person 1 and film 1 are two nodes. */
function idSpacesOf({ header }: Shape, { source, target }: Ends): [string, string] | undefined {
  const [one, other] = [source, target].map((at) => /_ID\(([^()]+)\)/.exec(header?.[at] ?? '')?.[1]);
  return one && other && one !== other ? [`${one}:`, `${other}:`] : undefined;
}
