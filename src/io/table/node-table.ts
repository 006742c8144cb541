import { isUaiEvidence, readUaiEvidence } from '../formats/uai-evidence.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import type { NodeTable } from '../types.js';
import { NumberReader } from '../values/numbers.js';
import { counted, quote } from '../wording.js';
import {
  countsRows,
  filledWidth,
  holdsOnly,
  isInteger,
  isValue,
  MOST_COLUMNS,
  varietyOf,
  widthOf,
  type Row,
} from './column-facts.js';
import { findColumn, normalName } from './columns.js';
import { withHeader, type HeaderTest } from './header.js';
import { readRecords } from './records.js';
import { bareShape, type Shape } from './shape.js';

/** Best first. */
const KEY_NAMES = ['id', 'node', 'nodeid', 'vertex', 'variable', 'key', 'index', 'name'];
/** A column called label may hold the ids, but as often it holds the values. */
const ID_NAMES = [...KEY_NAMES, 'label'];
const VALUE_NAMES = ['evidence', 'value', 'state', 'spin', 'mean'];
const MOST_OTHER_COLUMNS = 8;

type Values = Map<string, string | number>;

/** A table with a node id and a value in each row, or UAI evidence. */
export async function readNodeTableFrom(input: TextInput, reading: Reading): Promise<NodeTable> {
  const values: Values = new Map();
  const lines = new Map<string, number>();
  function add(id: string, value: string | number, line: number): void {
    if ((values.get(id) ?? value) !== value) {
      reading.fail(line, `${quote(id)} has another value on line ${lines.get(id)}`);
    }
    if (values.size === LIMITS.attributeValues) {
      reading.fail(line, `the table has more than the limit of ${counted(LIMITS.attributeValues, 'row')}`);
    }
    values.set(id, value);
    lines.set(id, line);
  }
  const table = { name: reading.name, values, lines, notes: reading.notes };

  if (await input.judge(false, (sample) => isUaiEvidence(sample, reading))) {
    await readUaiEvidence(input, reading, add);
    return { ...table, columns: [{ values }] };
  }
  const shape = await input.judge(false, (sample) =>
    withHeader(bareShape(sample, reading), reading, headerTest(reading)),
  );
  const [idAt, valueAt, ...otherPositions] = positionsIn(shape, reading);
  const numbers = new NumberReader(reading, shape.delimiter === ';');
  for (const at of [valueAt, ...otherPositions]) for (const row of shape.rows) numbers.learn(row[at] ?? '');
  const valueOf = (text: string, line: number, strict: boolean): string | number => {
    const number = reading.settings.asText ? NaN : numbers.read(text, line, strict);
    return Number.isNaN(number) ? text : number;
  };

  let others = otherPositions.map((at) => ({ at, values: new Map() as Values }));
  await readRecords(input, shape, reading, (cells, line) => {
    if (cells.length < 2) reading.fail(line, `the row ${quote(cells[0])} needs an id and a value`);
    if (shape.header && filledWidth(cells) > shape.header.length) {
      reading.fail(line, 'the row has more fields than the header; put quotes around a value with the delimiter in it');
    }
    const id = cells[idAt] || reading.fail(line, 'the id is empty');
    if (!cells[valueAt] && !reading.settings.asText) return;
    add(id, valueOf(cells[valueAt] ?? '', line, true), line);
    if (values.size * others.length > LIMITS.attributeValues) others = [];
    for (const other of others) if (cells[other.at]) other.values.set(id, valueOf(cells[other.at], line, false));
  });
  reading.finish();
  const columns = [{ at: valueAt, values }, ...others].map(({ at, values }) => ({ name: shape.header?.[at], values }));
  return { ...table, idName: shape.header?.[idAt], columns };
}

function headerTest({ settings: { column } }: Reading): HeaderTest {
  const isKnown = (cell: string): boolean =>
    [...ID_NAMES, ...VALUE_NAMES].includes(normalName(cell)) || cell === column;
  return (cells) => {
    if (cells.length < 2) return 'no';
    // pandas leaves the corner blank, and calls a column without a name 0.
    if (cells[0] === '' && cells[1] !== '') return 'yes';
    return cells.some(isKnown) && !cells.some(isValue) ? 'yes' : 'no';
  };
}

/** The ids, the values, and then the other columns. */
function positionsIn(shape: Shape, reading: Reading): number[] {
  const { header, headerLine, rows } = shape;
  const { column } = reading.settings;
  const names = header?.map(normalName) ?? [];
  const chosen = column === undefined ? undefined : findColumn(column, header);
  if (column !== undefined && chosen === -1) reading.fail(headerLine, `there is no column ${quote(column)}`);

  if (!header && column === undefined) checkHasNoIndex(shape, reading);
  const all = [...Array(Math.min(MOST_COLUMNS, Math.max(2, header?.length ?? widthOf(rows)))).keys()];
  const skipped = indexColumns(shape, chosen);
  const free = all.slice(skipped).filter((at) => at !== chosen);
  const first = (wanted: readonly string[], among: readonly number[]): number | undefined =>
    wanted.map((name) => among.find((at) => names[at] === name)).find((at) => at !== undefined);

  const id = first(KEY_NAMES, free) ?? free.find((at) => !VALUE_NAMES.includes(names[at])) ?? free[0];
  if (skipped > 0 && !ID_NAMES.includes(names[id])) {
    reading.note(
      `took the first column for an index of the rows, and ${quote(header?.[id] ?? '')} for the ids; if the first holds the ids, call it id`,
    );
  }
  const others = free.filter((at) => at !== id && header?.[at] !== '');
  const named = chosen ?? first(VALUE_NAMES, others);
  // Gephi puts a label between the id and the data.
  const value = named ?? others.find((at) => !ID_NAMES.includes(names[at])) ?? others[0] ?? (id === 0 ? 1 : 0);
  if (named === undefined && others.length > 1) {
    reading.note(`took the values from the column ${header ? quote(header[value]) : value + 1}`);
  }
  return [id, value, ...others.filter((at) => at !== value).slice(0, MOST_OTHER_COLUMNS)];
}

function couldBeIds(rows: readonly Row[], column: number): boolean {
  return (
    varietyOf(rows, column) === rows.length && holdsOnly(rows, column, (cell) => isInteger(cell) || !isValue(cell))
  );
}

function checkHasNoIndex({ rows, headerLine }: Shape, reading: Reading): void {
  if (rows.length < 2 || widthOf(rows) < 3 || rows[0][0] !== '0' || !countsRows(rows, 0) || !couldBeIds(rows, 1)) {
    return;
  }
  const remedy = 'add a header that calls one column id and one value';
  reading.fail(headerLine, `the first column may hold the ids or be an index of the rows; ${remedy}`);
}

/** How many columns at the left only number the rows. They do if the next could be the ids, and a value is left. */
function indexColumns({ header = [], rows }: Shape, chosen: number | undefined): number {
  const names = header.map(normalName);
  const next = names.findIndex((name) => !/^(unnamed\d+|level0|index|x|1|)$/.test(name));
  if (next < 1 || next === chosen || next + 2 > header.length || !holdsOnly(rows, 0, isInteger)) return 0;
  // Netzschleuder's ids are called index.
  if (names[0] === 'index' && (['name', 'label'].includes(names[next]) || !countsRows(rows, 0))) return 0;
  const holdsIds = KEY_NAMES.includes(names[next]) || (couldBeIds(rows, next) && !VALUE_NAMES.includes(names[next]));
  return holdsIds ? next : 0;
}
