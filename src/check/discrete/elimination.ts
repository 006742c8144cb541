// Sums a model exactly, one variable at a time. Its arithmetic is its own, so that a fault in the models' would show.
import { inSteps, type Job } from '../../engine/job.js';
import { stateOffsets, stridesOf, type DiscreteModel, type Factor } from './model.js';
import { searchOrder, type Order } from './order.js';
import { addFromView, align, ENTRY_COST, maxIntoView, sumIntoView, type View } from './tables.js';

/** The share of the budget that may go to finding an order. */
const SEARCH_SHARE = 1 / 4;
/** A further try may find an order this many times cheaper than the first, so a dearer first ends the search. */
const BEST_LUCK = 10;
/** Every table is kept, at 8 bytes an entry. */
const MOST_ENTRIES = 6e7;
const ROW_COST = 0.9;
/** All that one entry costs, and all that a table costs however small. */
const WHOLE_ENTRY_COST = ROW_COST + 6 * ENTRY_COST;
const TABLE_COST = 150;

export interface ExactSum {
  readonly marginals: Float64Array;
  readonly logPartition: number;
}

/** Gives no sum if that would cost more than the budget. `spent` is then what it cost to find that out. */
export function* sumExactly(
  model: DiscreteModel,
  isMax: boolean,
  budget: number,
): Job<{ sum?: ExactSum; spent: number }> {
  const overhead = TABLE_COST * (3 * model.own.length + model.factors.length);
  const affordable = Math.min(MOST_ENTRIES, (budget * (1 - SEARCH_SHARE) - overhead) / WHOLE_ENTRY_COST);
  if (affordable <= 0) return { spent: 0 };
  const views = yield* viewsOf(model);
  const states = model.own.map(({ length }) => length);
  const scopes = views.map(({ scope }) => scope);
  const { order, spent } = yield* searchOrder({ states, scopes }, BEST_LUCK * affordable, budget * SEARCH_SHARE);
  if (order === undefined || order.entries > affordable) return { spent };
  return { sum: yield* new Elimination(model, states, order, isMax).run(views), spent };
}

/** Every factor, without the variables that have only one possible state. */
function* viewsOf(model: DiscreteModel): Job<View[]> {
  const isPossible = (log: number): boolean => log > -Infinity;
  const known = model.own.map((logs) => {
    return logs.findIndex(isPossible) === logs.findLastIndex(isPossible) ? logs.findIndex(isPossible) : -1;
  });
  const viewOf = ({ scope, logs }: Factor): View => {
    const strides = stridesOf(model, scope);
    const isFree = (_: number, at: number): boolean => known[scope[at]] < 0;
    const base = scope.reduce((sum, variable, at) => sum + Math.max(0, known[variable]) * strides[at], 0);
    return { values: logs, base, scope: scope.filter(isFree), strides: strides.filter(isFree) };
  };
  const views = model.own.map((values, variable): View => ({ values, base: 0, scope: [variable], strides: [1] }));
  for (const factor of model.factors) {
    views.push(viewOf(factor));
    yield TABLE_COST / 8;
  }
  return views;
}

class Elimination {
  private logPartition = 0;
  /** By variable: its place in the order. */
  private readonly turns: Int32Array;
  /** By turn: the tables that wait for it, and the turns whose sums are among those. */
  private readonly waiting: View[][];
  private readonly children: number[][];
  /** By turn: the variable given its separator; and the separator alone, first as logs and later as a marginal. */
  private readonly conditionals: View[] = [];
  private readonly separators: View[] = [];

  constructor(
    private readonly model: DiscreteModel,
    private readonly states: readonly number[],
    private readonly order: Order,
    private readonly isMax: boolean,
  ) {
    this.turns = new Int32Array(states.length);
    order.buckets.forEach(({ variable }, turn) => (this.turns[variable] = turn));
    this.waiting = states.map(() => []);
    this.children = states.map(() => []);
  }

