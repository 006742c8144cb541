// Finds the cells that an attribute or a table gives each node. What they mean is the model's business.
import { existsSync } from 'node:fs';
import type { LiveGraph } from '../../graph/live-graph.js';
import { ReadError, readNodeTable, type AttributeValue, type GraphFile } from '../../io/index.js';
import { tidy } from '../../io/table/cells.js';
import { normalName } from '../../io/table/columns.js';
import { counted, listOf, quote } from '../../io/wording.js';
import { UsageError } from '../errors.js';
import type { InputFlags } from '../flags/input.js';
import type { Terminal } from '../terminal.js';

/** An input that may name its nodes. A stream has no graph yet, so any id may be to come. */
export type Described = Pick<GraphFile, 'name' | 'labels' | 'attributes'> & { readonly graph?: LiveGraph };

type Key = 'id' | 'label';

export interface TableFlags extends Pick<InputFlags, 'decimal'> {
  readonly evidenceColumn?: string;
  readonly evidenceBy?: Key;
}

/** A value for some nodes, by id. A node whose value is not known is left out. */
export interface NodeValues {
  readonly values: ReadonlyMap<string, AttributeValue>;
  /** The column of `values`, and after it a table's others. Each has its name if there is a header. */
  readonly columns: readonly { readonly name?: string; readonly values: NodeValues['values'] }[];
  /** Throws an error that says where the node's value stands. */
  fail(id: string, cause: string): never;
}

/** How R, pandas, databases and spreadsheets write "not known". */
const NOT_KNOWN = /^(|NA|<NA>|#?[Nn]\/[Aa]|[Nn]a[Nn]|null|NULL|\\N|\?)$/;

export function isKnown(value: AttributeValue | undefined): value is AttributeValue {
  return value !== undefined && !NOT_KNOWN.test(String(value));
}

/** For flags that name no table. */
export function refuseLoneColumn({ evidenceColumn }: TableFlags): void {
  if (evidenceColumn !== undefined) throw new UsageError('--evidence-column needs a table; name one with --evidence.');
}

/** `source`, which came with `--flag`, names a node attribute of the input or else a file. */
export async function readNodeValues(
  flag: string,
  source: string,
  flags: TableFlags,
  input: Described,
  terminal: Terminal,
): Promise<NodeValues> {
  const attribute = input.attributes.get(source);
  if (attribute) {
    const values = new Map(
      [...attribute].filter(([id, value]) => isKnown(value) && input.graph?.hasNode(id) !== false),
    );
    return {
      values,
      columns: [{ name: source, values }],
      fail(id, cause) {
        throw new ReadError(input.name, undefined, `${quote(source)} of node ${quote(id)}: ${cause}`);
      },
    };
  }
  if (!existsSync(source)) {
    const names = listOf([...input.attributes.keys()]) || 'none';
    throw new Error(`--${flag} ${source} is neither a file nor a node attribute; ${input.name} has ${names}.`);
  }

  const onNote = (note: string): void => terminal.note(`${source}: ${note}`);
  const table = await readNodeTable(source, {
    column: flags.evidenceColumn,
    decimal: flags.decimal,
    onNote,
    signal: terminal.signal,
  });
  const keys = [...table.values.keys()].filter((key) => isKnown(table.values.get(key)));
  const unknown = table.values.size - keys.length;
  if (keys.length === 0) onNote('the table has no values');
  else if (unknown > 0) onNote(`took ${counted(unknown, 'value')} such as NA for "not known"`);

  const keyOf = matchRows(keys, { stated: flags.evidenceBy, heading: table.idName, source }, input, onNote);
  const columns = table.columns.map(({ name, values }) => {
    const cells = [...keyOf].map(([id, key]) => [id, values.get(key)] as const);
    return { name, values: new Map(cells.filter((cell): cell is [string, string | number] => isKnown(cell[1]))) };
  });
  return {
    values: columns[0].values,
    columns,
    fail(id, cause) {
      throw new ReadError(source, table.lines.get(keyOf.get(id) ?? id), cause);
    },
  };
}

/** Each node's key in a table, which names its nodes either all by id or all by label. */
function matchRows(
  keys: readonly string[],
  { stated, heading = '', source }: { stated: Key | undefined; heading: string | undefined; source: string },
  { graph, labels, name }: Described,
  note: (note: string) => void,
): Map<string, string> {
  const wanted = new Set(keys);
  const isPresent = (id: string): boolean => graph?.hasNode(id) ?? (labels.size === 0 || labels.has(id));
  // The table and the graph may come from systems that spell an accent differently.
  const idFor = (key: string): string =>
    [key, key.normalize('NFC'), key.normalize('NFD')].find((id) => isPresent(id) && (id === key || !wanted.has(id))) ??
    key;
  const matches: Record<Key, Map<string, string>> = {
    id: new Map(keys.map((key) => [idFor(key), key] as const).filter(([id]) => isPresent(id))),
    label: new Map(
      [...labels]
        .map(([id, label]) => [id, tidy(label)] as const)
        .filter(([id, label]) => wanted.has(label) && isPresent(id)),
    ),
  };

  function likelierKey(): Key {
    const [ids, names] = [matches.id.size, new Set(matches.label.values()).size];
    const isSame = ids === matches.label.size && [...matches.label].every(([id, label]) => id === label);
    if (names === 0 || isSame) return 'id';
    if (ids === 0 || /(label|name)$/.test(normalName(heading))) return 'label';
    if (/(^|node)(id|index)$/.test(normalName(heading)) && (ids >= names || 2 * ids > keys.length)) return 'id';
    if (ids !== names) return ids > names ? 'id' : 'label';
    const both = `its rows, such as ${quote([...matches.label.values()][0])}, fit both the ids and the labels of ${name}`;
    throw new ReadError(source, undefined, `${both}; pass --evidence-by id or --evidence-by label`);
  }
  const key = stated ?? likelierKey();
  if (key === 'label' && !stated) note('matched its rows to nodes by label');

  const matched = new Set(matches[key].values());
  const strangers = keys.filter((each) => !matched.has(each));
  if (strangers.length > 0) {
    const example = `such as ${quote(strangers[0])}`;
    if (matched.size === 0) {
      throw new ReadError(source, undefined, `none of its ${key}s, ${example}, is a node of ${name}`);
    }
    note(`ignored ${counted(strangers.length, 'row')} for nodes that the graph does not have, ${example}`);
  }
  return matches[key];
}
