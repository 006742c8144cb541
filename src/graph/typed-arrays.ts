export type TypedArray = Float64Array | Float32Array | Int32Array | Int8Array | Uint8Array;
export type TypedArrayClass<Values extends TypedArray> = new (length: number) => Values;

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
