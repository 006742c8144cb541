import { LIMITS } from '../limits.js';
import type { TextInput } from '../text/text-input.js';
import { readXml, type Element } from '../text/xml.js';
import { counted } from '../wording.js';
import type { NetworkBuilder } from './network.js';

/** An element that describes a variable or a table, with the elements directly inside it. */
export class XmlRecord {
  readonly fields: Element[] = [];

  constructor(readonly element: Element) {}

  all(...names: string[]): Element[] {
    return this.fields.filter(({ name }) => names.includes(name.toLowerCase()));
  }

  texts(...names: string[]): string[] {
    return this.all(...names).map(({ text = '' }) => text.trim());
  }
}

/** What to do with an element: take it as a record, look for records inside it, or pass over it. */
export type ElementRole = 'record' | 'container' | 'skip';

export async function readXmlRecords(
  input: TextInput,
  network: NetworkBuilder,
  root: string,
  roleOf: (element: Element) => ElementRole,
  visit: (record: XmlRecord) => void,
): Promise<void> {
  const { reading } = network;
  let record: XmlRecord | undefined;
  let records = 0;
  await readXml(input, reading, root, {
    open(element) {
      if (record) {
        if (element.parent !== record.element || /^property$/i.test(element.name)) return false;
        network.count(1, element.line);
        record.fields.push(Object.assign(element, { text: '', longestText: LIMITS.tableLength }));
        return true;
      }
      const role = element.parent ? roleOf(element) : 'container';
      if (role === 'record') record = new XmlRecord(element);
      if (role === 'record' && ++records > 2 * LIMITS.variables) {
        reading.fail(element.line, `the network has more than the limit of ${counted(LIMITS.variables, 'variable')}`);
      }
      return role !== 'skip';
    },
    close(element) {
      if (element !== record?.element) return;
      visit(record);
      record = undefined;
    },
  });
}
