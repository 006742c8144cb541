import type { Positions } from './columns.js';
import type { Ends } from './ends.js';
import type { Shape } from './shape.js';
import type { SplitTime } from './split-time.js';

/** What a line above the edges declares. */
export interface Counts {
  readonly nodes?: number;
  readonly edges?: number;
  readonly line: number;
  /** The line has the form of the rows below, so an id past its count of nodes shows it to be one of them. */
  readonly mayBeEdge?: boolean;
}

/** A table of edges: how it is written, and what its columns mean. */
export interface Layout extends Shape, Omit<Positions, 'source' | 'target' | 'time' | 'end'>, Ends, SplitTime {
  /** One end has 7.0 for the other's 7, as pandas writes whole numbers in a column with a gap. */
  readonly hasFloatIds: boolean;
  readonly counts: Counts | undefined;
  /** Neither the file nor the user names the columns, so odd rows are a sign that the guess is wrong. */
  readonly guessed: boolean;
  /** The user has said which column is the time. */
  readonly isTimeChosen: boolean;
  /** No column was named as the weight, so a row may go without one. */
  readonly weightIsOptional: boolean;
  /** What to put before the ids of each end, if the two are numbered separately. */
  readonly prefixes: readonly [string, string] | undefined;
  /** Gephi's column that says Directed or Undirected, or -1. */
  readonly typeColumn: number;
  /** What the comments above the rows, or the types of the first rows, say of them all. They may say neither. */
  readonly directed: boolean;
  readonly undirected: boolean;
}

/** Whether the rows say how long each edge lasts. */
export function hasSpells({ end, interval }: Layout): boolean {
  return (end ?? interval) !== undefined;
}
