import sax from 'sax';
import { messageOf } from '../../graph/checks.js';
import { checkNesting, LIMITS } from '../limits.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { counted, quote } from '../wording.js';
import type { Block } from './decode.js';

export interface Element {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: Readonly<Partial<Record<string, string>>>;
  readonly parent: Element | undefined;
  readonly line: number;
  /** Set it to '' on opening to collect the element's own text. */
  text?: string;
  /** The most characters that `text` may have, for an element that holds more than one value. */
  longestText?: number;
}

export interface XmlVisitor {
  /** False skips the element's contents and its `close`. */
  open(element: Element): boolean;
  close(element: Element): void;
}

export async function readXml(
  input: { blocks(): AsyncIterable<Block> },
  reading: Reading,
  root: string,
  visitor: XmlVisitor,
): Promise<void> {
  const parser = xmlParser(reading, root, visitor);
  for await (const { text } of input.blocks()) parser.write(text);
  parser.end();
}

/** sax neither fetches nor expands the entities of a DTD: using one is an error. */
export function xmlParser(
  reading: Reading,
  root: string,
  visitor: XmlVisitor,
): { write(text: string): void; end(): void } {
  const parser = sax.parser(true);
  const line = (): number => parser.line + 1;
  let current: Element | undefined;
  let depth = 0;
  let skippedAt = Infinity;
  let startLine = 1;
  let attributeCount = 0;
  let roots = 0;

  parser.onerror = (error) => reading.fail(line(), `not well-formed XML: ${explained(error)}`);
  parser.onopentagstart = () => {
    startLine = line();
    attributeCount = 0;
  };
  parser.onattribute = () => {
    if (++attributeCount <= LIMITS.attributeNames) return;
    reading.fail(startLine, `an element has more than the limit of ${counted(LIMITS.attributeNames, 'attribute')}`);
  };
  parser.onopentag = (tag) => {
    checkNesting(++depth, startLine, reading);
    if (depth > skippedAt) return;
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (depth === 1 && ++roots > 1) reading.fail(startLine, 'not well-formed XML: there is a second root element');
    if (depth === 1 && name.toLowerCase() !== root.toLowerCase()) {
      reading.fail(startLine, `the root element is ${quote(name)}, not "${root}"`);
    }
    const element = { name, attributes: (tag as sax.Tag).attributes, parent: current, line: startLine };
    if (visitor.open(element)) current = element;
    else skippedAt = depth;
  };
  parser.onclosetag = () => {
    if (depth === skippedAt) skippedAt = Infinity;
    else if (depth < skippedAt && current) {
      visitor.close(current);
      current = current.parent;
    }
    depth--;
  };
  parser.ontext = parser.oncdata = (text) => {
    if (depth >= skippedAt || current?.text === undefined) return;
    current.text += text;
    const { longestText = LIMITS.tokenLength } = current;
    if (current.text.length > longestText) reading.fail(current.line, tooLong(longestText));
  };

  function run(step: () => void): void {
    // The limit is one for the whole module, so it is ours only while our parser runs.
    const settings = sax as unknown as { MAX_BUFFER_LENGTH: number };
    const usual = settings.MAX_BUFFER_LENGTH;
    settings.MAX_BUFFER_LENGTH = LIMITS.tokenLength;
    try {
      step();
    } catch (error) {
      // sax itself throws on a few inputs, such as a character reference past the end of Unicode.
      if (error instanceof ReadError) throw error;
      reading.fail(line(), `not well-formed XML: ${messageOf(error)}`);
    } finally {
      settings.MAX_BUFFER_LENGTH = usual;
    }
  }
  return {
    write: (text) => run(() => parser.write(text)),
    end() {
      if (current) {
        reading.fail(line(), `the file ends inside the element ${quote(current.name)} of line ${current.line}`);
      }
      if (roots === 0) reading.fail(line(), `there is no <${root}> element`);
      run(() => parser.close());
    },
  };
}

function tooLong(limit: number): string {
  return `a value is longer than the limit of ${counted(limit, 'character')}`;
}

function explained(error: Error): string {
  const message = error.message.split('\n', 1)[0].slice(0, 100);
  if (message.startsWith('Max buffer')) return tooLong(LIMITS.tokenLength);
  if (message.includes('entity')) return 'an unknown entity; write & as &amp; (entities of a DTD are never expanded)';
  return message[0].toLowerCase() + message.slice(1).replace(/\.$/, '');
}

export function required(element: Element, attribute: string, reading: Reading): string {
  return element.attributes[attribute] ?? reading.fail(element.line, `<${element.name}> has no ${attribute}`);
}
