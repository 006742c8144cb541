import { Observable, type Subscriber } from 'rxjs';
import { prefetch } from '../engine/prefetch.js';
import type { Column } from '../graph/column.js';
import { ABSENT, type NodeKey } from '../graph/ids.js';
import type { GraphListener, GraphStore } from '../graph/store.js';
import { isSameValue } from './same-value.js';

/** One subscription to one value. Cells exist only while someone subscribes. */
interface Cell {
  readonly subscriber: Subscriber<unknown>;
  readonly read: () => unknown;
  value: unknown;
}

/** The subscribed values of an inference, filed under the nodes that they depend on. */
export class Cells implements GraphListener {
  private readonly all = new Set<Cell>();
  /** Cells that depend on the round as a whole. */
  private readonly global = new Set<Cell>();
  private readonly byKey = new Map<NodeKey, Set<Cell>>();
  /** Spares a round a map lookup for each node that nobody watches. */
  private readonly isWatched: Column<Uint8Array>;
  private readonly stopListening: () => void;
  private isComplete = false;

  constructor(private readonly graph: GraphStore) {
    this.isWatched = graph.links.nodeColumn(Uint8Array);
    this.stopListening = graph.listen(this);
  }

  /** Emits `read()` on subscribe, and after each round that touches one of `keys` (or each round) and changes it. */
  watch<Value>(keys: readonly NodeKey[] | 'rounds', read: () => Value): Observable<Value> {
    return new Observable<Value>((subscriber) => {
      if (this.isComplete) return subscriber.complete();
      const cell: Cell = { subscriber, read, value: read() };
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
    const suspects = new Set<Cell>();
    const suspect = (key: NodeKey): void => this.byKey.get(key)?.forEach((cell) => suspects.add(cell));
    if (this.byKey.size > 0) {
      const isWatched = this.isWatched.values;
      prefetch(isWatched, touched, touched.length);
      for (let at = 0; at < touched.length; at++) {
        if (isWatched[touched[at]] === 1) suspect(this.graph.ids.keyOf(touched[at]));
      }
      removed.forEach(suspect);
    }
    const changed: Cell[] = [];
    for (const cell of [...suspects, ...this.global]) {
      const value = cell.read();
      if (isSameValue(value, cell.value)) continue;
      cell.value = value;
      changed.push(cell);
    }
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

  private file(key: NodeKey, cell: Cell): void {
    const cells = this.byKey.get(key) ?? new Set();
    this.byKey.set(key, cells.add(cell));
    this.mark(key, true);
  }

  private unfile(key: NodeKey, cell: Cell): void {
    const cells = this.byKey.get(key);
    if (!cells?.delete(cell) || cells.size > 0) return;
    this.byKey.delete(key);
    this.mark(key, false);
  }

  private mark(key: NodeKey, isWatched: boolean): void {
    const node = this.graph.ids.find(key);
    if (node !== ABSENT && !this.isComplete) this.isWatched.values[node] = Number(isWatched);
  }
}
