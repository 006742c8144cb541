import type { Column } from '../graph/column.js';
import type { MoveListener } from '../graph/components.js';
import { IndexSet } from '../graph/index-set.js';
import { JournaledMap, type Journal } from '../graph/journal.js';
import type { GraphStore } from '../graph/store.js';
import type { TypedArray, TypedArrayClass } from '../graph/typed-arrays.js';
import type { Hubs } from './equations/hubs.js';
import { Frontier } from './frontier.js';
import type { Settings } from './settings.js';

/** What the engine lends to a kernel. All that it hands out is released with it. */
export class Workspace {
  /** By node: the changes received and not passed on yet. `Updater.update` adds to it. */
  readonly pending: Column<Float32Array>;
  readonly frontier: Frontier;
  readonly unmeasured = new IndexSet();
  /** A kernel that computes messages outside `update` adds them here. */
  messageUpdates = 0;
  /** Set by a `Propagator`. */
  hubs: Hubs | undefined;
  readonly moveListeners: MoveListener[] = [];

  private readonly columns = new Set<Column<TypedArray>>();

  constructor(
    readonly graph: GraphStore,
    readonly settings: Settings,
  ) {
    graph.links.isLive = true;
    this.pending = this.nodeColumn(Float32Array);
    this.frontier = new Frontier(this.pending, this.nodeColumn(Uint8Array), graph.links, settings.tolerance);
  }

  get journal(): Journal {
    return this.graph.links.journal;
  }

  /** A map that may have an entry for many nodes. */
  nodeMap<Value>(): Map<number, Value> {
    return new JournaledMap(this.journal);
  }

  /** Starts as zeros. A reused node finds what the removed one left. */
  nodeColumn<Values extends TypedArray>(type: TypedArrayClass<Values>, width = 1): Column<Values> {
    return this.own(this.graph.links.nodeColumn(type, width));
  }

  /** A column over the slots of the graph's own links. */
  slotColumn(width = 1): Column {
    return this.own(this.graph.links.slotColumn(width));
  }

  onComponentMove(listener: MoveListener): void {
    this.graph.components.listeners.add(listener);
    this.moveListeners.push(listener);
  }

  /**
   * For a node that has just sent, and that passes on only the share `sensitivity` of a change.
   * Its residual starts below zero, so that it sends again once that share exceeds the tolerance.
   */
  setSensitivity(node: number, sensitivity: number): void {
    if (sensitivity < 1) this.pending.values[node] = this.settings.tolerance * (1 - 1 / sensitivity);
  }

  /** Has the node send all its messages again. Whoever else writes a message must wake both its ends. */
  wake(node: number): void {
    this.hubs?.forget(node);
    this.frontier.wake(node);
  }

  wakeAll(): void {
    this.journal.keepAll();
    this.hubs?.suspend();
    if (this.graph.hasGaps) {
      this.frontier.startSweeping();
      this.forEachNode((node) => this.frontier.wake(node));
    } else {
      this.frontier.wakeAll();
    }
  }

  /** Has the node measured again, though its messages stand. */
  remeasure(node: number): void {
    this.unmeasured.add(node);
  }

  remeasureAll(): void {
    this.unmeasured.fill(this.graph.links.nodeLimit);
  }

  forEachNode(visit: (node: number) => void): void {
    const { graph } = this;
    for (let node = 0; node < graph.links.nodeLimit; node++) if (graph.hasNode(node)) visit(node);
  }

  free(column: Column<TypedArray>): void {
    this.columns.delete(column);
    this.graph.links.release(column);
  }

  release(): void {
    for (const column of this.columns) this.free(column);
    for (const listener of this.moveListeners) this.graph.components.listeners.delete(listener);
  }

  private own<Owned extends Column<TypedArray>>(column: Owned): Owned {
    this.columns.add(column);
    return column;
  }
}
