import { Subject, type Observable } from 'rxjs';
import { rowsFromArrays, rowsFromEdges, type EdgeInput, type GraphArrays } from './bulk.js';
import { checkEach, checkRecord, checkSwitch } from './checks.js';
import { ARC, checkEvent, checkWeight, GRAPH_EVENT_TYPES, type GraphEvent, type InferenceEvent } from './events.js';
import { ABSENT, checkNodeCount, toKey, type NodeId, type NodeKey } from './ids.js';
import { sizeAfter } from './size-after.js';
import { GraphStore, type GraphSize } from './store.js';

/** An inference, as the graph sees it. */
export interface GraphFollower {
  /** Throws for a weight that its model cannot take, before anything changes. */
  checkWeight(call: string, weight: number): void;
  /** Throws if its model could not hold a graph of this size. */
  checkSize(call: string, size: GraphSize): void;
  /** Called once a public method has changed the graph and left it whole. */
  edited(): void;
}

export interface GraphOptions {
  /** Keeps a → b and b → a apart. */
  readonly directed?: boolean;
}

/** A simple graph that inferences follow. Every method that edits returns whether it changed anything. */
export class LiveGraph {
  /** @internal */
  readonly store: GraphStore;
  /** @internal */
  readonly followers = new Set<GraphFollower>();

  private readonly events = new Subject<GraphEvent>();
  private readonly unsent: GraphEvent[] = [];
  private isSending = false;

  /** Each change, once it is made. Applying these events to a copy of the graph keeps the copy equal. */
  readonly events$: Observable<GraphEvent> = this.events.asObservable();

  constructor(edges?: Iterable<EdgeInput>, options: GraphOptions = {}) {
    const { directed } = checkRecord('new LiveGraph', 'options', options, ['directed']);
    this.store = new GraphStore(checkSwitch('new LiveGraph', 'directed', directed));
    if (edges !== undefined) this.store.load(rowsFromEdges(edges, this.store.ids));
  }

  /** The fastest way to build a large graph. As in the constructor, a repeated pair keeps its last weight. */
  static fromArrays(arrays: GraphArrays, options: GraphOptions = {}): LiveGraph {
    // `list.map(LiveGraph.fromArrays)` passes an index.
    const graph = new LiveGraph(undefined, typeof options === 'number' ? {} : options);
    graph.store.load(rowsFromArrays(arrays, graph.store.ids));
    return graph;
  }

  get directed(): boolean {
    return this.store.isDirected;
  }

  get nodeCount(): number {
    return this.store.ids.size;
  }

  get edgeCount(): number {
    return this.store.edgeCount;
  }

  hasNode(id: NodeId): boolean {
    return this.store.ids.find(toKey('hasNode', id)) !== ABSENT;
  }

  hasEdge(source: NodeId, target: NodeId): boolean {
    return this.findEdge('hasEdge', source, target) !== ABSENT;
  }

  /** The weight of an edge, or undefined if there is none. */
  weight(source: NodeId, target: NodeId): number | undefined {
    const slot = this.findEdge('weight', source, target);
    return slot === ABSENT ? undefined : this.store.arcOutOf(slot);
  }

  /** The number of neighbours, whichever way their arcs run; 0 for an unknown id. */
  degree(id: NodeId): number {
    const node = this.store.ids.find(toKey('degree', id));
    return node === ABSENT ? 0 : this.store.links.degree[node];
  }

  /** Whichever way their arcs run. Empty for an unknown id. */
  neighbors(id: NodeId): string[] {
    return this.neighborsWhere(toKey('neighbors', id), () => true);
  }

  /** The nodes with an arc to this one. In an undirected graph, all its neighbours. */
  inNeighbors(id: NodeId): string[] {
    return this.neighborsWhere(toKey('inNeighbors', id), (slot) => this.store.arcInto(slot) !== undefined);
  }

  outNeighbors(id: NodeId): string[] {
    return this.neighborsWhere(toKey('outNeighbors', id), (slot) => this.store.arcOutOf(slot) !== undefined);
  }

  nodes(): string[] {
    return this.store.ids.keys.filter((key) => key !== undefined).map(String);
  }

  /** Each edge once, in the form that the constructor takes. */
  edges(): [source: string, target: string, weight: number][] {
    const { store } = this;
    const edges: [string, string, number][] = [];
    store.forEachArc((source, target, weight) => edges.push([store.ids.idOf(source), store.ids.idOf(target), weight]));
    return edges;
  }

  addNode(id: NodeId): boolean {
    const key = toKey('addNode', id);
    this.checkCall({ type: 'addNode', id });
    return this.announce(this.insertNode(key));
  }

  /** Removes the node and its edges. */
  removeNode(id: NodeId): boolean {
    this.checkOutsideTrial('removeNode');
    return this.announce(this.deleteNode(toKey('removeNode', id)));
  }

  /** Adds missing nodes, and sets the weight of an existing edge. A self-loop adds its node and no edge. */
  addEdge(source: NodeId, target: NodeId, weight = 1): boolean {
    const sourceKey = toKey('addEdge', source, 'source');
    const targetKey = toKey('addEdge', target, 'target');
    this.checkWithFollowers('addEdge', checkWeight('addEdge', weight));
    this.checkCall({ type: 'addEdge', source, target });
    return this.announce(this.insertEdge(sourceKey, targetKey, weight));
  }

  removeEdge(source: NodeId, target: NodeId): boolean {
    this.checkCall({ type: 'removeEdge', source, target });
    return this.announce(this.deleteEdge(toKey('removeEdge', source, 'source'), toKey('removeEdge', target, 'target')));
  }

