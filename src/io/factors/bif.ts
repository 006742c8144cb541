import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { counted, listOf, quote } from '../wording.js';
import { namesIn, readStatements, unquoted, type Statement } from './bif-statements.js';
import type { Listing } from './listing.js';
import { caseInWords, NetworkBuilder, type Family } from './network.js';
import { withSlowestLast } from './rows.js';

interface Block {
  readonly kind: string;
  /** What stands between the keyword and the brace. */
  readonly head: string;
  readonly line: number;
  readonly entries: Entry[];
}

interface Entry {
  /** `table`, `default`, or the states of the parents in their brackets. */
  readonly key: string;
  readonly values: number[];
  readonly line: number;
}

const KEYWORD = /^[ \t]*(network|variable|probability)(?![^\s"(])/im;

/** The Interchange Format for Bayesian Networks, version 0.15, as JavaBayes, bnlearn, pgmpy and aGrUM write it. */
export async function readBif(input: TextInput, reading: Reading): Promise<Listing> {
  const network = new NetworkBuilder(reading);
  const tables: Block[] = [];
  let block: Block | undefined;
  /** The `type` statement whose list of states is open. */
  let type: Statement | undefined;

  await readStatements(input, reading, (statement) => {
    const { text, end, line } = statement;
    if (block === undefined) {
      if (end === '{') block = openBlock(statement, reading);
      else if (end === '}' || KEYWORD.test(text)) reading.fail(line, `${quote(text + end)} is outside any block`);
    } else if (end === '') {
      reading.fail(line, `the file ends inside the ${block.kind} block of line ${block.line}`);
    } else if (type !== undefined) {
      declare(block, type, statement, network);
      type = undefined;
    } else if (block.kind === 'variable' && /^type\b/i.test(text)) {
      if (!/^type\s+discrete\b/i.test(text)) network.refuse(line, unquoted(block.head), `of the ${text.slice(0, 40)}`);
      if (end !== '{') reading.fail(line, `the variable ${quote(unquoted(block.head))} has no list of states`);
      type = statement;
    } else {
      if (end === '{') reading.fail(line, `the ${block.kind} block of line ${block.line} is not closed`);
      if (block.kind === 'probability' && text !== '') block.entries.push(entryOf(block, statement, network));
      if (end === ';') return;
      if (block.kind === 'variable' && !network.find(unquoted(block.head))) {
        reading.fail(block.line, `the variable ${quote(unquoted(block.head))} has no type with a list of states`);
      }
      if (block.kind === 'probability' && tables.push(block) > LIMITS.variables) {
        reading.fail(block.line, `there are more than the limit of ${counted(LIMITS.variables, 'table')}`);
      }
      block = undefined;
    }
  });
  for (const table of tables) setTable(familyOf(table, network), table.entries, network);
  return network.finish();
}

/** Any text may stand between blocks, so the block starts at the last line that has a keyword. */
function openBlock({ text, line }: Statement, reading: Reading): Block {
  const lines = text.split('\n');
  const start = lines.findLastIndex((each) => KEYWORD.test(each));
  if (start < 0) reading.fail(line, `expected network, variable or probability, but found ${quote(text)}`);
  const opening = lines.slice(start).join(' ');
  const [keyword] = KEYWORD.exec(opening) as RegExpExecArray;
  return {
    kind: keyword.trim().toLowerCase(),
    head: opening.slice(keyword.length).trim(),
    line: line + start,
    entries: [],
  };
}

function declare({ head }: Block, type: Statement, list: Statement, network: NetworkBuilder): void {
  const id = unquoted(head);
  const fail = (cause: string): never => network.reading.fail(type.line, `the variable ${quote(id)} ${cause}`);
  if (list.end !== '}') fail(`has ${quote(list.end)} in its list of states; put quotes around a name with that in it`);
  const count = Number(/\[\s*(\d+)\s*\]$/.exec(type.text)?.[1] ?? fail('does not say how many states it has'));
  const states = namesIn(list.text, ({ length }) => length === count);
  if (states.length !== count) {
    fail(`declares ${counted(count, 'state')}, but lists ${states.length}: ${listOf(states)}`);
  }
  network.declare({ id, states, line: type.line });
}

/** For messages, before it is known which names are variables. */
function childOf({ head }: Block): string {
  return unquoted(/"[^"]*"|[^\s(),|]+/.exec(head)?.[0] ?? '');
}

function entryOf(block: Block, { text, line }: Statement, network: NetworkBuilder): Entry {
  const key =
    text[0] === '(' ? text.slice(0, text.lastIndexOf(')') + 1) : /^(table|default)\b/i.exec(text)?.[0].toLowerCase();
  if (!key) {
    const expected = 'table, default, or the states of its parents in brackets';
    network.reading.fail(line, `the table of ${quote(childOf(block))} has ${quote(text)} in place of ${expected}`);
  }
  // An entry with no numbers must count towards the limit too.
  network.count(Number(key.length === text.length), line);
  return { key, values: network.probabilities(text.slice(key.length), childOf(block), line), line };
}

function familyOf({ head, line }: Block, network: NetworkBuilder): Family {
  const list = /^\((.*)\)$/.exec(head)?.[1] ?? network.reading.fail(line, `${quote(head)} should stand in brackets`);
  const [child = '', ...parents] = namesIn(list, (names) => names.every((name) => network.find(name)));
  return network.family(child, parents, line);
}

/** A row by name stands over a `table`, and both over the `default`. */
function setTable(family: Family, entries: readonly Entry[], network: NetworkBuilder): void {
  const { reading } = network;
  const id = quote(family.child.id);
  const width = family.child.states.length;
  const values = new Array<number>(network.checkedSize(family)).fill(0);
  const given = new Map<number | string, Entry>();
  const indices = family.parents.map(({ states }) => new Map(states.map((state, at) => [state, at])));

  for (const entry of entries) {
    const { key, line } = entry;
    const place = key[0] === '(' ? rowNamed(entry, family, indices, reading) : key;
    if (given.has(place)) {
      reading.fail(line, `the table of ${id} has ${quote(key)} on line ${given.get(place)?.line} already`);
    }
    given.set(place, entry);
    if (key === 'table') network.checkLength({ ...family, line }, entry.values);
    else if (entry.values.length !== width) {
      const found = counted(entry.values.length, 'number');
      reading.fail(line, `the row ${quote(key)} has ${found}, but ${id} has ${counted(width, 'state')}`);
    }
  }

  const whole = given.get('table');
  // In a `table`, unlike everywhere else, the child runs slowest.
  const wholeByRows = whole && withSlowestLast(whole.values, width);
  const entryFor = (row: number): Entry =>
    given.get(row) ??
    whole ??
    given.get('default') ??
    reading.fail(family.line, `the table of ${id} has no probabilities${caseInWords(family, row)}`);
  for (let row = 0, at = 0; at < values.length; row++) {
    const entry = entryFor(row);
    for (let state = 0; state < width; state++, at++) {
      values[at] = wholeByRows && entry === whole ? wholeByRows[at] : entry.values[state];
    }
  }
  network.setTable(family, values, { lineOfRow: (row) => entryFor(row).line });
}

function rowNamed(
  { key, line }: Entry,
  { child, parents }: Family,
  indices: readonly ReadonlyMap<string, number>[],
  reading: Reading,
): number {
  const names = namesIn(key.slice(1, -1), ({ length }) => length === parents.length);
  if (names.length !== parents.length) {
    const has = `${quote(child.id)} has ${counted(parents.length, 'parent')}`;
    reading.fail(line, `the row ${quote(key)} names ${counted(names.length, 'state')}, but ${has}`);
  }
  return parents.reduce((row, { id, states }, at) => {
    const state = indices[at].get(names[at]);
    if (state !== undefined) return row * states.length + state;
    const cause = `${quote(names[at])} is no state of ${quote(id)}, which has ${listOf(states)}`;
    return reading.fail(line, `in the table of ${quote(child.id)}, ${cause}`);
  }, 0);
}