  *run(views: readonly View[]): Job<ExactSum> {
    for (const view of views) this.file(view);
    for (let turn = 0; turn < this.states.length; turn++) yield* this.sumOut(turn);
    const offsets = stateOffsets(this.model);
    const marginals = new Float64Array(offsets[this.states.length]);
    for (let turn = this.states.length - 1; turn >= 0; turn--) {
      const { variable } = this.order.buckets[turn];
      yield* this.spread(turn, marginals.subarray(offsets[variable], offsets[variable + 1]));
    }
    return { marginals, logPartition: this.logPartition };
  }

  /** Hands a table to the first of its variables, and returns that one's turn. One with none is a constant. */
  private file(view: View): number {
    const turn = Math.min(...view.scope.map((variable) => this.turns[variable]));
    if (turn === Infinity) this.logPartition += view.values[view.base];
    else this.waiting[turn].push(view);
    return turn;
  }

  private blankTable(scope: readonly number[]): View {
    const values = new Float64Array(scope.reduce((product, variable) => product * this.states[variable], 1));
    return { values, base: 0, scope, strides: stridesOf(this.model, scope) };
  }

  private *sumOut(turn: number): Job {
    const { variable, separator } = this.order.buckets[turn];
    // With the variables in one order in every table, neighbouring entries meet neighbouring entries.
    const scope = separator.toSorted((one, other) => this.turns[other] - this.turns[one]);
    const joint = (this.conditionals[turn] = this.blankTable([...scope, variable]));
    const rest = (this.separators[turn] = this.blankTable(scope));
    for (const view of this.waiting[turn]) yield* align(this.states, joint, view, addFromView);
    const normalize = (from: number, to: number): void =>
      normalizeRows(joint.values, rest.values, from, to, this.isMax);
    yield* inSteps(rest.values.length, normalize, ROW_COST * joint.values.length);
    this.children[this.file(rest)]?.push(turn);
    yield TABLE_COST * (1 + this.waiting[turn].length);
  }

  /** From the marginal of a separator to those of its variable and of its children's separators. */
  private *spread(turn: number, marginal: Float64Array): Job {
    const joint = this.conditionals[turn];
    const { values: shares, scope } = this.separators[turn];
    if (scope.length === 0) shares[0] = 1;
    const weigh = (from: number, to: number): void => weighRows(joint.values, shares, from, to, marginal, this.isMax);
    yield* inSteps(shares.length, weigh, 2 * ENTRY_COST * joint.values.length);
    const total = marginal.reduce((sum, share) => sum + share);
    marginal.forEach((share, state) => (marginal[state] = share / total));
    for (const child of this.children[turn]) {
      this.separators[child].values.fill(0);
      yield* align(this.states, joint, this.separators[child], this.isMax ? maxIntoView : sumIntoView);
    }
    yield TABLE_COST * this.children[turn].length;
  }
}

/** Turns rows of logs into shares of their sum, or of their largest, and notes the log of that in `logTotals`. */
function normalizeRows(table: Float64Array, logTotals: Float64Array, from: number, to: number, isMax: boolean): void {
  const width = table.length / logTotals.length;
  for (let row = from; row < to; row++) {
    const [first, end] = [row * width, (row + 1) * width];
    let peak = -Infinity;
    for (let at = first; at < end; at++) if (table[at] > peak) peak = table[at];
    let sum = 0;
    for (let at = first; at < end; at++) {
      if (table[at] === -Infinity) table[at] = 0;
      else sum += table[at] = table[at] === peak ? 1 : Math.exp(table[at] - peak);
    }
    logTotals[row] = peak;
    if (isMax || sum <= 1) continue;
    logTotals[row] += Math.log(sum);
    for (let at = first; at < end; at++) table[at] /= sum;
  }
}

/** Multiplies each row by its share, and gathers the columns in `marginal`. */
function weighRows(
  table: Float64Array,
  shares: Float64Array,
  from: number,
  to: number,
  marginal: Float64Array,
  isMax: boolean,
): void {
  for (let row = from, at = from * marginal.length; row < to; row++) {
    for (let state = 0; state < marginal.length; state++, at++) {
      const share = (table[at] *= shares[row]);
      marginal[state] = isMax ? Math.max(marginal[state], share) : marginal[state] + share;
    }
  }
}