  /** Applies the events in order, or, if one is bad, none of them. */
  apply(events: Iterable<GraphEvent>): boolean {
    return this.applyChecked(checkEach('apply', 'events', events, this.startBatch(GRAPH_EVENT_TYPES)) as GraphEvent[]);
  }

  /**
   * Gives the check for each event of a batch. Those of the graph's contents pass for events of the graph.
   * @internal
   */
  startBatch(types?: readonly InferenceEvent['type'][]): (call: string, value: unknown) => InferenceEvent {
    const checkOwn = this.store.contents?.startBatch();
    return (call, value) => {
      const event = (checkOwn?.(call, value) as GraphEvent | undefined) ?? checkEvent(call, value, types);
      if (event.type === 'addEdge') this.checkWithFollowers(call, event.weight ?? 1);
      return event;
    };
  }

  /**
   * For a method that stands for one event.
   * @internal
   */
  checkCall(event: InferenceEvent): void {
    this.store.contents?.startBatch()(event.type, event);
    this.checkRoom(event.type, [event as GraphEvent]);
  }

  /**
   * `alongside` runs after the edits and before anyone hears of them.
   * @internal
   */
  applyChecked(events: readonly GraphEvent[], alongside?: () => void): boolean {
    this.checkRoom('apply', events);
    if (!this.directed && events.some((event) => ARC in event)) {
      throw new TypeError('apply: the events are directed, but the graph is not; give LiveGraph directed: true.');
    }
    let changed = false;
    for (const event of events) changed = this.applyOne(event) || changed;
    alongside?.();
    return this.announce(changed);
  }

  /**
   * For a trial: neither `events$` nor a follower hears of these.
   * @internal
   */
  applySilently(events: readonly GraphEvent[]): void {
    const { length } = this.unsent;
    for (const event of events) this.applyOne(event);
    this.unsent.length = length;
  }

  /** @internal */
  checkWithFollowers(call: string, weight: number): void {
    if (weight !== 1) for (const follower of this.followers) follower.checkWeight(call, weight);
  }

  /**
   * Counts what the events would add only if the most that they could add would not fit.
   * @internal
   */
  checkRoom(call: string, events: readonly GraphEvent[]): void {
    this.checkOutsideTrial(call);
    try {
      this.checkSize(call, { nodes: this.nodeCount + 2 * events.length, edges: this.edgeCount + events.length });
    } catch {
      this.checkSize(call, sizeAfter(this.store, events));
    }
  }

  /** @internal */
  checkOutsideTrial(call: string): void {
    if (!this.store.links.journal.isInTrial) return;
    throw new Error(`${call}: a model's function called this in the midst of whatIf or explain; keep it pure.`);
  }

  private checkSize(call: string, size: GraphSize): void {
    checkNodeCount(call, size.nodes);
    for (const follower of this.followers) follower.checkSize(call, size);
  }

  private applyOne(event: GraphEvent): boolean {
    switch (event.type) {
      case 'addEdge':
        return this.insertEdge(toKey('apply', event.source), toKey('apply', event.target), event.weight ?? 1);
      case 'removeEdge':
        return this.deleteEdge(toKey('apply', event.source), toKey('apply', event.target));
      case 'addNode':
        return this.insertNode(toKey('apply', event.id));
      case 'removeNode':
        return this.deleteNode(toKey('apply', event.id));
    }
    // Any other event is one of the contents' own.
    return this.store.contents?.apply(event) === true && this.noted(event);
  }

  private neighborsWhere(key: NodeKey, isListed: (slot: number) => boolean): string[] {
    const { ids, links } = this.store;
    const node = ids.find(key);
    const listed: string[] = [];
    if (node === ABSENT) return listed;
    for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) {
      if (isListed(slot)) listed.push(ids.idOf(links.neighbor[slot]));
    }
    return listed;
  }

  private findEdge(call: string, source: NodeId, target: NodeId): number {
    return this.store.findEdge(toKey(call, source, 'source'), toKey(call, target, 'target'));
  }

  private insertNode(key: NodeKey): boolean {
    if (this.store.ids.find(key) !== ABSENT) return false;
    this.store.ensureNode(key);
    return this.noted({ type: 'addNode', id: String(key) });
  }

  private deleteNode(key: NodeKey): boolean {
    const node = this.store.ids.find(key);
    if (node === ABSENT) return false;
    this.store.removeNode(node);
    return this.noted({ type: 'removeNode', id: String(key) });
  }

  private insertEdge(source: NodeKey, target: NodeKey, weight: number): boolean {
    if (source === target) return this.insertNode(source);
    if (!this.store.setEdge(this.store.ensureNode(source), this.store.ensureNode(target), weight)) return false;
    if (this.events.observed) {
      this.unsent.push({ type: 'addEdge', source: String(source), target: String(target), weight });
    }
    return true;
  }

  private deleteEdge(source: NodeKey, target: NodeKey): boolean {
    const slot = this.store.findEdge(source, target);
    if (slot === ABSENT) return false;
    this.store.removeEdge(slot);
    if (this.events.observed) this.unsent.push({ type: 'removeEdge', source: String(source), target: String(target) });
    return true;
  }

  /** Keeps the event of a change for `events$`. */
  private noted(event: GraphEvent): true {
    if (this.events.observed) this.unsent.push(event);
    return true;
  }

  private announce(changed: boolean): boolean {
    if (!changed) return false;
    // An edit made by a subscriber queues its event behind the others, so that everyone sees one order.
    if (this.unsent.length > 0 && !this.isSending) {
      this.isSending = true;
      for (const event of this.unsent) this.events.next(Object.freeze(event));
      this.unsent.length = 0;
      this.isSending = false;
    }
    for (const follower of this.followers) follower.edited();
    return true;
  }
}
