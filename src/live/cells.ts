import { Observable, type Subscriber } from 'rxjs';
import { prefetch } from '../engine/prefetch.js';
import type { Column } from '../graph/column.js';
import { ABSENT, type NodeKey } from '../graph/ids.js';
import type { GraphListener, GraphStore } from '../graph/store.js';
import { isSameValue } from './same-value.js';

/** `node` is the one under which a round found the cell, which spares a lookup of its key. Otherwise it is ABSENT. */
type Read<Value> = (node: number) => Value;

/** One subscription to one value. Cells exist only while someone subscribes. */
interface Cell {
  readonly subscriber: Subscriber<unknown>;
  readonly read: Read<unknown>;
  value: unknown;
  /** The last round that read it. */
  round: number;
}

/** The subscribed values of an inference, filed under the nodes that they depend on. */
export class Cells implements GraphListener {
  private readonly all = new Set<Cell>();
  /** Cells that depend on the round as a whole. */
  private readonly global = new Set<Cell>();
  /** Most keys have one cell, and a set around it would add cache misses to each round that touches the node. */
  private readonly byKey = new Map<NodeKey, Cell | Set<Cell>>();
  /** Spares a round a map lookup for each node that nobody watches. */
  private readonly isWatched: Column<Uint8Array>;
  private readonly stopListening: () => void;
  private isComplete = false;
  private round = 0;

  constructor(private readonly graph: GraphStore) {
    this.isWatched = graph.links.nodeColumn(Uint8Array);
    this.stopListening = graph.listen(this);
  }

  /** Emits `read()` on subscribe, and after each round that touches one of `keys` (or each round) and changes it. */
  watch<Value>(keys: readonly NodeKey[] | 'rounds', read: Read<Value>): Observable<Value> {
    return new Observable<Value>((subscriber) => {
      if (this.isComplete) return subscriber.complete();
      const cell: Cell = { subscriber, read, value: read(ABSENT), round: this.round };
      this.all.add(cell);
      if (keys === 'rounds') this.global.add(cell);
      else for (const key of keys) this.file(key, cell);
      subscriber.add(() => {
        this.all.delete(cell);
        if (keys === 'rounds') this.global.delete(cell);
        else for (const key of keys) this.unfile(key, cell);
      });
      subscriber.next(cell.value as Value);
    });
  }

  /** Reads every cell that a round may have changed, and returns the function that tells their subscribers. */
  refresh(touched: Int32Array, removed: readonly NodeKey[]): () => void {
    const changed: Cell[] = [];
    this.round++;
    if (this.byKey.size > 0) {
      const isWatched = this.isWatched.values;
      prefetch(isWatched, touched, touched.length);
      for (let at = 0; at < touched.length; at++) {
        const node = touched[at];
        if (isWatched[node] === 1) this.reread(this.byKey.get(this.graph.ids.keyOf(node)), node, changed);
      }
      for (const key of removed) this.reread(this.byKey.get(key), ABSENT, changed);
    }
    this.reread(this.global, ABSENT, changed);
    // RxJS catches what a subscriber throws and reports it later, so one bad subscriber cannot end this loop.
    return () => changed.forEach((cell) => cell.subscriber.next(cell.value));
  }

  complete(): void {
    this.isComplete = true;
    this.stopListening();
    this.graph.links.release(this.isWatched);
    for (const cell of this.all) cell.subscriber.complete();
  }

  nodeAdded(node: number): void {
    this.isWatched.values[node] = Number(this.byKey.size > 0 && this.byKey.has(this.graph.ids.keyOf(node)));
  }

  /** Adds to `changed` those of the cells that have a new value. */
  private reread(cells: Cell | Set<Cell> | undefined, node: number, changed: Cell[]): void {
    if (cells instanceof Set) {
      for (const cell of cells) this.reread(cell, node, changed);
    } else if (cells !== undefined && cells.round !== this.round) {
      const value = cells.read(node);
      cells.round = this.round;
      if (isSameValue(value, cells.value)) return;
      cells.value = value;
      changed.push(cells);
    }
  }

  private file(key: NodeKey, cell: Cell): void {
    const filed = this.byKey.get(key);
    if (filed instanceof Set) filed.add(cell);
    else this.byKey.set(key, filed === undefined ? cell : new Set([filed, cell]));
    this.mark(key, true);
  }

  private unfile(key: NodeKey, cell: Cell): void {
    const filed = this.byKey.get(key);
    const wasLast = filed instanceof Set ? filed.delete(cell) && filed.size === 0 : filed === cell;
    if (!wasLast) return;
    this.byKey.delete(key);
    this.mark(key, false);
  }

  private mark(key: NodeKey, isWatched: boolean): void {
    const node = this.graph.ids.find(key);
    if (node !== ABSENT && !this.isComplete) this.isWatched.values[node] = Number(isWatched);
  }
}
