import { ABSENT } from '../../graph/ids.js';
import { loopEdgeCount, loopNodeCount, type Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import { eliminations, isAffordable, type Elimination } from './elimination.js';

/** Branches are joined in a tree of this fan-in, so that a cavity redoes only a few of the joins. */
const BRANCHES_PER_JOIN = 4;
/** Small neighbourhoods repeat a few shapes, so they share their circuits. */
const MOST_EDGES_SHARED = 24;
const MOST_SHAPES_KEPT = 4096;

/** Multiplies some terms into a joint table, and sums one member out of it. */
export interface Step {
  /** ABSENT where the step only joins branches. */
  readonly member: number;
  readonly inputs: readonly number[];
  /** For each input: the place in it of each entry of the joint table. */
  readonly places: readonly Int32Array[];
}

/**
 * The sum over the cycles of a neighbourhood, by variable elimination, as a tree of terms.
 *
 * Term k is the message from member k, term `nodeCount + e` is the table of edge e, and the steps follow. The last
 * step gives a vector over the centre's states. In every table, the member that is summed out first varies fastest.
 */
export class Circuit {
  readonly nodeCount: number;
  readonly firstStep: number;
  readonly steps: Step[] = [];
  /** By term: the step that takes it in, or ABSENT. */
  readonly parents: number[];
  /** By term: where its table starts, when all lie end to end. One more entry gives their total size. */
  readonly offsets: number[] = [0];
  /** By local index: when the node is summed out, and how many edges it has. */
  readonly ranks: number[];
  readonly degrees: number[];
  largestJoint: number;

  /** Every node gets `states` states; one that has fewer forbids the rest. */
  constructor(
    neighborhood: Neighborhood,
    readonly states: number,
    placesFor: (states: number, arity: number, mask: number) => Int32Array,
  ) {
    const { from, to, loopBranches } = neighborhood;
    this.nodeCount = loopNodeCount(neighborhood);
    this.firstStep = this.nodeCount + loopEdgeCount(neighborhood);
    this.largestJoint = states;
    this.parents = [];
    this.degrees = new Array<number>(this.nodeCount).fill(0);
    const ranks = (this.ranks = new Array<number>(this.nodeCount).fill(this.nodeCount));
    const order: Elimination[] = [];
    for (let branch = 0; branch < loopBranches; branch++) {
      for (const elimination of eliminations(neighborhood, branch)) {
        ranks[elimination.member] = order.push(elimination) - 1;
      }
    }

    const scopes: number[][] = [];
    const waiting = ranks.map((): number[] => []);
    const addTerm = (scope: number[]): void => {
      scope.sort((one, other) => ranks[one] - ranks[other]);
      const term = scopes.push(scope) - 1;
      this.parents.push(ABSENT);
      this.offsets.push(this.offsets[term] + states ** scope.length);
      if (term > 0) waiting[scope[0]].push(term);
    };
    const addStep = (member: number, others: number[], inputs: number[]): void => {
      for (const input of inputs) this.parents[input] = scopes.length;
      addTerm(others);
      const joint = member === ABSENT ? others : [member, ...others];
      const maskOf = (input: number): number =>
        scopes[input].reduce((mask, node) => mask | (1 << joint.indexOf(node)), 0);
      this.steps.push({
        member,
        inputs,
        places: inputs.map((input) => placesFor(states, joint.length, maskOf(input))),
      });
      this.largestJoint = Math.max(this.largestJoint, states ** joint.length);
    };

    for (let local = 0; local < this.nodeCount; local++) addTerm([local]);
    for (let edge = 0; edge < this.firstStep - this.nodeCount; edge++) {
      addTerm([from[edge], to[edge]]);
      this.degrees[from[edge]]++;
      this.degrees[to[edge]]++;
    }
    for (const { member, others } of order) addStep(member, others, waiting[member].slice());
    while (waiting[0].length > 1) addStep(ABSENT, [0], waiting[0].splice(0, BRANCHES_PER_JOIN));
  }

  get root(): number {
    return this.parents.length - 1;
  }

  get size(): number {
    return this.offsets[this.parents.length];
  }
}

/** Makes circuits, and keeps what they can share. */
export class Circuits {
  private readonly byShape = new Map<string, Circuit>();
  private readonly places = new Map<string, Int32Array>();
  private readonly verdicts = new Map<string, boolean>();

  of(neighborhood: Neighborhood, states: number): Circuit {
    const make = (): Circuit => new Circuit(neighborhood, states, (...shape) => this.placesFor(...shape));
    return remembered(this.byShape, shapeOf(neighborhood, states), make);
  }

  affords(neighborhood: Neighborhood, states: number): boolean {
    return remembered(this.verdicts, shapeOf(neighborhood, states), () => isAffordable(neighborhood, states));
  }

  /** For each entry of a table over `arity` nodes, its place in a table over those of them in `mask`. */
  private placesFor(states: number, arity: number, mask: number): Int32Array {
    return remembered(this.places, `${states} ${arity} ${mask}`, () => {
      const places = new Int32Array(states ** arity);
      for (let node = 0, filled = 1, stride = 1; node < arity; node++, filled *= states) {
        const step = (mask >> node) & 1 ? stride : 0;
        for (let at = filled; at < filled * states; at++) places[at] = places[at - filled] + step;
        if (step > 0) stride *= states;
      }
      return places;
    });
  }
}

function shapeOf(neighborhood: Neighborhood, states: number): string | undefined {
  const edges = loopEdgeCount(neighborhood);
  if (edges > MOST_EDGES_SHARED) return undefined;
  return String.fromCharCode(states, ...neighborhood.from.slice(0, edges), ...neighborhood.to.slice(0, edges));
}

function remembered<Value>(cache: Map<string, Value>, key: string | undefined, make: () => Value): Value {
  if (key === undefined) return make();
  let value = cache.get(key);
  if (value === undefined) {
    if (cache.size >= MOST_SHAPES_KEPT) cache.clear();
    cache.set(key, (value = make()));
  }
  return value;
}
