/** A longer copy. */
export function grown<Column extends Int32Array | Float64Array>(column: Column, length = column.length * 2): Column {
  const longer = new (column.constructor as new (length: number) => Column)(length);
  longer.set(column);
  return longer;
}
