// assembly/spectrum imports these too, so this file must stay valid AssemblyScript.

/** Taking a term out of a sum leaves too much rounding error when less than this share remains. */
export const SMALLEST_REMAINDER = 1e-3;

/** A message that moves by less than this share of its size has moved by rounding alone. */
export const ROUNDING = 1e-13;

/** Past this a sum is rounding error, grown by a tiny η; it must not overflow when it is squared. */
export const LARGEST_SUM = 1e120;
