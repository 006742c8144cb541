import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { sortsFirst } from './definition.js';
import type { Table } from './types.js';

// A record is this header, then the logs of the entries, then the entries. Both are scaled to a largest entry of 1.
export const ROWS = 0;
export const COLUMNS = 1;
/** The log of the factor that was scaled away. */
export const LOG_SCALE = 2;
/** The smallest scaled entry, and its log, which does not underflow. */
export const FLOOR = 3;
const LOG_FLOOR = 4;
export const HEADER = 5;

/** A table, and the power that it is raised to. */
export interface EdgeFactor {
  readonly table: Table;
  readonly power: number;
}

function logOf({ table, power }: EdgeFactor, row: number, column: number): number {
  return power === 0 ? 0 : power * Math.log(table[row][column]);
}

const UNBOUND = -1;
const SMALLEST_POOL = 2 ** 12;
const MOST_REMEMBERED = 1024;

/**
 * The potential of each edge. Records lie in one flat pool, so edges may share one, and each takes only the room
 * that its own two nodes need.
 */
export class EdgeTables {
  pool = new Float64Array(SMALLEST_POOL);
  /** By slot: twice the place of the record, plus 1 if the slot's owner is the target and so picks the column. */
  readonly references: Column;
  /** Whether any table has had an exact zero. */
  hasHadZeros = false;
  private used = 0;
  private collectAt = SMALLEST_POOL;
  /** The records of the table that edges share, by the power that it is raised to. */
  private readonly shared = new Map<number, number>();
  /** Some records by a checksum. A user's function often has only a few answers, and those then stay in the cache. */
  private readonly byChecksum = new Map<number, number>();

  constructor(private readonly workspace: Workspace) {
    this.references = workspace.slotColumn();
    this.unbindAll();
  }

  isBound(slot: number): boolean {
    return this.references.values[slot] !== UNBOUND;
  }

  recordAt(slot: number): number {
    return this.references.values[slot] >> 1;
  }

  /** How many states the slot's owner has. */
  ownStates(slot: number): number {
    return this.pool[this.recordAt(slot) + (this.references.values[slot] & 1 ? COLUMNS : ROWS)];
  }

  otherStates(slot: number): number {
    return this.pool[this.recordAt(slot) + (this.references.values[slot] & 1 ? ROWS : COLUMNS)];
  }

  /** The log of the scaled entry for a state of the slot's owner and one of the neighbour. */
  logAt(slot: number, own: number, other: number): number {
    return this.pool[this.recordAt(slot) + HEADER + own * this.ownStride(slot) + other * this.otherStride(slot)];
  }

  /** How far apart entries lie for successive states of the slot's owner. */
  ownStride(slot: number): number {
    return this.references.values[slot] & 1 ? 1 : this.pool[this.recordAt(slot) + COLUMNS];
  }

  /** Likewise for the states of the neighbour. */
  otherStride(slot: number): number {
    return this.references.values[slot] & 1 ? this.pool[this.recordAt(slot) + COLUMNS] : 1;
  }

  logScaleAt(slot: number): number {
    return this.pool[this.recordAt(slot) + LOG_SCALE];
  }

  floorAt(slot: number): number {
    return this.pool[this.recordAt(slot) + FLOOR];
  }

  logFloorAt(slot: number): number {
    return this.pool[this.recordAt(slot) + LOG_FLOOR];
  }

  /** Visits every record, also those that no edge refers to any more. */
  forEachShape(visit: (rows: number, columns: number) => void): void {
    const { pool } = this;
    for (let record = 0; record < this.used; record += HEADER + 2 * pool[record + ROWS] * pool[record + COLUMNS]) {
      visit(pool[record + ROWS], pool[record + COLUMNS]);
    }
  }

  /** `slot` is the source's. `opposite` is the factor of an arc the other way, which multiplies this one. */
  bind(slot: number, factor: EdgeFactor, isShared: boolean, opposite?: EdgeFactor): void {
    const { power } = factor;
    if (this.used > this.collectAt && !this.workspace.journal.isInTrial) this.collect();
    let record = isShared ? this.shared.get(power) : undefined;
    if (record === undefined) {
      record = this.withoutRepeat(this.append(factor, opposite));
      if (isShared && this.shared.size < MOST_REMEMBERED) this.shared.set(power, record);
    }
    this.references.set(slot, 2 * record);
    this.references.set(this.workspace.graph.links.reverse[slot], 2 * record + 1);
  }

