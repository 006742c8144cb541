/** Taking a term out of a sum leaves too much rounding error when less than this share remains. */
export const SMALLEST_REMAINDER = 1e-3;

/** A message that moves by less than this share of its size has moved by rounding alone. */
export const ROUNDING = 1e-13;
