import { checkNesting, LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { Tokenizer } from '../text/tokenizer.js';
import { counted, quote } from '../wording.js';

export type JsonObject = Record<string, unknown>;

/** Is offered each finished value with the keys that lead to it. What it takes is left out of its parent. */
export type Taker = (path: readonly string[], value: unknown, line: number) => boolean;

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
/** JSON.parse would round it. */
const LONG_INTEGER = /(?<![.\d])\d{16}/;
/** Too short to nest past the limit. */
const SHORT_LINE = 2 * LIMITS.nesting;
const WORDS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  // Python writes these.
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);

interface Frame {
  readonly container: unknown[] | JsonObject;
  readonly line: number;
  readonly heldBefore: number;
}

/**
 * Does what JSON.parse cannot: it gives the line of a fault, keeps an integer above 2^53 as its digits, and hands
 * over the nodes and edges of a large file one at a time. In a path, an array's elements have the key ''.
 */
export class JsonParser {
  private readonly tokenizer: Tokenizer;
  private readonly frames: Frame[] = [];
  private readonly path: string[] = [];
  private expected: 'a value' | 'a key in double quotes' | 'a colon' | 'a comma' | 'the end' = 'a value';
  private mayClose = false;
  private held = 0;
  private root: unknown;

  constructor(
    private readonly reading: Reading,
    private readonly take: Taker = () => false,
  ) {
    const tokens = /"[^"\\\n]*(?:\\.?[^"\\\n]*)*"?|[\n[\]{}:,]|[^\s[\]{}:,"]+/g;
    this.tokenizer = new Tokenizer(tokens, reading, (token, line) => this.read(token, line));
  }

  async parseAll(input: TextInput): Promise<unknown> {
    return this.result(await this.tokenizer.readAll(input));
  }

  parseLine(text: string, line: number): unknown {
    if (text.length <= SHORT_LINE && !LONG_INTEGER.test(text)) {
      try {
        return JSON.parse(text);
      } catch {
        // The slower way below names the fault, or reads what Python writes.
      }
    }
    this.expected = 'a value';
    this.held = 0;
    this.tokenizer.readLine(text, line);
    return this.result(line);
  }

  private result(line: number): unknown {
    if (this.expected !== 'the end') {
      this.reading.fail(line, 'the JSON ends too early: a bracket or brace is not closed');
    }
    return this.root;
  }

  private read(token: string, line: number): void {
    const frame = this.frames.at(-1);
    const inArray = Array.isArray(frame?.container);
    const { expected, mayClose } = this;
    this.mayClose = false;
    if (frame && mayClose && token === (inArray ? ']' : '}')) {
      this.frames.pop();
      this.path.pop();
      this.finish(frame.container, frame.line, frame.heldBefore);
    } else if (expected === 'a comma' && token === ',') this.expected = inArray ? 'a value' : 'a key in double quotes';
    else if (expected === 'a colon' && token === ':') this.expected = 'a value';
    else if (expected === 'a key in double quotes' && token[0] === '"') {
      this.path[this.path.length - 1] = this.string(token, line);
      this.expected = 'a colon';
    } else if (expected !== 'a value') this.unexpected(token, line);
    else if (token === '[' || token === '{') this.open(token === '[' ? [] : {}, line);
    else this.finish(this.scalar(token, line), line, this.held);
  }

  private open(container: Frame['container'], line: number): void {
    checkNesting(this.frames.length + 1, line, this.reading);
    this.frames.push({ container, line, heldBefore: this.held });
    this.path.push('');
    this.expected = Array.isArray(container) ? 'a value' : 'a key in double quotes';
    this.mayClose = true;
  }

  private finish(value: unknown, line: number, heldBefore: number): void {
    const parent = this.frames.at(-1)?.container;
    this.expected = parent ? 'a comma' : 'the end';
    this.mayClose = true;
    if (!parent) this.root = value;
    else if (this.take(this.path, value, line)) this.held = heldBefore;
    else if (++this.held > LIMITS.heldValues) {
      this.reading.fail(
        line,
        `apart from nodes and edges, there is more than the limit of ${counted(LIMITS.heldValues, 'value')}`,
      );
    } else if (Array.isArray(parent)) parent.push(value);
    else {
      const key = this.path[this.path.length - 1];
      if (key === '__proto__') Object.defineProperty(parent, key, { value, enumerable: true, configurable: true });
      else parent[key] = value;
    }
  }

  private scalar(token: string, line: number): unknown {
    if (token[0] === '"') return this.string(token, line);
    if (!NUMBER.test(token)) return WORDS.has(token) ? WORDS.get(token) : this.unexpected(token, line);
    const value = Number(token);
    return Number.isSafeInteger(value) || /[.eE]/.test(token) ? value : token;
  }

  private string(token: string, line: number): string {
    try {
      return JSON.parse(token) as string;
    } catch {
      return this.reading.fail(
        line,
        `the string ${quote(token.slice(1))} is not closed, or has a bad escape or a raw tab`,
      );
    }
  }

  private unexpected(token: string, line: number): never {
    const hint = this.expected === 'the end' ? '; for one object on each line, pass --format ndjson' : '';
    return this.reading.fail(line, `not valid JSON: expected ${this.expected} but found ${quote(token)}${hint}`);
  }
}
