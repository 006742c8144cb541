import { inSteps, type Job } from '../../engine/job.js';
import { largestOf } from '../../models/common/log-vectors.js';
import type { Random } from '../../models/common/random.js';
import { samplesToTake, TOO_LITTLE_WORK, type Obstacle } from '../estimate.js';
import { groupBy, type Groups } from '../network.js';
import { BATCHES_PER_CHAIN, Tally, type Averages } from '../tally.js';
import { stateOffsets, stridesOf, type DiscreteModel } from './model.js';

const CHAINS = 8;
/** A chain spends one batch's length on forgetting its start. */
const SHORTEST_BATCH = 4;
/** Half the budget is saved where the other half buys batches this long. */
const AMPLE_BATCH = 6;
/** While a chain looks for a possible assignment, a broken constraint counts as this log weight. */
const BROKEN = -1e4;
const STATE_COST = 2;
const LOOKUP_COST = 0.55;
const USE_COST = 5;
const OVERHEAD = 30;

const STUCK: Obstacle = 'the model is too large to sum, and its constraints are too tight for Markov chains';

/** The least that chains can be run for, by the states of all variables, and by those of all scopes. */
export function leastChainCost(ownStates: number, scopeStates: number): number {
  return CHAINS * (BATCHES_PER_CHAIN + 1) * SHORTEST_BATCH * sweepCost(ownStates, scopeStates);
}

function sweepCost(ownStates: number, scopeStates: number): number {
  return STATE_COST * ownStates + LOOKUP_COST * scopeStates + OVERHEAD;
}

/** Runs Gibbs chains from different starts. */
export function* sampleStates(model: DiscreteModel, budget: number, random: Random): Job<Averages | Obstacle> {
  const [variables, factors, strides]: number[][] = [[], [], []];
  for (const [factor, { scope }] of model.factors.entries()) {
    variables.push(...scope);
    factors.push(...scope.map(() => factor));
    strides.push(...stridesOf(model, scope));
    yield USE_COST * scope.length;
  }
  const uses = yield* groupBy(variables, model.own.length);
  const inOrder = (column: number[]): Int32Array => uses.rows.map((row) => column[row]);
  const chain = new Chain(model, uses.first, inOrder(factors), inOrder(strides), random);
  const scopeStates = variables.reduce((sum, variable) => sum + model.own[variable].length, 0);
  const cost = sweepCost(chain.width, scopeStates);
  const affordable = budget / cost / CHAINS / (BATCHES_PER_CHAIN + 1);
  const batchSize = Math.floor(samplesToTake(affordable, 1 / 2, AMPLE_BATCH));
  if (batchSize < SHORTEST_BATCH) return TOO_LITTLE_WORK;

  const tally = new Tally(chain.width, batchSize, BATCHES_PER_CHAIN);
  function* runBatch(sums: Float64Array): Job {
    const draw = (from: number, to: number): void => chain.draw(from, to, sums);
    for (let sweep = 0; sweep < batchSize; sweep++) yield* inSteps(model.own.length, draw, cost);
  }
  const discarded = new Float64Array(chain.width);
  for (let run = 0; run < CHAINS; run++) {
    // Half start with all variables alike, since neighbours that like to agree have a mode there.
    yield* chain.startAt(run % 2 === 0 ? run / 2 : undefined);
    yield* runBatch(discarded);
    if (!chain.isPossible()) return STUCK;
    for (let batch = 0; batch < BATCHES_PER_CHAIN; batch++) {
      yield* runBatch(tally.batch);
      yield* tally.closeBatch();
    }
  }
  return yield* tally.averages();
}

class Chain {
  readonly width: number;
  private readonly offsets: Int32Array;
  private readonly assignment: Int32Array;
  /** By factor: its table, and where the assignment lies in it. */
  private readonly tables: Float64Array[];
  private readonly positions: Int32Array;
  private readonly odds: Float64Array;

  /** The uses of each variable, from `first` on, name a factor and the variable's stride in it. */
  constructor(
    private readonly model: DiscreteModel,
    private readonly first: Groups['first'],
    private readonly users: Int32Array,
    private readonly strides: Int32Array,
    private readonly random: Random,
  ) {
    this.offsets = stateOffsets(model);
    this.width = this.offsets[model.own.length];
    this.assignment = new Int32Array(model.own.length);
    this.tables = model.factors.map(({ logs }) => logs);
    this.positions = new Int32Array(model.factors.length);
    this.odds = new Float64Array(model.own.reduce((most, { length }) => Math.max(most, length), 0));
  }

  /** Puts every variable in the same state, or in a random one, or in the next that its evidence allows. */
  startAt(common: number | undefined): Job {
    const { own } = this.model;
    const start = (from: number, to: number): void => {
      for (let variable = from; variable < to; variable++) {
        const { length } = own[variable];
        let state = (common ?? Math.floor(this.random.next() * length)) % length;
        for (let tries = 0; tries < length && own[variable][state] === -Infinity; tries++) state = (state + 1) % length;
        this.assign(variable, state);
      }
    };
    return inSteps(own.length, start, own.length + this.users.length);
  }

  isPossible(): boolean {
    return this.tables.every((logs, factor) => logs[this.positions[factor]] > -Infinity);
  }

  /** Draws each variable given all others, and adds those odds, which are less noisy than the draw, to `sums`. */
  draw(from: number, to: number, sums: Float64Array): void {
    const { odds, offsets, random } = this;
    for (let variable = from; variable < to; variable++) {
      const count = offsets[variable + 1] - offsets[variable];
      const total = this.weighStates(variable, count);
      let left = random.next() * total;
      let drawn = 0;
      for (let state = 0; state < count; state++) {
        sums[offsets[variable] + state] += odds[state] / total;
        if (left > 0) drawn = state;
        left -= odds[state];
      }
      if (drawn !== this.assignment[variable]) this.assign(variable, drawn);
    }
  }

  /** Fills `odds`, and returns their sum. */
  private weighStates(variable: number, count: number): number {
    const { odds, first, users, strides, tables, positions } = this;
    const own = this.model.own[variable];
    const present = this.assignment[variable];
    for (let state = 0; state < count; state++) odds[state] = own[state];
    for (let use = first[variable], end = first[variable + 1]; use < end; use++) {
      const table = tables[users[use]];
      const stride = strides[use];
      for (let state = 0, at = positions[users[use]] - present * stride; state < count; state++, at += stride) {
        odds[state] += table[at] === -Infinity ? BROKEN : table[at];
      }
    }
    const peak = largestOf(odds, 0, count);
    let total = 0;
    for (let state = 0; state < count; state++) {
      total += odds[state] = odds[state] === peak ? 1 : Math.exp(odds[state] - peak);
    }
    return total;
  }

  private assign(variable: number, state: number): void {
    const { first, users, strides, positions, assignment } = this;
    for (let use = first[variable]; use < first[variable + 1]; use++) {
      positions[users[use]] += (state - assignment[variable]) * strides[use];
    }
    assignment[variable] = state;
  }
}
