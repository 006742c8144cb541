import { checkEach, isRecord } from '../../../graph/checks.js';
import type { Contents, EventCheck } from '../../../graph/contents.js';
import { ABSENT, toKey } from '../../../graph/ids.js';
import { JournaledMap } from '../../../graph/journal.js';
import { areSameLists } from '../../../graph/lists.js';
import type { LiveGraph } from '../../../graph/live-graph.js';
import type { GraphStore } from '../../../graph/store.js';
import type { Factor, States } from '../types.js';
import { Batch, type CheckedEvent, type Standing } from './batch.js';
import { areSameStates, countOf } from './states.js';
import { areSameTables } from './tables.js';

/** What kernels hear of. Without a factor, the one of this id is gone. */
export interface FactorChange {
  readonly id: string;
  readonly factor?: Factor;
}

interface Entry {
  readonly factor: Factor;
  /** Undoing a trial may reorder a map, so the order of arrival is kept apart. */
  readonly serial: number;
}

function inOrder(entries: Iterable<Entry>): Factor[] {
  return [...entries].sort((one, other) => one.serial - other.serial).map(({ factor }) => factor);
}

/** The variables and factors of a graph. Each variable is a node of the store, which has no edges. */
export class Network implements Contents, Standing {
  /** By shape and not by class, since a program may hold both the CommonJS build and the ES modules. */
  static of(store: GraphStore): Network | undefined {
    return store.contents !== undefined && 'factorsOf' in store.contents ? (store.contents as Network) : undefined;
  }

  /** The most that any variable has had. */
  mostStates = 1;
  private serial = 0;
  private readonly variables: Map<string, { readonly states: States; readonly entries: Map<string, Entry> }>;
  private readonly entries: Map<string, Entry>;

  constructor(
    private readonly store: GraphStore,
    private readonly createGraph: () => LiveGraph,
  ) {
    this.variables = new JournaledMap(store.links.journal);
    this.entries = new JournaledMap(store.links.journal);
  }

  get variableCount(): number {
    return this.variables.size;
  }

  get factorCount(): number {
    return this.entries.size;
  }

  statesOf(id: string): States | undefined {
    return this.variables.get(id)?.states;
  }

  nodeOf(id: string): number {
    return this.store.ids.find(toKey('factors', id));
  }

  factor(id: string): Factor | undefined {
    return this.entries.get(id)?.factor;
  }

  factors(): Factor[] {
    return inOrder(this.entries.values());
  }

  factorsOf(id: string): Factor[] {
    return inOrder(this.variables.get(id)?.entries.values() ?? []);
  }

  startBatch(): EventCheck {
    const batch = new Batch(this);
    return (call, event) => batch.check(call, event);
  }

  apply(event: CheckedEvent): boolean {
    const { id } = event;
    switch (event.type) {
      case 'addVariable':
        return this.addVariable(id, event.states);
      case 'addFactor':
        return this.setFactor({ id, variables: event.variables, table: event.table });
      case 'setTable':
        return this.setFactor({ id, variables: (this.factor(id) as Factor).variables, table: event.table });
      default:
        return this.removeFactor(id);
    }
  }

  admit(call: string, model: string): void {
    if (model !== 'factors') {
      throw new TypeError(`${call}: ${model} needs edges, and this is a factor graph; use factors.`);
    }
  }

  nodeLeaving(node: number): void {
    const id = this.store.ids.idOf(node);
    for (const factor of this.factorsOf(id)) this.removeFactor(factor.id);
    this.variables.delete(id);
  }

  save(): { variables: { id: string; states?: States }[]; factors: Factor[] } {
    const ids = this.store.ids.keys.filter((key) => key !== undefined).map(String);
    return { variables: ids.map((id) => ({ id, states: this.statesOf(id) })), factors: this.factors() };
  }

  load(call: string, saved: unknown): void {
    const { variables, factors } = isRecord(saved) ? saved : ({} as Record<string, unknown>);
    const check = this.startBatch();
    const checked = (name: string, items: unknown, type: string): unknown[] =>
      checkEach(call, name, items, (place, item) => check(place, { ...(item as object), type }));
    const events = [...checked('variables', variables, 'addVariable'), ...checked('factors', factors, 'addFactor')];
    for (const event of events) this.apply(event as CheckedEvent);
  }

  copy(): LiveGraph {
    const graph = this.createGraph();
    const copy = graph.store.contents as Network;
    const { variables, factors } = this.save();
    for (const { id, states } of variables) copy.addVariable(id, states as States);
    for (const factor of factors) copy.setFactor(factor);
    return graph;
  }

  private addVariable(id: string, states: States): boolean {
    const { store } = this;
    const node = this.nodeOf(id);
    if (node !== ABSENT && areSameStates(this.statesOf(id) as States, states)) return false;
    if (node !== ABSENT) store.removeNode(node);
    this.variables.set(id, { states, entries: new JournaledMap(store.links.journal) });
    this.mostStates = Math.max(this.mostStates, countOf(states));
    store.ensureNode(toKey('addVariable', id));
    return true;
  }

  private setFactor(factor: Factor): boolean {
    const { id, variables, table } = factor;
    const old = this.entries.get(id);
    const keepsVariables = old !== undefined && areSameLists(old.factor.variables, variables);
    if (keepsVariables && areSameTables(old.factor.table, table)) return false;
    if (!keepsVariables) this.removeFactor(id);
    const entry = { factor: Object.freeze(factor), serial: old?.serial ?? this.serial++ };
    this.entries.set(id, entry);
    for (const variable of variables) this.variables.get(variable)?.entries.set(id, entry);
    this.store.contentsChanged({ id, factor } satisfies FactorChange);
    return true;
  }

  private removeFactor(id: string): boolean {
    const factor = this.factor(id);
    if (factor === undefined) return false;
    this.entries.delete(id);
    for (const variable of factor.variables) this.variables.get(variable)?.entries.delete(id);
    this.store.contentsChanged({ id } satisfies FactorChange);
    return true;
  }
}
