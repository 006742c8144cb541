import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { required, type Element } from '../text/xml.js';
import { counted, listOf, quote } from '../wording.js';
import type { Listing } from './listing.js';
import { NetworkBuilder, rowCount, type Family } from './network.js';
import { setNoisyMax } from './noisy-max.js';
import { readXmlRecords, type ElementRole, type XmlRecord } from './xml-records.js';

/** The kinds of node that can be read, each with the element that holds its table. */
const TABLE_NAMES = new Map([
  ['cpt', 'probabilities'],
  ['noisymax', 'parameters'],
  ['deterministic', 'resultingstates'],
]);

const UNREAD = new Map([
  ['decision', 'a decision'],
  ['list', 'a decision'],
  ['utility', 'a utility'],
  ['mau', 'a utility'],
  ['equation', 'a continuous variable with an equation'],
]);

const DYNAMIC = 'this is a dynamic network; unroll it in GeNIe, and save the result';

/** The format of GeNIe and SMILE. */
export async function readXdsl(input: TextInput, reading: Reading): Promise<Listing> {
  const network = new NetworkBuilder(reading);
  const tables: TableSetter[] = [];
  let writer = '';

  function roleOf({ name, parent, line, attributes }: Element): ElementRole {
    if (name === 'genie') writer = attributes.app ?? '';
    if (name === 'dynamic') reading.fail(line, DYNAMIC);
    if (parent?.name === 'nodes' || name === 'node') return 'record';
    return ['nodes', 'extensions', 'genie', 'submodel'].includes(name) ? 'container' : 'skip';
  }
  await readXmlRecords(input, network, 'smile', roleOf, (record) => {
    const { element } = record;
    if (element.parent?.name === 'nodes') return void tables.push(declare(record, network));
    // GeNIe keeps the name that it shows among the things it draws.
    const variable = network.find(element.attributes.id ?? '');
    if (variable) variable.label = record.texts('name')[0];
  });
  for (const setTable of tables) setTable((parents) => inOrderOf(writer, parents, reading));
  return network.finish();
}

/** `slowestFirst` puts the parents as the file lists them in the order of their table. */
type TableSetter = (slowestFirst: (parents: string[]) => string[]) => void;

/** aGrUM, which names itself where GeNIe does, lets the first parent run fastest. That is known up to version 2.3.2. */
function inOrderOf(writer: string, parents: string[], reading: Reading): string[] {
  const version = /^aGrUM (\d+\.\d+\.\d+)/.exec(writer)?.[1];
  if (version === undefined || parents.length < 2) return parents;
  if (version.localeCompare('2.3.2', 'en', { numeric: true }) <= 0) {
    reading.note(
      `aGrUM ${version} writes the parents of a table in the opposite order to GeNIe, and they were read so`,
    );
    return parents.toReversed();
  }
  reading.note(
    `read the tables in GeNIe's order, though versions of aGrUM before ${version} wrote another; BIF is safer`,
  );
  return parents;
}

/** Gives what sets the node's table, for when its parents are declared too. */
function declare(record: XmlRecord, network: NetworkBuilder): TableSetter {
  const { reading } = network;
  const { name: kind, line, attributes } = record.element;
  const id = required(record.element, 'id', reading);
  if (attributes.dynamic === 'plate') reading.fail(line, DYNAMIC);
  if (UNREAD.has(kind)) network.refuse(line, id, UNREAD.get(kind) as string);
  const tableName = TABLE_NAMES.get(kind);
  if (tableName === undefined) {
    network.reading.fail(
      line,
      `${quote(id)} is a <${kind}> node, which cannot be read; change its type to "general" in GeNIe`,
    );
  }
  // States that are intervals or points need no ids.
  const states = record.all('state').map((state, at) => state.attributes.id || String(at));
  network.declare({ id, states, line });

  const field = (name: string): Element =>
    record.all(name)[0] ?? reading.fail(line, `the variable ${quote(id)} has no <${name}>`);
  const wordsOf = (name: string): string[] => record.texts(name).join(' ').match(/\S+/g) ?? [];
  const parents = wordsOf('parents');
  const table = field(tableName);
  const family = (ids = parents): Family => ({
    ...network.family(id, ids, record.all('parents')[0]?.line ?? line),
    line: table.line,
  });
  if (kind === 'deterministic') {
    const results = wordsOf(tableName);
    network.count(results.length, table.line);
    return () => setDeterministic(family(), results, network);
  }
  const values = network.probabilities(table.text ?? '', id, table.line);
  table.text = undefined;
  if (kind === 'cpt') return (slowestFirst) => network.setTable(family(slowestFirst(parents)), values);
  const strengths = network.probabilities(record.texts('strengths').join(' '), id, table.line);
  return () => setNoisyMax(family(), strengths, values, network);
}

function setDeterministic(family: Family, results: readonly string[], network: NetworkBuilder): void {
  const { id, states } = family.child;
  const fail = (cause: string): never => network.reading.fail(family.line, `the table of ${quote(id)} ${cause}`);
  const values = new Array<number>(network.checkedSize(family)).fill(0);
  if (results.length !== rowCount(family)) {
    fail(`has ${counted(results.length, 'state')}, but its parents have ${counted(rowCount(family), 'case')}`);
  }
  results.forEach((result, row) => {
    const state = states.indexOf(result);
    if (state < 0) fail(`has ${quote(result)}, which is none of its states ${listOf(states)}`);
    values[row * states.length + state] = 1;
  });
  network.setTable(family, values);
}
