// Parsed here because no library serves. dotparser turns ids into numbers, so that 007 and 7 become one node;
// @ts-graphviz/ast refuses valid statements such as `a -- {b -- c}`; and both hold the whole file as a tree.
import type { GraphBuilder } from '../building/graph-builder.js';
import { checkNesting, LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { numberOrText } from '../values/numbers.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { readDotTokens, type Token } from './dot-tokens.js';

/** Yields to be given the next token. */
type Parse<Result> = Generator<void, Result, Token>;
type Attributes = Map<string, string>;

/** What `node [...]` and `edge [...]` have set, up to the end of their subgraph. */
type Defaults = Record<'node' | 'edge', Attributes>;

/** Graphviz's DOT. Subgraphs are flattened, and ports are ignored. */
export async function readDot(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const steps = new DotParser(reading, builder).file();
  steps.next();
  await readDotTokens(input, reading, (token) => steps.next(token));
}

class DotParser {
  private token: Token = { kind: 'end', text: '', line: 1 };
  private readonly weights: WeightReader;
  /** The nodes of the subgraphs that have a name, which may be opened again. */
  private readonly subgraphs = new Map<string, Set<string>>();

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
  ) {
    this.weights = new WeightReader(reading);
  }

  *file(): Parse<void> {
    this.token = yield;
    yield* this.accept('strict');
    this.builder.directed = yield* this.accept('digraph');
    if (!this.builder.directed) yield* this.expect('graph');
    if (this.sees('id')) yield* this.id();
    yield* this.block({ node: new Map(), edge: new Map() }, undefined, 0);
    yield* this.accept(';');
    if (this.sees('end')) return;
    if (!this.sees('strict', 'graph', 'digraph')) this.refuse('the end of the file');
    this.reading.note(`read only the first graph, which ends before line ${this.token.line}`);
  }

  /** Adds the nodes that the statements name to `members`. */
  private *block(outer: Defaults, members: Set<string> | undefined, depth: number): Parse<void> {
    checkNesting(depth, this.token.line, this.reading);
    const defaults = { ...outer };
    yield* this.expect('{');
    while (!(yield* this.accept('}'))) {
      const { kind } = this.token;
      if (kind === 'node' || kind === 'edge' || kind === 'graph') {
        this.token = yield;
        const given = yield* this.attributes(new Map(kind === 'graph' ? [] : defaults[kind]));
        if (kind !== 'graph') defaults[kind] = given;
      } else if (!(yield* this.accept(';'))) yield* this.statement(defaults, members, depth);
    }
  }

  private *statement(defaults: Defaults, members: Set<string> | undefined, depth: number): Parse<void> {
    const { builder } = this;
    const { line } = this.token;
    const isSubgraph = !this.sees('id');
    const chain = [yield* this.operand(defaults, depth)];
    while (yield* this.accept('--', '->')) chain.push(yield* this.operand(defaults, depth));
    if (members) for (const id of chain.flat()) members.add(id);
    const own = yield* this.attributes(new Map());
    if (chain.length === 1) {
      if (!isSubgraph) for (const id of chain[0]) this.describe(id, own);
      return;
    }
    const weight = this.weights.among(own, line) ?? this.weights.among(defaults.edge, line);
    const isMutual =
      this.reading.settings.directed && /^(both|none)$/.test(own.get('dir') ?? defaults.edge.get('dir') ?? '');
    for (const [at, targets] of chain.slice(1).entries()) {
      if (chain[at].length * targets.length > LIMITS.edgesOfStatement) {
        this.reading.fail(
          line,
          `two subgraphs are joined by more than the limit of ${counted(LIMITS.edgesOfStatement, 'edge')}`,
        );
      }
      for (const source of chain[at]) {
        for (const target of targets) {
          builder.addEdge(source, target, weight, line);
          if (isMutual) builder.markLastRow(false);
        }
      }
    }
  }

  /** A subgraph, or nodes with commas between them. `name = value` sets something for the drawing, and has none. */
  private *operand(defaults: Defaults, depth: number): Parse<string[]> {
    if (!this.sees('id')) return yield* this.subgraph(defaults, depth);
    const ids: string[] = [];
    do {
      const { line } = this.token;
      const id = yield* this.id();
      if (ids.length === 0 && (yield* this.accept('='))) {
        yield* this.id();
        yield* this.accept(',');
        return [];
      }
      while (yield* this.accept(':')) yield* this.id();
      if (this.builder.nodes.find(id) < 0) {
        this.builder.addNode(id, line);
        this.describe(id, defaults.node);
      }
      ids.push(id);
    } while (yield* this.accept(','));
    return ids;
  }

  private *subgraph(defaults: Defaults, depth: number): Parse<string[]> {
    if (!this.sees('subgraph', '{')) this.refuse('a node, a subgraph or }');
    const name = (yield* this.accept('subgraph')) && this.sees('id') ? yield* this.id() : undefined;
    const members = (name !== undefined && this.subgraphs.get(name)) || new Set<string>();
    if (name !== undefined) this.subgraphs.set(name, members);
    if (name === undefined || this.sees('{')) yield* this.block(defaults, members, depth + 1);
    return [...members];
  }

  private *attributes(into: Attributes): Parse<Attributes> {
    while (yield* this.accept('[')) {
      while (!(yield* this.accept(']'))) {
        const name = yield* this.id();
        into.set(name, (yield* this.accept('=')) ? yield* this.id() : 'true');
        if (into.size > LIMITS.attributeNames) {
          this.reading.fail(
            this.token.line,
            `there are more than the limit of ${counted(LIMITS.attributeNames, 'attribute')}`,
          );
        }
        yield* this.accept(',', ';');
      }
    }
    return into;
  }

  private describe(id: string, attributes: Attributes): void {
    if (!this.builder.keepsAttributes) return;
    // In a label, \N stands for the id.
    for (const [name, value] of attributes) {
      if (value !== '\\N') {
        this.builder.setAttribute(id, name, /^(label|name)$/.test(name) ? value : numberOrText(value));
      }
    }
  }

  private *id(): Parse<string> {
    let { text } = this.token;
    yield* this.expect('id');
    while (yield* this.accept('+')) {
      text += this.token.text;
      if (text.length > LIMITS.tokenLength) this.refuse('a shorter id');
      yield* this.expect('id');
    }
    return text;
  }

  private sees(...kinds: string[]): boolean {
    return kinds.includes(this.token.kind);
  }

  private *accept(...kinds: string[]): Parse<boolean> {
    if (!kinds.includes(this.token.kind)) return false;
    this.token = yield;
    return true;
  }

  private *expect(kind: string): Parse<void> {
    if (!(yield* this.accept(kind))) this.refuse(kind === 'id' ? 'an id' : quote(kind));
  }

  private refuse(expected: string): never {
    const { kind, text, line } = this.token;
    return this.reading.fail(
      line,
      `not valid DOT: expected ${expected} but found ${kind === 'end' ? 'the end of the file' : quote(text)}`,
    );
  }
}
