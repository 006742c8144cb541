import type { Journal } from './journal.js';
import { grown, type TypedArray, type TypedArrayClass } from './typed-arrays.js';

/**
 * `width` numbers for each node or slot, in one flat array that the adjacency keeps in step with the graph.
 * An edit may replace `values`, so hold the column and read `values` afresh. Call `keep` before writing to it.
 */
export class Column<Values extends TypedArray = Float64Array> {
  readonly undoesItself = true;
  values: Values;

  constructor(
    type: TypedArrayClass<Values>,
    readonly width: number,
    rows: number,
    private readonly journal?: Journal,
  ) {
    this.values = new type(rows * width);
  }

  /** Lets a trial put this row back. */
  keep(row: number): void {
    if (this.journal?.isRecording) this.journal.keep(this.values, row * this.width, this.width);
  }

  /** For a column of width 1. */
  set(row: number, value: number): void {
    this.keep(row);
    this.values[row] = value;
  }

  replace(values: Values): void {
    const old = this.values;
    this.journal?.onUndo(() => (this.values = old));
    this.values = values;
  }

  grow(rows: number): void {
    this.replace(grown(this.values, rows * this.width));
  }

  fillRow(row: number, value: number): void {
    const { values, width } = this;
    this.keep(row);
    for (let at = row * width, end = at + width; at < end; at++) values[at] = value;
  }

  copyRows(from: number, to: number, count: number): void {
    const { width } = this;
    this.values.copyWithin(to * width, from * width, (from + count) * width);
  }
}
