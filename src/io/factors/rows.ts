// The rows of a conditional table, each of which is the distribution of the table's last variable.

export function rowSums(values: readonly number[], width: number): number[] {
  const sums = new Array<number>(values.length / width).fill(0);
  values.forEach((value, at) => (sums[Math.floor(at / width)] += value));
  return sums;
}

/** As near as three probabilities come when they are rounded to two places. */
export function isNearOne(sum: number): boolean {
  return Math.abs(sum - 1) <= 0.01 + 1e-9;
}

/** The same entries, with the variable that ran slowest, which has `width` states, running fastest. */
export function withSlowestLast(values: readonly number[], width: number): number[] {
  const rows = values.length / width;
  return values.map((_, at) => values[(at % width) * rows + Math.floor(at / width)]);
}

/** Divides each row by its sum, in place. Returns whether that changed enough to tell the user. */
export function scaleRows(values: number[], sums: readonly number[]): boolean {
  const width = values.length / sums.length;
  values.forEach((value, at) => (values[at] = value && value / sums[Math.floor(at / width)]));
  return sums.some((sum) => sum > 0 && Math.abs(sum - 1) > 1e-6);
}

/** Without the noise of rounding, for a message. */
export function shownSum(sum: number): number {
  return Number(sum.toPrecision(6));
}
