import type { TypedArray } from './typed-arrays.js';

export type Undo = () => void;

/** A trial that has written this many numbers for each that the graph holds may as well copy them all. */
const ENTRIES_PER_NUMBER = 1 / 4;
const FEWEST_ENTRIES = 4096;

/**
 * What a trial has overwritten, so that it can be put back bit for bit.
 *
 * The large arrays are journaled place by place: whoever writes to one calls `keep` first. Outside a trial that costs
 * one test of a flag. Small objects are kept whole, by `keepReachable`.
 */
export class Journal {
  readonly undoesItself = true;
  /** True while writes to typed arrays must be reported. */
  isRecording = false;
  private depth = 0;
  private readonly targets: (TypedArray | Undo)[] = [];
  private readonly places: number[] = [];
  private readonly olds: number[] = [];
  private mostEntries = 0;
  private changed: Set<object> | undefined;

  /** `arrays` lists all that `keep` can be called for, and `size` is about how many numbers they hold. */
  constructor(private readonly owner: { arrays(): TypedArray[]; readonly size: number }) {}

  get isInTrial(): boolean {
    return this.depth > 0;
  }

  /** Runs `work`, and then undoes it, even if it throws. Trials may nest. */
  attempt<Result>(work: () => Result): Result {
    const { isRecording, mostEntries, changed } = this;
    const mark = this.targets.length;
    this.depth++;
    this.changed = new Set();
    this.isRecording = true;
    this.mostEntries = mark + FEWEST_ENTRIES + ENTRIES_PER_NUMBER * this.owner.size;
    try {
      return work();
    } finally {
      this.undoTo(mark);
      this.depth--;
      this.isRecording = isRecording;
      this.mostEntries = mostEntries;
      this.changed = changed;
    }
  }

  keep(values: TypedArray, first: number, count = 1): void {
    if (!this.isRecording) return;
    for (let place = first; place < first + count; place++) this.add(values, place, values[place]);
    if (this.targets.length > this.mostEntries) this.keepAll();
  }

  /** Call before work that may write anywhere. */
  keepAll(): void {
    if (!this.isRecording) return;
    this.isRecording = false;
    for (const values of this.owner.arrays()) {
      const copy = values.slice();
      this.onUndo(() => values.set(copy));
    }
  }

  /** For objects that are too many to keep beforehand. It is true once in each trial, and never outside one. */
  isFirstChangeOf(object: object): boolean {
    if (this.changed === undefined || this.changed.has(object)) return false;
    this.changed.add(object);
    return true;
  }

  onUndo(undo: Undo): void {
    if (this.depth > 0) this.add(undo, 0, 0);
  }

  private add(target: TypedArray | Undo, place: number, old: number): void {
    this.targets.push(target);
    this.places.push(place);
    this.olds.push(old);
  }

  private undoTo(mark: number): void {
    const { targets, places, olds, depth } = this;
    // Undoing is not itself journaled.
    this.depth = 0;
    this.isRecording = false;
    for (let entry = targets.length - 1; entry >= mark; entry--) {
      const target = targets[entry];
      if (typeof target === 'function') target();
      else target[places[entry]] = olds[entry];
    }
    targets.length = places.length = olds.length = mark;
    this.depth = depth;
  }
}

/** A map too large to copy for each trial. An entry that is put back may come later in the order. */
export class JournaledMap<Key, Value> extends Map<Key, Value> {
  readonly undoesItself = true;

  constructor(private readonly journal: Journal) {
    super();
  }

  override set(key: Key, value: Value): this {
    if (this.journal.isInTrial) this.keep(key);
    return super.set(key, value);
  }

  override delete(key: Key): boolean {
    if (this.journal.isInTrial && this.has(key)) this.keep(key);
    return super.delete(key);
  }

  private keep(key: Key): void {
    const old = this.get(key);
    this.journal.onUndo(old === undefined ? () => this.delete(key) : () => this.set(key, old));
  }
}
