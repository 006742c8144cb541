import type { Column } from '../graph/column.js';
import { ABSENT, type NodeKey } from '../graph/ids.js';
import type { GraphListener, GraphStore } from '../graph/store.js';
import type { MarginalDecoder } from './kernel.js';
import type { Ledger } from './ledger.js';
import { copyMarginals, toMap, type MarginalCopy } from './marginal-copy.js';
import { prefetch } from './prefetch.js';

/** Up to this share of the nodes come in no order, and are worth fetching ahead. */
const SCATTERED_SHARE = 1 / 64;
/** Past this share of the nodes, copying whole arrays is far quicker than picking out their rows. */
const MOST_PICKED_SHARE = 1 / 4;

/** The published marginal of a node that has since been removed. */
interface Departed<Marginal> {
  readonly row: readonly number[];
  readonly marginal: Marginal;
}

/** The published marginals. They stand still while the graph is edited, and change all at once in `commit`. */
export class MarginalTable<Marginal> implements GraphListener {
  /** It does not hear of a trial. */
  readonly undoesItself = true;
  private rows: Column;
  private readonly isPublished: Column<Uint8Array>;
  private decode: MarginalDecoder<Marginal> | undefined;
  /** Marginals that are objects, so that each stays the same object until it changes. */
  private readonly objects = new Map<number, Marginal>();
  private readonly departed = new Map<NodeKey, Departed<Marginal>>();
  private readonly stopListening: () => void;

  constructor(private readonly graph: GraphStore) {
    this.stopListening = graph.listen(this);
    this.rows = graph.links.nodeColumn(Float64Array, 0);
    this.isPublished = graph.links.nodeColumn(Uint8Array);
  }

  get(key: NodeKey): Marginal | undefined {
    const node = this.graph.ids.find(key);
    return node === ABSENT ? this.departed.get(key)?.marginal : this.at(node);
  }

  has(key: NodeKey): boolean {
    return this.departed.has(key) || this.isPublished.values[this.graph.ids.find(key)] === 1;
  }

  at(node: number): Marginal | undefined {
    return this.isPublished.values[node] === 1 ? this.marginalOf(node) : undefined;
  }

  toMap(): Map<string, Marginal> {
    const { ids, links } = this.graph;
    const marginals = new Map<string, Marginal>();
    for (let node = 0; node < links.nodeLimit; node++) {
      if (this.isPublished.values[node] === 1) marginals.set(ids.idOf(node), this.marginalOf(node));
    }
    for (const [key, { marginal }] of this.departed) marginals.set(String(key), marginal);
    return marginals;
  }

  /** The published nodes that have since been removed. */
  departedKeys(): NodeKey[] {
    return [...this.departed.keys()];
  }

  /** Whether the marginal at this place of the copy is published. `node` is where it is likely to be. */
  holds({ keys, rows, width }: MarginalCopy<Marginal>, place: number, node: number): boolean {
    const key = keys[place];
    const { ids } = this.graph;
    const found = ids.keys[node] === key ? node : ids.find(key);
    const values = found === ABSENT ? this.departed.get(key)?.row : this.rows.values;
    if (values === undefined || width !== this.rows.width || this.isPublished.values[found] === 0) return false;
    const first = found === ABSENT ? 0 : found * width;
    for (let at = 0; at < width; at++) if (values[first + at] !== rows[place * width + at]) return false;
    return true;
  }

  nodeAdded(node: number): void {
    const key = this.graph.ids.keyOf(node);
    const departed = this.departed.get(key);
    if (departed === undefined) return;
    this.departed.delete(key);
    this.rows.values.set(departed.row, node * this.rows.width);
    this.isPublished.values[node] = 1;
    if (typeof departed.marginal === 'object') this.objects.set(node, departed.marginal);
  }

  nodeRemoved(node: number): void {
    if (this.isPublished.values[node] === 0) return;
    const { values, width } = this.rows;
    const row = Array.from(values.subarray(node * width, (node + 1) * width));
    this.departed.set(this.graph.ids.keyOf(node), { row, marginal: this.marginalOf(node) });
    this.isPublished.values[node] = 0;
    this.objects.delete(node);
  }

  /** Takes over the measured rows. Returns the nodes whose marginal changed, and the keys of those that are gone. */
  commit(
    ledger: Ledger,
    width: number,
    decode: MarginalDecoder<Marginal>,
  ): { changed: Int32Array; removed: NodeKey[] } {
    if (width !== this.rows.width || decode !== this.decode) this.changeLayout(width, decode);
    const changed = this.takeRows(ledger);
    if (this.objects.size > 0) for (const node of changed) this.objects.delete(node);
    const removed = this.departedKeys();
    if (removed.length > 0) this.departed.clear();
    return { changed, removed };
  }

  /**
   * Copies the marginals of these nodes, and returns a function that turns the copy into a map.
   * A map of a million ids is slow to build, and many readers want only the summary.
   */
  capture(nodes: Int32Array): () => Map<string, Marginal> {
    const { ids, links } = this.graph;
    const { values, width } = this.rows;
    const decode = this.decode as MarginalDecoder<Marginal>;
    if (nodes.length <= links.nodeLimit * MOST_PICKED_SHARE) {
      const copy = copyMarginals(ids, nodes, this.rows, width, decode);
      return () => toMap(copy, copy.keys.keys());
    }
    const keys = ids.lendKeys() as NodeKey[];
    const copy = { keys, rows: values.slice(0, keys.length * width), width, decode };
    return () => toMap(copy, nodes);
  }

  /** Like `capture`, but now, and with the same objects that `get` gives. */
  collect(nodes: Int32Array): Map<string, Marginal> {
    const marginals = new Map<string, Marginal>();
    for (const node of nodes) marginals.set(this.graph.ids.idOf(node), this.marginalOf(node));
    return marginals;
  }

  release(): void {
    this.stopListening();
    this.graph.links.release(this.rows);
    this.graph.links.release(this.isPublished);
  }

  private changeLayout(width: number, decode: MarginalDecoder<Marginal>): void {
    this.graph.links.release(this.rows);
    this.rows = this.graph.links.nodeColumn(Float64Array, width);
    this.decode = decode;
    this.isPublished.values.fill(0);
    this.objects.clear();
  }

  /** Returns the nodes whose marginal changed. This cannot be sliced, so the loop reads only local arrays. */
  private takeRows({ measured: { members, size }, rows }: Ledger): Int32Array {
    const { values, width } = this.rows;
    const { values: fresh, width: freshWidth } = rows;
    const { graph } = this;
    const isPublished = this.isPublished.values;
    const changed = new Int32Array(size);
    if (size < graph.links.nodeLimit * SCATTERED_SHARE) {
      prefetch(values, members, size, width);
      prefetch(isPublished, members, size);
    }
    let count = 0;
    for (let at = 0; at < size; at++) {
      const node = members[at];
      let differs = isPublished[node] === 0;
      if (!graph.hasNode(node)) continue;
      for (let offset = 0; offset < width; offset++) {
        const value = fresh[node * freshWidth + offset];
        if (value !== values[node * width + offset]) differs = true;
        values[node * width + offset] = value;
      }
      isPublished[node] = 1;
      if (differs) changed[count++] = node;
    }
    return changed.subarray(0, count);
  }

  private marginalOf(node: number): Marginal {
    const known = this.objects.size > 0 ? this.objects.get(node) : undefined;
    if (known !== undefined) return known;
    const { values, width } = this.rows;
    const marginal = (this.decode as MarginalDecoder<Marginal>)(values, node * width, width);
    if (typeof marginal === 'object') this.objects.set(node, marginal);
    return marginal;
  }
}