  /** Gives one table to every edge, in the order of memory, and returns its floor. No trial can undo this. */
  bindAll(table: Table): number {
    const { links, ids } = this.workspace.graph;
    const { start, degree, neighbor } = links;
    const references = this.references.values;
    const record = this.withoutRepeat(this.append({ table, power: 1 }, undefined));
    this.shared.set(1, record);
    for (let node = 0; node < links.nodeLimit; node++) {
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        references[slot] = 2 * record + Number(sortsFirst(ids.keyOf(neighbor[slot]), ids.keyOf(node)));
      }
    }
    return this.pool[record + FLOOR];
  }

  unbind(slot: number): void {
    for (const end of [slot, this.workspace.graph.links.reverse[slot]]) this.references.set(end, UNBOUND);
  }

  unbindAll(): void {
    this.references.values.fill(UNBOUND);
    // A trial may put the old pool back.
    this.pool = new Float64Array(SMALLEST_POOL);
    this.shared.clear();
    this.byChecksum.clear();
    this.used = 0;
  }

  private append(factor: EdgeFactor, opposite: EdgeFactor | undefined): number {
    const { table } = factor;
    const record = this.used;
    const size = table.length * table[0].length;
    this.used += HEADER + 2 * size;
    const pool = (this.pool = withRoom(this.pool, this.used));
    const logs = record + HEADER;
    let at = logs;
    let largest = -Infinity;
    for (let row = 0; row < table.length; row++) {
      for (let column = 0; column < table[0].length; column++, at++) {
        pool[at] = logOf(factor, row, column) + (opposite === undefined ? 0 : logOf(opposite, column, row));
        largest = Math.max(largest, pool[at]);
      }
    }
    const logScale = largest === -Infinity ? 0 : largest;
    let logFloor = 0;
    for (at = logs; at < logs + size; at++) {
      logFloor = Math.min(logFloor, (pool[at] -= logScale));
      pool[at + size] = Math.exp(pool[at]);
    }
    pool[record + ROWS] = table.length;
    pool[record + COLUMNS] = table[0].length;
    pool[record + LOG_SCALE] = logScale;
    pool[record + FLOOR] = Math.exp(logFloor);
    pool[record + LOG_FLOOR] = logFloor;
    this.hasHadZeros ||= logFloor === -Infinity;
    return record;
  }

  /** Gives up the newest record for an equal one, if such is remembered. */
  private withoutRepeat(record: number): number {
    const { pool, used, byChecksum } = this;
    // Any mix of the entries will do, as a match is checked. The bound keeps the log of a zero from swamping the rest.
    let checksum = 0;
    for (let at = record; at < used; at++) checksum = 0.99 * checksum + Math.max(pool[at], -1000);
    const known = byChecksum.get(checksum);
    if (known === undefined) {
      if (byChecksum.size < MOST_REMEMBERED) byChecksum.set(checksum, record);
      return record;
    }
    for (let at = record; at < used; at++) if (pool[at] !== pool[at - record + known]) return record;
    this.used = record;
    return known;
  }

  /** Drops the records that no edge refers to. It runs so seldom that it is constant time for each edit on average. */
  private collect(): void {
    const { graph } = this.workspace;
    const references = this.references.values;
    const old = this.pool;
    this.pool = new Float64Array(this.used);
    this.used = 0;
    this.shared.clear();
    this.byChecksum.clear();
    graph.forEachEdge((_node, _other, slot) => {
      if (!this.isBound(slot)) return;
      const record = this.recordAt(slot);
      // A record that has moved leaves its new place, negated, where its rows stood.
      if (old[record + ROWS] > 0) {
        const length = HEADER + 2 * old[record + ROWS] * old[record + COLUMNS];
        for (let at = 0; at < length; at++) this.pool[this.used + at] = old[record + at];
        old[record + ROWS] = -this.used;
        this.used += length;
      }
      const shift = 2 * (-old[record + ROWS] - record);
      references[slot] += shift;
      references[graph.links.reverse[slot]] += shift;
    });
    this.collectAt = 2 * this.used + graph.links.nodeLimit + graph.links.edgeCount + SMALLEST_POOL;
  }
}
