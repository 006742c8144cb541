// Evidence for a factor graph, whose states have names.
import { existsSync } from 'node:fs';
import { likelihoodsIn } from '../../descriptors/pairwise.js';
import { ReadError, readNodeTable, type FactorGraphFile, type NodeTable } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import { normalName } from '../../io/table/columns.js';
import { plainNumber } from '../../io/values/numbers.js';
import { counted, listOf, quote } from '../../io/wording.js';
import { likelihoodsOf } from '../../models/factors/graph/states.js';
import type { EvidenceFlags } from '../flags/model.js';
import type { Terminal } from '../terminal.js';
import { isKnown, refuseLoneColumn, type TableFlags } from './node-values.js';

/** A state's index, or a likelihood for each state. */
type Evidence = number | readonly number[];

type Flags = EvidenceFlags & TableFlags;

type Variables = Pick<FactorGraphFile, 'name' | 'labels'> & {
  readonly graph: Pick<FactorGraphFile['graph'], 'variables' | 'states' | 'hasNode'>;
};

interface Row {
  /** The variable's id or label. In UAI evidence, its number. */
  readonly key: string | number;
  /** Text, or in UAI evidence the number of a state. */
  readonly cell: string | number;
  /** The cells under each heading, for a table that has a column for each state. */
  readonly byHeading?: ReadonlyMap<string, string | number | undefined>;
  readonly line?: number;
}

/** Whether `--evidence` has pairs such as `rain=yes` in place of a file. */
export function hasPairs({ evidence }: Flags): boolean {
  return typeof evidence === 'string' && evidence.includes('=') && !existsSync(evidence);
}

/** By variable, from a table, from UAI evidence, or from pairs. */
export async function loadStates(flags: Flags, input: Variables, terminal: Terminal): Promise<Map<string, Evidence>> {
  const evidence = new Map<string, Evidence>();
  if (flags.evidence === undefined) {
    refuseLoneColumn(flags);
    return evidence;
  }
  const source = String(flags.evidence);
  const isFile = !hasPairs(flags);
  if (isFile && !existsSync(source)) {
    throw new Error(`--evidence ${source} is neither a file nor a list such as rain=yes,wet=no.`);
  }
  const name = isFile ? source : '--evidence';
  const note = (text: string): void => terminal.note(`${name}: ${text}`);
  const rows = isFile ? rowsOf(await readTable(source, flags, input, note, terminal), flags) : rowsIn(source);
  const idOf = variableFinder(input, flags.evidenceBy);

  for (const row of rows) {
    try {
      const id = idOf(row.key);
      const value = evidenceIn(row, id, input.graph.states(id) as readonly string[]);
      if (evidence.has(id)) throw new Error(`${quote(id)} is given twice`);
      if (value !== undefined) evidence.set(id, value);
    } catch (error) {
      throw new ReadError(name, row.line, causeOf(error));
    }
  }
  if (rows.length === 0 && !source.endsWith('.evid')) note('the table has no values');
  if (evidence.size < rows.length) {
    note(`took ${counted(rows.length - evidence.size, 'value')} such as NA for "not known"`);
  }
  return evidence;
}

function rowsIn(list: string): Row[] {
  // A comma starts another pair only if an equals sign comes before the next.
  return list.split(/,(?=[^,]*=)/).map((pair) => {
    const [key, ...rest] = pair.split('=');
    return { key: key.trim(), cell: rest.join('=').trim() };
  });
}

async function readTable(
  path: string,
  { evidenceColumn: column, decimal }: Flags,
  { graph }: Variables,
  note: (text: string) => void,
  { signal }: Terminal,
): Promise<NodeTable> {
  let table = await readNodeTable(path, { column, decimal, signal, asText: true });
  // A first row such as "Value,high" looks like a header.
  const headings = [table.idName, table.columns[0].name];
  if (headings.some((id = '', at) => graph.states(id)?.includes(headings[1 - at] ?? ''))) {
    table = await readNodeTable(path, { column, decimal, signal, asText: true, header: false });
  }
  const hasLikelihoods =
    table.columns.length > 1 && [...table.values].some(([id]) => hasColumnOfState(table, graph.states(id)));
  for (const each of table.notes) if (!hasLikelihoods || !each.startsWith('took the values from')) note(each);
  return table;
}

