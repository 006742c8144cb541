import type { GraphBuilder } from '../building/graph-builder.js';
import { USE_FACTOR_READER } from '../detection/network-marks.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { parseTokens, type Parse, type Place } from '../text/token-parser.js';
import type { UaiModel } from '../types.js';
import { plainNumber, wholeNumber } from '../values/numbers.js';
import { counted, quote } from '../wording.js';
import type { Listing } from './listing.js';
import { refuseCycle } from './network.js';
import { foldPairs } from './pairs.js';
import { isNearOne, rowSums, scaleRows, shownSum, withSlowestLast } from './rows.js';

const SYNTAX = { tokens: /\n|(#|c(?!\S))[^\n]*|[^\s#]+/g, comment: /^(#|c(?!\S))/ };

/** aGrUM writes the child's name after each scope. Its order is wrong from two parents on. */
const AGRUM_SCOPE = /^\d+( \d+){3,64} {3}# \S/m;

const AS_THEY_STAND = 'if the tables are meant as they stand, change BAYES to MARKOV';

export function isUai(text: string): boolean {
  return /^(markov|bayes)(?![^\s#])/i.test(text.replace(/^[ \t]*(#|c(?!\S)).*/gm, '').trimStart());
}

/** A model in the format of the UAI inference competitions, MARKOV or BAYES. */
export async function readUaiListing(input: TextInput, reading: Reading, isPairwise = false): Promise<Listing> {
  const isAgrum = await input.judge(false, ({ text }) => AGRUM_SCOPE.test(text));
  const { states, tables, isBayesian } = await new UaiParser(reading, isPairwise).readAll(input);
  const factors = tables.map(({ scope, values, line }, at) => {
    return { id: String(at), variables: scope.map(String), table: values, line };
  });
  if (isBayesian && isAgrum) {
    reading.fail(
      undefined,
      'this looks like a file of aGrUM, which writes the parents of a table in the wrong order; save it as BIF, or, ' +
        'if it is not, remove the comments after its scopes',
    );
  }
  if (isBayesian) refuseCycle(factors, reading, (id) => `variable ${id}`, `; ${AS_THEY_STAND}`);
  return { variables: states.map((count, at) => ({ id: String(at), states: count })), factors };
}

/** The same, with factors over at most two variables. */
export async function readUaiModel(input: TextInput, reading: Reading): Promise<UaiModel> {
  const listing = await readUaiListing(input, reading, true);
  reading.finish();
  return foldPairs(listing, reading);
}

/** The graph of a model: a node for each variable, an edge for each pair that shares a factor. */
export async function readUaiGraph(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const { states, pairwise } = await readUaiModel(input, reading);
  states.forEach((count, variable) => {
    builder.addNode(variable, 1);
    builder.setAttribute(variable, 'states', count);
  });
  builder.directed = false;
  for (const { source, target } of pairwise) builder.addEdge(source, target, undefined, 1);
}

class UaiParser implements Place {
  line = 1;
  isBayesian = false;
  readonly states: number[] = [];
  readonly tables: { scope: number[]; values: number[]; line: number }[] = [];
  private entries = 0;

  constructor(
    private readonly reading: Reading,
    private readonly isPairwise: boolean,
  ) {}

  async readAll(input: TextInput): Promise<this> {
    let hasStarted = false;
    await parseTokens(input, this.reading, SYNTAX, this, (token) => {
      if (hasStarted) this.fail(`${quote(token)} follows the last table; a count above it may be wrong`);
      hasStarted = true;
      return this.model();
    });
    return hasStarted ? this : this.fail('the file ends where MARKOV or BAYES should be');
  }

  private *model(): Parse<void> {
    const { states } = this;
    const type = yield 'MARKOV or BAYES';
    if (!/^(markov|bayes)$/i.test(type)) {
      this.fail(`a UAI model starts with MARKOV or BAYES, not ${quote(type)}; for a graph file, pass --potential`);
    }
    this.isBayesian = /bayes/i.test(type);
    const variables = yield* this.count('the number of variables', LIMITS.variables);
    while (states.length < variables) {
      const count = yield* this.count(`the number of states of variable ${states.length}`, LIMITS.states);
      if (count === 0) this.fail(`variable ${states.length} has no states`);
      states.push(count);
      this.reserve(count);
    }
    const factors = yield* this.count('the number of factors', LIMITS.factors);
    const scopes: number[][] = [];
    while (scopes.length < factors) scopes.push(yield* this.scope(scopes.length));
    for (const [factor, scope] of scopes.entries()) this.tables.push({ scope, ...(yield* this.table(factor, scope)) });
  }

  private *scope(factor: number): Parse<number[]> {
    const size = yield* this.count(`the number of variables of factor ${factor}`, Infinity);
    if (size > 2 && this.isPairwise) {
      this.fail(`factor ${factor} is over ${size} variables, so the model is not pairwise; ${USE_FACTOR_READER}`);
    }
    this.reserve(size > 2 ? size : 0);
    const scope = new Set<number>();
    while (scope.size < size) {
      const variable = yield* this.count(`a variable of factor ${factor}`, Infinity);
      if (variable >= this.states.length) {
        this.fail(`factor ${factor} names variable ${variable}, but they are numbered 0 to ${this.states.length - 1}`);
      }
      if (scope.has(variable)) this.fail(`factor ${factor} names variable ${variable} twice`);
      scope.add(variable);
    }
    const variables = [...scope];
    this.reserve(this.sizeOf(variables));
    return variables;
  }

  private *table(factor: number, scope: readonly number[]): Parse<{ values: number[]; line: number }> {
    const size = yield* this.count(`the size of the table of factor ${factor}`, Infinity);
    const { line } = this;
    if (size !== this.sizeOf(scope)) {
      const variables = `its variables (${scope.slice(0, 20).join(', ')}) need ${this.sizeOf(scope)}`;
      this.fail(`the table of factor ${factor} declares ${size} entries, but ${variables}`);
    }
    const what = `an entry of factor ${factor}`;
    const values: number[] = [];
    while (values.length < size) {
      const token = yield what;
      const value = plainNumber(token);
      if (!(value >= 0)) this.fail(`${what} is ${quote(token)}, not a finite number of at least 0`);
      values.push(value);
    }
    if (scope.length === 0 && values[0] === 0) this.fail(`factor ${factor} is the constant 0`);
    if (scope.length > 0 && this.isBayesian) this.normalize(values, scope[scope.length - 1], factor);
    // An array grown by push keeps room for many more.
    return { values: values.slice(), line };
  }

  /** Each row of a BAYES table is the distribution of its last variable, though its numbers may have been rounded. */
  private normalize(values: number[], variable: number, factor: number): void {
    const width = this.states[variable];
    const sums = rowSums(values, width);
    // A variable with one state is evidence, and a row of zeros a case that cannot arise.
    if (width === 1 || sums.every((sum) => sum === 0 || Math.abs(sum - 1) < 1e-12)) return;
    if (sums.some((sum) => sum > 0 && !isNearOne(sum))) {
      const remedy = rowSums(withSlowestLast(values, width), width).every(isNearOne)
        ? 'the table seems to be transposed, so write it with the last variable changing fastest'
        : AS_THEY_STAND;
      const found = sums.slice(0, 6).map(shownSum).join(', ') + (sums.length > 6 ? ' and so on' : '');
      this.fail(
        `the rows of factor ${factor} sum to ${found}, so they are no distributions of variable ${variable}; ${remedy}`,
      );
    }
    if (scaleRows(values, sums)) this.reading.tally('scaled the rounded rows of # to sum to one', 'table', this.line);
  }

  private *count(what: string, limit: number): Parse<number> {
    const token = yield what;
    const count = wholeNumber(token);
    if (Number.isNaN(count)) this.fail(`expected ${what} but found ${quote(token)}`);
    if (count > limit) this.fail(`${what} is ${count}, past the limit of ${limit}`);
    return count;
  }

  private sizeOf(scope: readonly number[]): number {
    return scope.reduce((size, variable) => size * this.states[variable], 1);
  }

  private reserve(entries: number): void {
    this.entries += entries;
    if (this.entries > LIMITS.tableEntries) {
      this.fail(`the tables need more than the limit of ${counted(LIMITS.tableEntries, 'entry', 'entries')}`);
    }
  }

  private fail(cause: string): never {
    return this.reading.fail(this.line, cause);
  }
}
