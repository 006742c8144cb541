// The order in which variables are summed out decides how large the clusters get.
import FastPriorityQueue from 'fastpriorityqueue';
import { STEP, type Job } from '../../../engine/job.js';
import { mix } from '../../../graph/hash.js';

/** Variables by number: how many states each has, and which of them each table spans. */
export interface Shape {
  readonly states: readonly number[];
  readonly scopes: readonly (readonly number[])[];
}

export interface Ordering {
  readonly order: number[];
  /** Of all the clusters that lie in no other. If the search was cut short, a lower bound. */
  readonly entries: number;
  readonly isCutShort: boolean;
}

/** Beyond this a variable's cluster is out of reach, so a hub is not worth scoring. */
const MOST_NEIGHBORS = 48;
/** What a lookup in a set costs. An entry of a cluster costs about as much each time that it is solved. */
export const LOOKUP_COST = 4;
/** An order with no more entries is not worth improving. */
const FEW_ENTRIES = 50_000;
const MOST_LOOKUPS = 3e7;

/** The best of some greedy orders. It searches for about as long as solving would take. */
export function* findOrdering(shape: Shape, mostEntries: number, mostLookups = MOST_LOOKUPS): Job<Ordering> {
  const first = new Elimination(shape, 0);
  let best = yield* first.run(mostEntries);
  let { lookups } = first;
  const isWorthMore = (): boolean => best.entries > FEW_ENTRIES && lookups < Math.min(2 * best.entries, mostLookups);
  for (let attempt = 1; !best.isCutShort && isWorthMore(); attempt++) {
    const elimination = new Elimination(shape, attempt);
    const ordering = yield* elimination.run(best.entries);
    if (!ordering.isCutShort && ordering.entries < best.entries) best = ordering;
    lookups += elimination.lookups;
  }
  return best;
}

type Candidate = readonly [score: number, variable: number];

/** Min-fill: takes next the variable whose neighbours lack the fewest ties among themselves. */
class Elimination {
  lookups = 0;
  private readonly neighbors: (Set<number> | undefined)[];
  private readonly fill: Float64Array;
  private readonly scores: Float64Array;
  /** A missing tie counts as the product of these for its ends. */
  private readonly weights: readonly number[];
  private readonly queue = new FastPriorityQueue<Candidate>((one, other) => one[0] < other[0]);

  /** Every attempt after the first adds its own noise to the scores, and so finds another order. */
  constructor(
    private readonly shape: Shape,
    private readonly attempt: number,
  ) {
    const { states } = shape;
    this.neighbors = states.map(() => new Set());
    this.fill = new Float64Array(states.length);
    this.scores = new Float64Array(states.length);
    this.weights = states.map((count) => (attempt % 2 === 0 ? Math.log2(count) : count / 2));
  }

  *run(mostEntries: number): Job<Ordering> {
    const { neighbors, shape } = this;
    for (const scope of shape.scopes) {
      for (const one of scope) for (const other of scope) if (one !== other) neighbors[one]?.add(other);
      yield this.spend(scope.length ** 2);
    }
    for (let variable = 0; variable < neighbors.length; variable++) yield this.rescore(variable);

    const order: number[] = [];
    /** By variable: the neighbours that the last one to go beside it had. */
    const lastLeft: (readonly number[] | undefined)[] = [];
    let entries = 0;
    while (!this.queue.isEmpty() && entries <= mostEntries) {
      const [score, variable] = this.queue.poll() as Candidate;
      if (neighbors[variable] === undefined || score !== this.scores[variable]) continue;
      const around = [...neighbors[variable]];
      const left = lastLeft[variable];
      // A cluster that lies wholly in an earlier one adds no entries.
      const liesInLast = left?.length === around.length + 1 && left.every((each) => neighbors[each] !== undefined);
      if (!liesInLast) entries += around.reduce((size, each) => size * shape.states[each], shape.states[variable]);
      if (entries > mostEntries) break;
      order.push(variable);
      for (const each of around) lastLeft[each] = around;
      yield* this.eliminate(variable, around);
    }
    const rest = [...neighbors.keys()].filter((variable) => neighbors[variable] !== undefined);
    rest.sort((one, other) => (neighbors[one]?.size ?? 0) - (neighbors[other]?.size ?? 0));
    return { order: order.concat(rest), entries: Math.min(entries, Number.MAX_VALUE), isCutShort: rest.length > 0 };
  }

  private *eliminate(variable: number, around: readonly number[]): Job {
    const { fill, weights } = this;
    const neighbors = this.neighbors as Set<number>[];
    this.neighbors[variable] = undefined;
    for (const each of around) neighbors[each].delete(variable);
    const eased = new Set<number>();
    let spent = this.spend(around.length ** 2);
    around.forEach((one, at) => {
      for (const other of around.slice(0, at)) {
        if (neighbors[one].has(other)) continue;
        const [fewer, more] = [neighbors[one], neighbors[other]].sort((a, b) => a.size - b.size);
        for (const common of fewer) {
          if (!more.has(common)) continue;
          fill[common] -= weights[one] * weights[other];
          eased.add(common);
        }
        spent += this.spend(fewer.size);
        neighbors[one].add(other);
        neighbors[other].add(one);
      }
    });
    for (const each of around) {
      eased.delete(each);
      spent += this.rescore(each);
      if (spent < STEP) continue;
      yield spent;
      spent = 0;
    }
    for (const each of eased) this.offer(each);
    yield spent + 1;
  }

  /** Returns the cost. */
  private rescore(variable: number): number {
    const { weights } = this;
    const neighbors = this.neighbors as Set<number>[];
    const isHub = neighbors[variable].size > MOST_NEIGHBORS;
    const around = isHub ? [] : [...neighbors[variable]];
    let fill = isHub ? Infinity : 0;
    for (let at = 1; at < around.length; at++) {
      const tied = neighbors[around[at]];
      for (let before = 0; before < at; before++) {
        if (!tied.has(around[before])) fill += weights[around[at]] * weights[around[before]];
      }
    }
    this.fill[variable] = fill;
    this.offer(variable);
    return this.spend(around.length ** 2 / 2 + 8);
  }

  private offer(variable: number): void {
    const { attempt } = this;
    const noise = attempt === 0 ? 0 : (mix(mix(attempt) + variable) >>> 0) / 2 ** 32;
    const blur = (attempt % 3) / 4;
    // Among equals, the one with fewer neighbours.
    const tieBreak = ((this.neighbors[variable]?.size ?? 0) + noise * MOST_NEIGHBORS) / (4 * MOST_NEIGHBORS);
    this.scores[variable] = this.fill[variable] * (1 + blur * noise) + tieBreak;
    this.queue.add([this.scores[variable], variable]);
  }

  private spend(lookups: number): number {
    this.lookups += lookups;
    return 1 + LOOKUP_COST * lookups;
  }
}