function rowsOf(table: NodeTable, { evidenceColumn }: Flags): Row[] {
  const { name, values, columns, lines } = table;
  const weights = columns
    .slice(1)
    .find(({ name = '' }) => /^(likelihood|probability|prob|weight|confidence)$/.test(normalName(name)));
  if (weights && evidenceColumn === undefined) {
    const remedy = 'for soft evidence, put a likelihood for each state in place of the state, as in 0.8/0.2';
    throw new ReadError(name, undefined, `the column ${quote(weights.name ?? '')} would be ignored; ${remedy}`);
  }
  const hasColumns = columns.length > 1 && evidenceColumn === undefined;
  return [...values].map(([key, cell]) => ({
    key: typeof cell === 'number' ? Number(key) : key,
    cell,
    byHeading: hasColumns ? new Map(columns.map(({ name = '', values }) => [name, values.get(key)])) : undefined,
    line: lines.get(key),
  }));
}

function hasColumnOfState({ columns }: NodeTable, states: readonly string[] = []): boolean {
  return columns[0].name === 'p0' || states.includes(columns[0].name ?? '');
}

/** A misspelt variable is an error, since leaving its evidence out would change every answer. */
function variableFinder({ graph, labels, name }: Variables, by: Flags['evidenceBy']): (key: Row['key']) => string {
  const ids = graph.variables();
  return (key) => {
    if (typeof key === 'number') {
      if (key < ids.length) return ids[key];
      throw new Error(
        `there is no variable ${key}, as ${name} has ${counted(ids.length, 'variable')}, numbered from 0`,
      );
    }
    if (by !== 'label' && graph.hasNode(key)) return key;
    const [byId, byLabel] = [by === 'label' ? [] : ids, by === 'id' ? [] : ids.map((id) => labels.get(id) ?? id)];
    const [found] = [byId, byLabel].map((names) => indexOfName(names, key)).filter((at) => at >= 0);
    if (found !== undefined) return ids[found];
    throw new Error(`${quote(key)} names no one variable of ${name}, which has ${listOf(ids)}`);
  };
}

/** What a spreadsheet may do to a name: TRUE for true, 1 for 1.0, and another spelling of an accent. */
const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => name,
  (name) => name.normalize('NFC').replace(/^'(?=[=+\-@])/, ''),
  (name) => name.normalize('NFC').toLowerCase(),
  (name) => (Number.isNaN(plainNumber(name)) ? name : String(plainNumber(name))),
];

/** Of the one name that is spelt most like the text, or −1. */
function indexOfName(names: readonly string[], text: string): number {
  for (const plain of SPELLINGS) {
    const [all, wanted] = [names.map(plain), plain(text)];
    if (all.includes(wanted)) return all.indexOf(wanted) === all.lastIndexOf(wanted) ? all.indexOf(wanted) : -1;
  }
  return -1;
}

function evidenceIn({ cell, byHeading }: Row, id: string, states: readonly string[]): Evidence | undefined {
  const checked = (evidence: Evidence): Evidence => {
    likelihoodsOf('observe', id, states, evidence);
    return evidence;
  };
  if (typeof cell === 'number') return checked(cell);
  const [heading] = byHeading?.keys() ?? [];
  if (byHeading && (heading === 'p0' || states.some((state) => byHeading.has(state)))) {
    const cells = states.map((state, at) => byHeading.get(heading === 'p0' ? `p${at}` : state) ?? '');
    const likelihoods = cells.map((text) => plainNumber(String(text).replace(',', '.')));
    if (!likelihoods.some(Number.isNaN)) return checked(likelihoods);
    throw new Error(`${quote(id)} needs a likelihood for each of its states ${listOf(states)}`);
  }
  const named = indexOfName(states, cell);
  if (named >= 0) return named;
  if (!isKnown(cell)) return undefined;
  const likelihoods = likelihoodsIn(cell);
  if (likelihoods) return checked(likelihoods);
  // Among states called 1, 2 and 3, a 0 is more likely a mistake than an index.
  const index = states.some((state) => !Number.isNaN(plainNumber(state))) ? NaN : plainNumber(cell);
  if (states[index] !== undefined) return index;
  throw new Error(`${quote(cell)} is no state of ${quote(id)}, which has ${listOf(states)}`);
}
