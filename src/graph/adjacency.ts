import { Column } from './column.js';
import { ABSENT } from './ids.js';
import { Journal } from './journal.js';
import { grown, type TypedArray, type TypedArrayClass } from './typed-arrays.js';

const SMALLEST_SPARE = 64;
/** Node columns grow by half. A graph that is loaded whole gets only a little more than it needs. */
const NODE_GROWTH = 1.5;
const LOADED_NODE_GROWTH = 1.02;
/** Packing more slots than this at once would hold up the event loop for too long. */
const MOST_PACKED_AT_ONCE = 2 ** 20;
/** Tidying starts when this share of the slots is left, and must end before they run out. */
const LOW_SPARE = 0.1;
/** An edit that takes new slots pays for them with steps of tidying, up to a limit, so tidying keeps well ahead. */
const SLOTS_TAKEN_PER_STEP = 4;
const MOST_STEPS = 64;
const SLOTS_TIDIED_PER_STEP = 128;
const NUMBERS_TOUCHED_PER_STEP = 4096;

function roomyCapacity(degree: number): number {
  return degree + Math.max(2, degree >> 1);
}

/** A longer copy of what `current` gives at the end. The first write to each page of memory is the slow part. */
function* lengthened<Values extends TypedArray>(current: () => Values, length: number): Generator<void, Values> {
  const longer = grown(current().subarray(0, 0) as Values, length);
  for (let at = 0; at < length; at += NUMBERS_TOUCHED_PER_STEP) {
    longer.fill(0, at, at + NUMBERS_TOUCHED_PER_STEP);
    yield;
  }
  longer.set(current());
  return longer;
}

/**
 * Who is linked to whom, in flat arrays.
 *
 * Each node owns a block of slots, `start[node]` up to `start[node] + degree[node]`, one for each neighbour. A slot
 * stands for the directed edge that points *into* its owner, and `reverse[slot]` for the same edge pointing out.
 * A full block moves to the end of the arrays; when they fill up, all blocks are packed again in node order, which
 * reclaims the holes. A large graph that is being solved is tidied a little at each such move instead. Slots therefore
 * last only until the next edit, and data that goes with them lives in columns.
 */
export class Adjacency {
  /** Every node is below this index. */
  nodeLimit = 0;
  edgeCount = 0;
  start = new Int32Array(0);
  degree = new Int32Array(0);
  neighbor = new Int32Array(0);
  reverse = new Int32Array(0);

  /** Set once an inference runs on it, which pauses would hurt. */
  isLive = false;

  readonly journal = new Journal(this);

  private capacity = new Int32Array(0);
  private usedSlots = 0;
  private tidying: Iterator<void> | undefined = undefined;
  private readonly nodeColumns = new Set<Column<TypedArray>>();
  private slotColumns: Column[] = [];

  nodeColumn<Values extends TypedArray>(type: TypedArrayClass<Values>, width = 1): Column<Values> {
    const column = new Column(type, width, this.start.length, this.journal);
    this.nodeColumns.add(column);
    return column;
  }

  /** The rows of a new link hold leftovers until their owner writes them. */
  slotColumn(width = 1): Column {
    const column = new Column(Float64Array, width, this.neighbor.length, this.journal);
    this.slotColumns.push(column);
    return column;
  }

  release(column: Column<TypedArray>): void {
    this.nodeColumns.delete(column);
    this.slotColumns = this.slotColumns.filter((kept) => kept !== column);
  }

  /** For the journal: about how many numbers `arrays` hold. */
  get size(): number {
    return this.start.length * this.nodeColumns.size + this.neighbor.length * this.slotColumns.length;
  }

  arrays(): TypedArray[] {
    const columns = [...this.nodeColumns, ...this.slotColumns].map(({ values }) => values);
    return [this.start, this.degree, this.capacity, this.neighbor, this.reverse, ...columns];
  }

  /** Lets a trial put back the node's row of every column. */
  keepNode(node: number): void {
    if (this.journal.isRecording) for (const column of this.nodeColumns) column.keep(node);
  }

  /** Likewise for both slots of an edge. */
  keepEdge(slot: number): void {
    this.keepSlot(slot);
    this.keepSlot(this.reverse[slot]);
  }

