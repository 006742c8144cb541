import { checkChoice, isRecord, show } from '../../../graph/checks.js';
import { toKey } from '../../../graph/ids.js';
import { addTo } from '../../../graph/lists.js';
import type { Factor, States } from '../types.js';
import { areSameStates, checkEvidenceForm, checkStates, countOf, likelihoodsOf } from './states.js';
import { checkTable, type Scope } from './tables.js';

/** Each marginal takes as much room as the widest, and is held twice. */
const MOST_MARGINAL_ENTRIES = 2 ** 27;
const OWN_TYPES = ['addVariable', 'removeVariable', 'addFactor', 'setTable', 'removeFactor'];

/** An event of a factor graph, once it is checked. A variable leaves as any node does. */
export type CheckedEvent =
  | { readonly type: 'addVariable'; readonly id: string; readonly states: States }
  | ({ readonly type: 'addFactor' } & Factor)
  | { readonly type: 'setTable'; readonly id: string; readonly table: Factor['table'] }
  | { readonly type: 'removeFactor' | 'removeNode'; readonly id: string };

/** The graph as it stands before a batch. */
export interface Standing {
  readonly variableCount: number;
  readonly mostStates: number;
  statesOf(id: string): States | undefined;
  factor(id: string): Factor | undefined;
  factorsOf(id: string): readonly Factor[];
}

/** Checks each event against the graph as the earlier ones would leave it. */
export class Batch {
  /** What the batch has changed so far. Undefined stands for what it has removed. */
  private readonly variables = new Map<string, States | undefined>();
  private readonly factors = new Map<string, Factor | undefined>();
  /** By variable: the factors that the batch has added. Some may have gone again. */
  private readonly added = new Map<string, Factor[]>();
  private mostStates: number;

  constructor(private readonly standing: Standing) {
    this.mostStates = standing.mostStates;
  }

  check(call: string, event: unknown): CheckedEvent | undefined {
    if (!isRecord(event) || event.type === 'setParams') return undefined;
    if (event.type === 'addEdge' || event.type === 'removeEdge' || event.type === 'addNode') {
      const remedy = event.type === 'addNode' ? 'addVariable' : event.type.replace('Edge', 'Factor');
      throw new TypeError(`${call}: a factor graph has variables and factors, not nodes and edges; use ${remedy}.`);
    }
    const type = event.type === 'removeNode' ? 'removeVariable' : event.type;
    checkChoice(call, 'type', type, [...OWN_TYPES, 'observe', 'setParams']);
    const id = String(toKey(call, event.id));
    switch (type) {
      case 'addVariable':
        return this.addVariable(call, id, checkStates(call, id, event.states));
      case 'removeVariable':
        for (const factor of this.factorsOf(id)) this.factors.set(factor.id, undefined);
        this.variables.set(id, undefined);
        return { type: 'removeNode', id };
      case 'addFactor':
        return this.addFactor(call, id, this.scopeOf(call, id, event.variables), event.table);
      case 'setTable':
        return { type, id, table: checkTable(call, id, this.scopeOfFactor(call, id), event.table) };
      case 'removeFactor':
        this.factors.set(id, undefined);
        return { type, id };
    }
    this.checkEvidence(call, id, event.evidence);
    return undefined;
  }

  private addVariable(call: string, id: string, states: States): CheckedEvent {
    const old = this.statesOf(id);
    const [user] = old === undefined || areSameStates(old, states) ? [] : this.factorsOf(id);
    if (user !== undefined) {
      throw new RangeError(
        `${call}: the factor ${show(user.id)} uses ${show(id)} with the states ${show(old)}; remove the variable's ` +
          'factors before you change its states.',
      );
    }
    this.variables.set(id, states);
    this.mostStates = Math.max(this.mostStates, countOf(states));
    const count = this.standing.variableCount + this.variables.size;
    if (count * this.mostStates > MOST_MARGINAL_ENTRIES) {
      throw new RangeError(
        `${call}: ${count} variables of up to ${this.mostStates} states are too many, as the product may be at ` +
          `most ${MOST_MARGINAL_ENTRIES}; split the widest variables, or the model.`,
      );
    }
    return { type: 'addVariable', id, states };
  }

  private addFactor(call: string, id: string, scope: Scope, table: unknown): CheckedEvent {
    const variables = Object.freeze(scope.map(([variable]) => variable));
    const event = { type: 'addFactor', id, variables, table: checkTable(call, id, scope, table) } as const;
    this.factors.set(id, event);
    for (const variable of variables) {
      addTo(this.added, variable, event);
    }
    return event;
  }

  /** Evidence may come before its variable. It is then checked when that arrives. */
  private checkEvidence(call: string, id: string, evidence: unknown): void {
    const states = this.statesOf(id);
    if (states === undefined || evidence === undefined || evidence === null) return;
    likelihoodsOf(call, id, states, checkEvidenceForm(call, id, evidence));
  }

  private scopeOf(call: string, id: string, variables: unknown): Scope {
    if (!Array.isArray(variables)) {
      throw new TypeError(`${call}: the variables of ${show(id)} are ${show(variables)}; give an array of ids.`);
    }
    const seen = new Set<string>();
    return Array.from(variables, (given, at) => {
      const variable = String(toKey(call, given, `variables[${at}] of ${show(id)}`));
      const states = this.statesOf(variable);
      if (states === undefined) {
        throw new RangeError(`${call}: ${show(id)} names the unknown variable ${show(variable)}; add that first.`);
      }
      if (seen.has(variable)) {
        throw new RangeError(`${call}: ${show(id)} names the variable ${show(variable)} twice; list it once.`);
      }
      seen.add(variable);
      return [variable, states];
    });
  }

  private scopeOfFactor(call: string, id: string): Scope {
    const factor = this.factor(id);
    if (factor === undefined) throw new RangeError(`${call}: there is no factor ${show(id)}; use addFactor.`);
    return this.scopeOf(call, id, factor.variables);
  }

  private statesOf(id: string): States | undefined {
    return this.variables.has(id) ? this.variables.get(id) : this.standing.statesOf(id);
  }

  private factor(id: string): Factor | undefined {
    return this.factors.has(id) ? this.factors.get(id) : this.standing.factor(id);
  }

  private factorsOf(id: string): Factor[] {
    const all = [...this.standing.factorsOf(id), ...(this.added.get(id) ?? [])];
    return all.filter((factor) => this.factor(factor.id) === factor);
  }
}
