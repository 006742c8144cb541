// assembly/spectrum imports this too, so it must stay valid AssemblyScript.

/** The most rows in a system: the centre, and the members of one branch. */
export const MOST_ROWS = 512;

/**
 * Sparse symmetric systems, laid out as the steps that eliminate their members and leave the centre.
 *
 * A system eliminates its highest rows one by one, as singles, and then the rest, its tail, as a dense matrix whose
 * last row is the centre. In `steps` it has
 * - the number of real singles, which no earlier row touches, and for each its member, a count, and that many rows
 *   that it touches, in rising order;
 * - the number of complex singles, and for each its row, and then the same;
 * - the number of members in the tail, and those members;
 * - 1 if the next system goes on from the same singles with other entries in the tail, else 0.
 */
export interface Systems {
  readonly steps: Int32Array;
  /** The entries of z − M off the diagonal, in the order in which the steps read them. */
  readonly entries: Float64Array;
}