  keepSlot(slot: number): void {
    if (!this.journal.isRecording) return;
    for (const values of [this.neighbor, this.reverse]) this.journal.keep(values, slot);
    for (const column of this.slotColumns) column.keep(slot);
  }

  /** Likewise for a node, its edges and its neighbours. */
  keepAround(node: number): void {
    if (!this.journal.isRecording) return;
    this.keepNode(node);
    for (let slot = this.start[node], end = slot + this.degree[node]; slot < end; slot++) {
      this.keepEdge(slot);
      this.keepNode(this.neighbor[slot]);
    }
  }

  /** Makes every index below `limit` a valid node. */
  reserveNodes(limit: number): void {
    if (limit <= this.nodeLimit) return;
    this.nodeLimit = limit;
    if (limit <= this.start.length) return;
    const rows = Math.ceil(Math.max(limit * LOADED_NODE_GROWTH, this.start.length * NODE_GROWTH)) + SMALLEST_SPARE;
    this.start = grown(this.start, rows);
    this.degree = grown(this.degree, rows);
    this.capacity = grown(this.capacity, rows);
    for (const column of this.nodeColumns) column.grow(rows);
  }

  /** Lays out blocks of exactly these sizes, so that linking a known edge list moves nothing. For an empty adjacency. */
  reserveBlocks(degrees: Int32Array): void {
    this.reserveNodes(degrees.length);
    this.capacity.set(degrees);
    this.pack(0);
  }

