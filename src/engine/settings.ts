export interface Settings {
  /** A node passes changes on once they add up to more than this. */
  readonly tolerance: number;
  /** The longest cycles that are treated exactly. 2 is plain message passing. */
  readonly loops: number;
  /** The share of the old message kept in each update. The engine raises it when messages oscillate. */
  readonly damping: number;
  /** Seeds every random choice. */
  readonly seed: number;
  /** The work budget of a round, in sweeps over the part of the graph that it has reached. */
  readonly maxSweeps: number;
}
