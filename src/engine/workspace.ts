import type { Column, TypedArray, TypedArrayClass } from '../graph/column.js';
import type { MoveListener } from '../graph/components.js';
import { IndexSet } from '../graph/index-set.js';
import type { GraphStore } from '../graph/store.js';
import { Frontier } from './frontier.js';
import type { Settings } from './settings.js';

/** What the engine lends to a kernel. All that it hands out is released with it. */
export class Workspace {
  /** By node: the changes received and not passed on yet. `Kernel.update` adds to it. */
  readonly pending: Column<Float32Array>;
  readonly frontier: Frontier;
  readonly unmeasured = new IndexSet();
  /** A kernel that computes messages outside `update` adds them here. */
  messageUpdates = 0;

  private readonly releases: (() => void)[] = [];

  constructor(
    readonly graph: GraphStore,
    readonly settings: Settings,
  ) {
    this.pending = this.nodeColumn(Float32Array);
    this.frontier = new Frontier(this.pending, this.nodeColumn(Uint8Array), graph.links, settings.tolerance);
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
    const { listeners } = this.graph.components;
    listeners.add(listener);
    this.releases.push(() => listeners.delete(listener));
  }

  /** Has the node send its messages again. */
  wake(node: number): void {
    this.frontier.wake(node);
  }

  wakeAll(): void {
    this.frontier.startSweeping();
    this.forEachNode((node) => this.frontier.wake(node));
  }

  /** Has the node measured again, though its messages stand. */
  remeasure(node: number): void {
    this.unmeasured.add(node);
  }

  remeasureAll(): void {
    this.forEachNode((node) => this.remeasure(node));
  }

  forEachNode(visit: (node: number) => void): void {
    const { ids, links } = this.graph;
    for (let node = 0; node < links.nodeLimit; node++) if (ids.isAlive(node)) visit(node);
  }

  release(): void {
    for (const release of this.releases.splice(0)) release();
  }

  private own<Owned extends Column<TypedArray>>(column: Owned): Owned {
    this.releases.push(() => this.graph.links.release(column));
    return column;
  }
}
