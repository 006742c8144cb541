// Lays out clusters and links by number, before any memory is taken for them.
import type { Job } from '../../../engine/job.js';
import type { Shape } from './ordering.js';

type Scope = readonly number[];

/** What a cluster multiplies: one of the shape's tables, or the message from an earlier cluster. */
export type Input = { readonly scope: Scope } & (
  { readonly table: number } | { readonly cluster: number; readonly isSplit?: true }
);

/** A change costs a cluster time for each of its inputs, so one with more gathers them through smaller clusters. */
export const MOST_INPUTS = 6;
/** A cluster that gathers inputs may have this many more entries than they have together. */
const SMALL_CLUSTER = 1024;
/** At a hub, an input is offered only to the newest few of its clusters. */
const OPEN_CLUSTERS = 16;
const INPUT_COST = 50;

export class Blueprint {
  readonly clusters: { readonly scope: Scope; readonly inputs: readonly Input[] }[] = [];
  entries = 0;

  private constructor(private readonly states: readonly number[]) {}

  /** A cluster for each table and each variable. */
  static *plain({ states, scopes }: Shape): Job<Blueprint> {
    const blueprint = new Blueprint(states);
    const inputs = states.map((): Input[] => []);
    for (const [table, scope] of scopes.entries()) {
      const source = scope.length === 1 ? { table } : { cluster: blueprint.add(scope, [{ scope, table }]) };
      for (const variable of scope) inputs[variable].push({ scope: [variable], ...source });
      yield INPUT_COST * (1 + scope.length);
    }
    for (const [variable, own] of inputs.entries()) {
      blueprint.add([variable], blueprint.gathered(own));
      yield INPUT_COST * (1 + own.length);
    }
    return blueprint;
  }

  /**
   * Sums the variables out in this order, which gives a junction tree. Where that would make a cluster of more than
   * `largest` entries, it makes several that share only the variable, which gives a join graph.
   */
  static *eliminating({ states, scopes }: Shape, order: readonly number[], largest: number): Job<Blueprint> {
    const blueprint = new Blueprint(states);
    const place = new Int32Array(states.length);
    order.forEach((variable, at) => (place[variable] = at));
    const buckets = order.map((): Input[] => []);
    const file = (input: Input): void => {
      if (input.scope.length > 0) buckets[Math.min(...input.scope.map((variable) => place[variable]))].push(input);
    };
    scopes.forEach((scope, table) => file({ scope, table }));
    for (const [at, variable] of order.entries()) {
      let sibling: Input[] = [];
      for (const inputs of blueprint.split(buckets[at], largest)) {
        // The variables that stay longest run fastest, in every cluster alike, so tables are read in their order.
        const scope = unionOf([{ scope: [variable] }, ...inputs]).sort((one, other) => place[one] - place[other]);
        const cluster = blueprint.add(scope, [...blueprint.gathered(inputs), ...sibling]);
        file({ scope: scope.slice(1), cluster });
        sibling = [{ scope: [variable], cluster, isSplit: true }];
        yield INPUT_COST * (inputs.length + scope.length);
      }
    }
    return blueprint;
  }

  private add(scope: Scope, inputs: readonly Input[]): number {
    this.entries += this.sizeOf(scope);
    return this.clusters.push({ scope, inputs }) - 1;
  }

  private sizeOf(scope: Scope): number {
    return scope.reduce((size, variable) => size * this.states[variable], 1);
  }

  /** The largest first, each into the first group that can take it. */
  private split(inputs: Input[], largest: number): Input[][] {
    if (largest === Infinity || inputs.length <= 1) return [inputs];
    const groups: { scope: Scope; inputs: Input[] }[] = [];
    for (const input of inputs.sort((one, other) => this.sizeOf(other.scope) - this.sizeOf(one.scope))) {
      const takes = (group: { scope: Scope }): boolean =>
        this.sizeOf(unionOf([group, input])) <= Math.max(largest, this.sizeOf(group.scope));
      const group = groups.slice(-OPEN_CLUSTERS).find(takes);
      if (group === undefined) {
        groups.push({ scope: input.scope, inputs: [input] });
      } else {
        group.scope = unionOf([group, input]);
        group.inputs.push(input);
      }
    }
    return groups.map((group) => group.inputs);
  }

  /** Passes like inputs through clusters of their own, until few enough are left or no more can be joined. */
  private gathered(inputs: readonly Input[]): readonly Input[] {
    if (inputs.length <= MOST_INPUTS) return inputs;
    const alike = [...inputs].sort((one, other) => compareScopes(one.scope, other.scope));
    const fewer: Input[] = [];
    for (let at = 0; at < alike.length; at += MOST_INPUTS) {
      const group = alike.slice(at, at + MOST_INPUTS);
      const scope = unionOf(group);
      const room = group.reduce((total, input) => total + this.sizeOf(input.scope), SMALL_CLUSTER);
      if (group.length > 1 && this.sizeOf(scope) <= room) fewer.push({ scope, cluster: this.add(scope, group) });
      else fewer.push(...group);
    }
    return fewer.length < inputs.length ? this.gathered(fewer) : fewer;
  }
}

function unionOf(parts: readonly { readonly scope: Scope }[]): number[] {
  const union: number[] = [];
  for (const { scope } of parts) for (const variable of scope) if (!union.includes(variable)) union.push(variable);
  return union;
}

function compareScopes(one: Scope, other: Scope): number {
  const at = one.findIndex((variable, place) => variable !== other[place]);
  return one.length - other.length || (at < 0 ? 0 : one[at] - other[at]);
}
