/** The probability of at least one of two independent events. Small values keep their precision. */
export function either(one: number, other: number): number {
  return one + other * (1 - one);
}
