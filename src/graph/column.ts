export type TypedArray = Float64Array | Float32Array | Int32Array | Int8Array | Uint8Array;
export type TypedArrayClass<Values extends TypedArray> = new (length: number) => Values;

/**
 * `width` numbers for each node or slot, in one flat array that the adjacency keeps in step with the graph.
 * An edit may replace `values`, so hold the column and read `values` afresh.
 */
export class Column<Values extends TypedArray = Float64Array> {
  values: Values;

  constructor(
    private readonly type: TypedArrayClass<Values>,
    readonly width: number,
    rows: number,
  ) {
    this.values = new type(rows * width);
  }

  grow(rows: number): void {
    const old = this.values;
    this.values = new this.type(rows * this.width);
    this.values.set(old);
  }

  fillRow(row: number, value: number): void {
    const { values, width } = this;
    for (let at = row * width, end = at + width; at < end; at++) values[at] = value;
  }

  copyRows(from: number, to: number, count: number): void {
    const { width } = this;
    this.values.copyWithin(to * width, from * width, (from + count) * width);
  }
}

/** `values` itself if it has `length` places, else a longer copy. Doubling keeps appends cheap. */
export function withRoom<Values extends TypedArray>(values: Values, length: number): Values {
  return length <= values.length ? values : grown(values, Math.max(length, 2 * values.length));
}

/** A longer copy, of exactly this length. */
export function grown<Values extends TypedArray>(values: Values, length: number): Values {
  const longer = new (values.constructor as TypedArrayClass<Values>)(length);
  longer.set(values);
  return longer;
}
