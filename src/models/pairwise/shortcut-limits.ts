// For shortcut.ts and its copy in assembly/pairwise.ts, so this file must stay valid AssemblyScript.

/** A table whose entries are all within this ratio is mild: a probability that underflows cannot matter beyond it. */
export const MILD_FLOOR = 1e-8;
/** A smaller product may have lost digits to underflow. */
export const SMALLEST_PRODUCT = 1e-280;
/** The messages of so many nodes are read ahead together. */
export const NODES_PER_FETCH = 32;
