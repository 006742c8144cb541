export function decodeNumber(rows: Float64Array, offset: number): number {
  return rows[offset];
}

export function decodeBoolean(rows: Float64Array, offset: number): boolean {
  return rows[offset] === 1;
}

export function decodeVector(rows: Float64Array, offset: number, width: number): readonly number[] {
  const vector: number[] = [];
  for (let at = offset; at < offset + width; at++) vector.push(rows[at]);
  return Object.freeze(vector);
}
