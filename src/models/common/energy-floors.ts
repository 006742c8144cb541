// The energy and log Z feel changes that no marginal does, so these floors keep such changes counting.
// assembly/pairwise.ts imports this file, so it must stay valid AssemblyScript.

/** For a node that is nearly decided: the least share of a change that it is taken to pass on. */
export const LEAST_SENSITIVITY = 0.25;
/** For an edge that passes nothing on, as at beta = 0: how far a change in its message is still taken to move its end. */
export const LEAST_INFLUENCE = 0.005;
