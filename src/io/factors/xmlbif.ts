import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import type { Element } from '../text/xml.js';
import { quote } from '../wording.js';
import type { Listing } from './listing.js';
import { NetworkBuilder } from './network.js';
import { withSlowestLast } from './rows.js';
import { readXmlRecords, type ElementRole, type XmlRecord } from './xml-records.js';

const KINDS = new Map([
  ['decision', 'a decision'],
  ['utility', 'a utility'],
]);

/** XMLBIF 0.3, as Weka, pgmpy, aGrUM and JavaBayes write it, and the 0.2 before it. */
export async function readXmlBif(input: TextInput, reading: Reading): Promise<Listing> {
  const network = new NetworkBuilder(reading);
  const tables: (() => void)[] = [];
  let networks = 0;

  function roleOf({ name, line }: Element): ElementRole {
    if (!/^network$/i.test(name)) return /^(variable|definition|probability)$/i.test(name) ? 'record' : 'skip';
    if (++networks > 1) reading.fail(line, 'the file has a second network; keep one');
    return 'container';
  }
  await readXmlRecords(input, network, 'BIF', roleOf, (record) => {
    if (/^variable$/i.test(record.element.name)) declare(record, network);
    else tables.push(tableSetter(record, network));
  });
  for (const setTable of tables) setTable();
  return network.finish();
}

function attribute(element: Element | undefined, name: string): string | undefined {
  return element?.attributes[name.toUpperCase()] ?? element?.attributes[name];
}

function declare(record: XmlRecord, network: NetworkBuilder): void {
  const { line } = record.element;
  const [id = ''] = record.texts('name');
  const type = (attribute(record.element, 'type') ?? record.texts('type')[0] ?? 'nature').toLowerCase();
  if (!['nature', 'chance', 'discrete'].includes(type)) {
    network.refuse(line, id, KINDS.get(type) ?? `of the type ${quote(type)}`);
  }
  network.declare({ id, states: record.texts('outcome', 'value'), line });
}

/** A table may come before its variables, so it is set once the file has ended. */
function tableSetter(record: XmlRecord, network: NetworkBuilder): () => void {
  const { reading } = network;
  const { name, line, parent } = record.element;
  const [children, parents, tables] = [record.texts('for'), record.texts('given'), record.all('table')];
  if (children.length !== 1) reading.fail(line, `a <${name}> needs one <FOR>, and this has ${children.length}`);
  const [id] = children;
  if (tables.length !== 1) reading.fail(line, `${quote(id)} needs one <TABLE>, and has ${tables.length}`);
  const [{ text = '', line: tableLine }] = tables;
  const values = network.probabilities(text, id, tableLine);
  // Version 0.3 renamed this element, and turned its table round.
  const isChildSlowest = /^probability$/i.test(name) && attribute(parent?.parent, 'version') !== '0.3';
  return () => {
    const family = { ...network.family(id, parents, line), line: tableLine };
    network.checkLength(family, values);
    network.setTable(family, isChildSlowest ? withSlowestLast(values, family.child.states.length) : values);
  };
}
