import sax from 'sax';
import type { GraphBuilder } from '../building/graph-builder.js';
import { checkNesting, LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { Tokenizer } from '../text/tokenizer.js';
import { plainNumber } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';

/** GML spells characters outside ASCII with HTML's entities. */
const { ENTITIES } = sax as unknown as { ENTITIES: Record<string, string> };

/** The Graph Modelling Language: keys, each followed by a number, a string or a list in brackets. */
export async function readGml(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  // The format's default, on which writers rely: networkx says nothing of an undirected graph.
  builder.directed = false;
  const parser = new GmlParser(reading, builder);
  const tokens = /"[^"]*"?|[\n[\]]|#[^\n]*|[^\s[\]"]+/g;
  parser.end(await new Tokenizer(tokens, reading, (token, line) => parser.read(token, line)).readAll(input));
}

class GmlParser {
  private readonly lists: { readonly key: string; readonly line: number }[] = [];
  private key: string | undefined;
  private graphs = 0;
  /** The tokens of the node or edge being read, by key. */
  private readonly fields = new Map<string, string>();
  /** A node that no edge names needs no id. It is given one when all the others are known. */
  private readonly nameless: { readonly fields: ReadonlyMap<string, string>; readonly line: number }[] = [];
  private readonly weights: WeightReader;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
  ) {
    this.weights = new WeightReader(reading);
  }

  read(token: string, line: number): void {
    if (token[0] === '#') return;
    const { key } = this;
    this.key = undefined;
    if (key === undefined) {
      if (token === ']') this.close(line);
      else if (/^[\p{L}_]/u.test(token)) this.key = token;
      else this.reading.fail(line, `expected a key but found ${quote(token)}`);
    } else if (token === '[') this.open(key.toLowerCase(), line);
    else if (token === ']') this.reading.fail(line, `the key ${quote(key)} has no value`);
    else this.set(key, token, line);
  }

  end(line: number): void {
    const open = this.lists.at(-1);
    if (open) {
      this.reading.fail(line, `the file ends inside the list ${quote(open.key)} of line ${open.line}; a ] is missing`);
    }
    if (this.graphs === 0) {
      this.reading.fail(line, 'there is no "graph [", so this is not GML; name its format with --format');
    }
    if (this.graphs > 1) this.reading.note(`read the first of ${counted(this.graphs, 'graph')}`);
    this.builder.refuseUndeclared();
    for (const { fields, line } of this.nameless) {
      let id = `#${this.builder.nodes.ids.length}`;
      while (this.builder.nodes.find(id) >= 0) id += "'";
      this.addNode(id, fields, line);
      this.reading.tally('made up an id for # with none', 'node', line);
    }
  }

  private get inFirstGraph(): boolean {
    return this.graphs === 1 && this.lists[0]?.key === 'graph';
  }

  private open(key: string, line: number): void {
    const { lists } = this;
    checkNesting(lists.length + 1, line, this.reading);
    if (lists.length === 0 && key === 'graph') this.graphs++;
    if (lists.length === 0 && (key === 'node' || key === 'edge')) {
      this.reading.fail(line, `this ${key} is outside the graph; there is a ] too many above it`);
    }
    if (lists.length === 1) this.fields.clear();
    lists.push({ key, line });
  }

  private set(key: string, token: string, line: number): void {
    if (token[0] === '"' && (token.length < 2 || !token.endsWith('"'))) {
      this.reading.fail(line, 'a quote opens here and is never closed');
    }
    if (!this.inFirstGraph) return;
    if (this.lists.length === 1 && key === 'directed') this.builder.directed = textOf(token) === '1';
    if (this.lists.length !== 2) return;
    if (this.fields.size === LIMITS.attributeNames) {
      this.reading.fail(line, `one list has more than the limit of ${counted(LIMITS.attributeNames, 'key')}`);
    }
    this.fields.set(key, token);
  }

  private close(closingLine: number): void {
    const isItem = this.inFirstGraph && this.lists.length === 2;
    const { key, line } = this.lists.pop() ?? this.reading.fail(closingLine, 'this ] closes nothing');
    if (!isItem) return;
    const { fields, builder } = this;
    const required = (name: string): string =>
      idOf(fields.get(name) ?? this.reading.fail(line, `the ${key} has no ${name}`));
    if (key === 'edge') {
      const weight = this.weights.among(
        Array.from(fields, ([name, token]) => [name, textOf(token)] as const),
        line,
      );
      builder.addDeclaredEdge(required('source'), required('target'), weight, line);
    } else if (key === 'node' && fields.has('id')) this.addNode(required('id'), fields, line);
    else if (key === 'node' && this.nameless.push({ fields: new Map(fields), line }) > LIMITS.namelessNodes) {
      this.reading.fail(line, `more than the limit of ${counted(LIMITS.namelessNodes, 'node')} have no id`);
    }
  }

  private addNode(id: string, fields: ReadonlyMap<string, string>, line: number): void {
    this.builder.declareNode(id, line);
    for (const [name, token] of fields) {
      const number = plainNumber(token);
      const isExact = !Number.isNaN(number) && (Number.isSafeInteger(number) || /[.e]/i.test(token));
      if (name !== 'id') this.builder.setAttribute(id, name, isExact ? number : textOf(token));
    }
  }
}

/** An id without quotes is an integer, so `+7` and `7` are the same. */
function idOf(token: string): string {
  return textOf(token[0] === '+' ? token.slice(1) : token);
}

function textOf(token: string): string {
  if (token[0] !== '"') return token;
  return token
    .slice(1, -1)
    .replace(/&(?:#(\d{1,7})|#x([\da-f]{1,6})|([a-z\d]{2,8}));/gi, (entity, decimal, hex, name) => {
      if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : entity;
      const code = decimal ? Number(decimal) : parseInt(hex, 16);
      return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
    });
}