  /** The slot in the block of `node` that holds `other`, or ABSENT. Scans the shorter of the two blocks. */
  find(node: number, other: number): number {
    const { start, degree, neighbor } = this;
    if (degree[other] < degree[node]) {
      const slot = this.find(other, node);
      return slot === ABSENT ? ABSENT : this.reverse[slot];
    }
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      if (neighbor[slot] === other) return slot;
    }
    return ABSENT;
  }

  /** Links two distinct nodes that are not linked yet. Returns the new slot in the block of `node`. */
  link(node: number, other: number): number {
    if (this.degree[node] === this.capacity[node] || this.degree[other] === this.capacity[other]) {
      this.makeRoom(node, other);
    }
    const slot = this.occupy(node);
    const opposite = this.occupy(other);
    this.neighbor[slot] = other;
    this.neighbor[opposite] = node;
    this.reverse[slot] = opposite;
    this.reverse[opposite] = slot;
    this.edgeCount++;
    return slot;
  }

  unlink(slot: number): void {
    const opposite = this.reverse[slot];
    const node = this.neighbor[opposite];
    const other = this.neighbor[slot];
    this.vacate(node, slot);
    this.vacate(other, opposite);
    this.edgeCount--;
  }

  private occupy(node: number): number {
    this.journal.keep(this.degree, node);
    const slot = this.start[node] + this.degree[node]++;
    this.keepSlot(slot);
    return slot;
  }

  private vacate(node: number, slot: number): void {
    this.journal.keep(this.degree, node);
    this.keepSlot(slot);
    const last = this.start[node] + --this.degree[node];
    if (slot !== last) this.moveSlots(last, slot, 1);
    if (this.degree[node] > 0) return;
    // Tidying finds a block by its first link, so an empty one is given up.
    this.journal.keep(this.capacity, node);
    this.capacity[node] = 0;
  }

  private moveSlots(from: number, to: number, count: number): void {
    const { neighbor, reverse } = this;
    for (let offset = 0; offset < count; offset++) {
      neighbor[to + offset] = neighbor[from + offset];
      reverse[to + offset] = reverse[from + offset];
      this.journal.keep(reverse, reverse[to + offset]);
      reverse[reverse[to + offset]] = to + offset;
    }
    for (const column of this.slotColumns) column.copyRows(from, to, count);
  }

  private makeRoom(node: number, other: number): void {
    const needed = roomyCapacity(this.degree[node]) + roomyCapacity(this.degree[other]);
    const { length } = this.neighbor;
    if (this.isLive && length > MOST_PACKED_AT_ONCE && !this.journal.isInTrial) {
      if (this.usedSlots > length * (1 - LOW_SPARE)) this.tidying ??= this.tidy();
      for (let steps = Math.min(MOST_STEPS, needed / SLOTS_TAKEN_PER_STEP); steps > 0; steps--) {
        if (this.tidying?.next().done) this.tidying = undefined;
      }
    }
    if (this.usedSlots + needed > this.neighbor.length) {
      this.journal.keepAll();
      this.tidying = undefined;
      for (let each = 0; each < this.nodeLimit; each++) this.trim(each);
      this.pack(needed);
    }
    this.enlargeIfFull(node);
    this.enlargeIfFull(other);
  }

  private enlargeIfFull(node: number): void {
    const degree = this.degree[node];
    if (degree < this.capacity[node]) return;
    this.journal.keep(this.start, node);
    this.journal.keep(this.capacity, node);
    this.moveSlots(this.start[node], this.usedSlots, degree);
    this.start[node] = this.usedSlots;
    this.capacity[node] = roomyCapacity(degree);
    this.usedSlots += this.capacity[node];
  }

  /** Gives up the room that the node's block has no use for. */
  private trim(node: number): void {
    const { capacity, degree } = this;
    capacity[node] = degree[node] && Math.min(capacity[node], roomyCapacity(degree[node]));
  }

  /** Spare slots are in proportion to the cost of packing, so that it is constant time for each edit on average. */
  private sizeFor(slots: number): number {
    return slots + ((slots + this.nodeLimit) >> 2) + SMALLEST_SPARE;
  }

  /** Slides the blocks down over the holes, and then makes the arrays longer if need be. Edits go on between steps. */
  private *tidy(): Iterator<void> {
    let packed = 0;
    for (let slot = 0, pause = 0; slot < this.usedSlots;) {
      // What a hole holds is left over from other blocks, and leads to no node that starts here.
      const owner = this.neighbor[this.reverse[slot]];
      if (this.start[owner] === slot && this.degree[owner] > 0) {
        this.start[owner] = packed;
        this.moveSlots(slot, packed, this.degree[owner]);
        slot += this.capacity[owner];
        this.trim(owner);
        packed += this.capacity[owner];
      } else {
        slot++;
      }
      if (slot < pause) continue;
      pause = slot + SLOTS_TIDIED_PER_STEP;
      yield;
    }
    this.usedSlots = packed;
    const size = this.sizeFor(packed);
    if (size <= this.neighbor.length) return;
    for (const column of this.slotColumns) column.values = yield* lengthened(() => column.values, size * column.width);
    this.reverse = yield* lengthened(() => this.reverse, size);
    this.neighbor = yield* lengthened(() => this.neighbor, size);
    // Some may have been added meanwhile.
    for (const column of this.slotColumns) if (column.values.length < size * column.width) column.grow(size);
  }

  /** Copies all blocks at once into new arrays, in node order, with room for `needed` more slots. */
  private pack(needed: number): void {
    const { nodeLimit, start, degree, capacity } = this;
    const shift = new Int32Array(nodeLimit);
    let total = 0;
    for (let node = 0; node < nodeLimit; node++) {
      shift[node] = total - start[node];
      total += capacity[node];
    }
    const size = this.sizeFor(total) + needed;

    const neighbor = new Int32Array(size);
    const reverse = new Int32Array(size);
    for (let node = 0; node < nodeLimit; node++) {
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        neighbor[slot + shift[node]] = this.neighbor[slot];
        reverse[slot + shift[node]] = this.reverse[slot] + shift[this.neighbor[slot]];
      }
    }
    for (const column of this.slotColumns) this.packColumn(column, shift, size);
    for (let node = 0; node < nodeLimit; node++) start[node] += shift[node];
    this.neighbor = neighbor;
    this.reverse = reverse;
    this.usedSlots = total;
  }

  private packColumn(column: Column, shift: Int32Array, size: number): void {
    const { values, width } = column;
    const packed = new Float64Array(size * width);
    for (let node = 0; node < this.nodeLimit; node++) {
      const distance = shift[node] * width;
      const first = this.start[node] * width;
      for (let at = first, end = first + this.degree[node] * width; at < end; at++) packed[at + distance] = values[at];
    }
    column.replace(packed);
  }
}
