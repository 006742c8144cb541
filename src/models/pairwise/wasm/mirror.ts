import type { Adjacency } from '../../../graph/adjacency.js';
import { withRoom } from '../../../graph/typed-arrays.js';
import type { Allocate } from '../../../wasm/loader.js';
import { COLUMNS, FLOOR, HEADER, ROWS } from '../edge-tables.js';
import type { Factors } from '../factors.js';
import { influenceOf } from '../messages.js';
import { MILD_FLOOR } from '../shortcut-limits.js';

// The records of assembly/pairwise.ts, counted in numbers.
const NODE_LENGTH = 3;
const LINK_LENGTH = 4;
const TABLE_HEADER = 4;
const QUAD = 4;
/** Room for the tables of edges that are added during the sweeps. */
const SPARE_TABLE_ROOM = 2 ** 14;
const NO_TABLE = 0;

export interface MirrorArrays {
  readonly nodes: Int32Array;
  readonly links: Int32Array;
  readonly weights: Float64Array;
  readonly tables: Float64Array;
  readonly scratch: Float64Array;
}

function padded(states: number): number {
  return (states + QUAD - 1) & -QUAD;
}

function tableLength(ownStates: number, otherStates: number): number {
  return TABLE_HEADER + padded(ownStates) * otherStates;
}

/** Returns a function that allocates all that a mirror of this graph needs. */
export function planMirror(links: Adjacency, { width, tables }: Factors): (allocate: Allocate) => MirrorArrays {
  let largestDegree = 0;
  for (let node = 0; node < links.nodeLimit; node++) largestDegree = Math.max(largestDegree, links.degree[node]);
  let tableRoom = SPARE_TABLE_ROOM;
  tables.forEachShape((rows, columns) => (tableRoom += tableLength(rows, columns) + tableLength(columns, rows)));
  return (allocate) => ({
    nodes: allocate(Int32Array, NODE_LENGTH * links.start.length),
    links: allocate(Int32Array, LINK_LENGTH * links.neighbor.length),
    weights: allocate(Float64Array, padded(width) * links.start.length),
    tables: allocate(Float64Array, tableRoom),
    scratch: allocate(Float64Array, padded(width) * (largestDegree + 2)),
  });
}

/** The graph and its factors as the module reads them. A node is copied when a sweep first comes to it after an edit. */
export class Mirror {
  /** By node. */
  private readonly isCurrent: Uint8Array;
  /** The pool that `places` speaks of. */
  private pool: Float64Array | undefined;
  /** By record: where its copies start, plus 1. Every record is over 4 long, so `record >> 2` serves as the index. */
  private places = new Int32Array(0);
  private tablesUsed = 0;
  private readonly tablesAt: number;

  constructor(
    private readonly links: Adjacency,
    private readonly factors: Factors,
    private readonly arrays: MirrorArrays,
  ) {
    this.isCurrent = new Uint8Array(links.start.length);
    this.tablesAt = arrays.tables.byteOffset;
  }

  invalidate(): void {
    this.isCurrent.fill(0);
  }

  /** Brings these nodes up to date. */
  reflect(first: number, end: number): void {
    const { pool } = this.factors.tables;
    if (pool !== this.pool) {
      this.pool = pool;
      this.places = withRoom(this.places.fill(0), pool.length >> 2);
      this.tablesUsed = 0;
      this.invalidate();
    }
    const { isCurrent } = this;
    for (let node = first; node < end; node++) if (isCurrent[node] === 0) this.copyNode(node);
  }

  private copyNode(node: number): void {
    const { nodes } = this.arrays;
    const isServed = this.copyWeights(node) && this.copyLinks(node);
    nodes[NODE_LENGTH * node] = this.links.start[node];
    nodes[NODE_LENGTH * node + 1] = this.links.degree[node];
    nodes[NODE_LENGTH * node + 2] = isServed ? this.factors.states.values[node] : 0;
    this.isCurrent[node] = 1;
  }

  /** Returns false if a weight has underflowed, which the module would take for an impossible state. */
  private copyWeights(node: number): boolean {
    const { width, weights, logWeights } = this.factors;
    const states = this.factors.states.values[node];
    const length = padded(width);
    for (let state = 0; state < length; state++) {
      const weight = state < states ? weights.values[node * width + state] : 0;
      if (weight === 0 && state < states && logWeights.values[node * width + state] > -Infinity) return false;
      this.arrays.weights[node * length + state] = weight;
    }
    return true;
  }

  /** Returns false if a table is not mild, or if edits have used up the room. */
  private copyLinks(node: number): boolean {
    const { start, degree, neighbor, reverse } = this.links;
    const { links, scratch } = this.arrays;
    const { tablesAt } = this;
    const { pool } = this.factors.tables;
    const references = this.factors.tables.references.values;
    if ((degree[node] + 2) * padded(this.factors.width) > scratch.length) return false;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      const record = references[slot] >> 1;
      const isTarget = references[slot] & 1;
      const place = this.places[record >> 2] || this.copyTables(record);
      if (place === NO_TABLE) return false;
      const rows = pool[record + ROWS] | 0;
      const columns = pool[record + COLUMNS] | 0;
      const table = place - 1 + isTarget * tableLength(rows, columns);
      links[LINK_LENGTH * slot] = reverse[slot];
      links[LINK_LENGTH * slot + 1] = neighbor[slot];
      links[LINK_LENGTH * slot + 2] = tablesAt + table * Float64Array.BYTES_PER_ELEMENT;
      links[LINK_LENGTH * slot + 3] = columns + isTarget * (rows - columns);
    }
    return true;
  }

  /** Writes the table as its source sees it, and then as its target does. Returns the entry of `places`. */
  private copyTables(record: number): number {
    const { pool } = this.factors.tables;
    const rows = pool[record + ROWS];
    const columns = pool[record + COLUMNS];
    const end = this.tablesUsed + tableLength(rows, columns) + tableLength(columns, rows);
    if (pool[record + FLOOR] < MILD_FLOOR || end > this.arrays.tables.length) return NO_TABLE;
    this.places[record >> 2] = this.tablesUsed + 1;
    this.appendTable(record, rows, columns, columns, 1);
    this.appendTable(record, columns, rows, 1, columns);
    return this.places[record >> 2];
  }

  private appendTable(record: number, states: number, otherStates: number, stride: number, otherStride: number): void {
    const { pool } = this.factors.tables;
    const { tables } = this.arrays;
    const entries = record + HEADER + states * otherStates;
    const floor = pool[record + FLOOR];
    const span = Math.max(1 - floor, Number.EPSILON);
    tables[this.tablesUsed] = floor;
    tables[this.tablesUsed + 1] = influenceOf(floor) / span;
    tables[this.tablesUsed + 2] = floor / span;
    let at = this.tablesUsed + TABLE_HEADER;
    for (let quad = 0; quad < states; quad += QUAD) {
      for (let far = 0; far < otherStates; far++) {
        // The padding is divided by, so it must not be 0.
        for (let state = quad; state < quad + QUAD; state++) {
          tables[at++] = state < states ? pool[entries + state * stride + far * otherStride] : 1;
        }
      }
    }
    this.tablesUsed = at;
  }
}
