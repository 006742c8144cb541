import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';

/** Where an edge's table goes: the states a and b of its two ends have the entry first + a fromStride + b toStride. */
export interface TablePlace {
  readonly logs: Float64Array;
  readonly first: number;
  readonly fromStride: number;
  readonly toStride: number;
}

/** The `size` entries that `readEdge` wrote from `first` on, and at the same places the belief in each. */
export interface WeighedTable {
  readonly logs: Float64Array;
  readonly beliefs: Float64Array;
  readonly first: number;
  readonly size: number;
}

/** A model as the neighbourhood sums see it. Factors and messages are logs, at any scale, written from `first` on. */
export interface LocalModel {
  /** The most states that a node has. */
  readonly width: number;
  /** Takes maxima in place of sums. */
  readonly isMax: boolean;
  statesOf(node: number): number;
  /** The node's own factor. The messages that it sends hold it too, so no other node reads it. */
  readOwn(node: number, out: Float64Array): void;
  readMessage(slot: number, states: number, out: Float64Array, first: number): void;
  readEdge(neighborhood: Neighborhood, edge: number, table: TablePlace): void;
  /** The mean energy of an edge at the centre. */
  energyOf(neighborhood: Neighborhood, edge: number, table: WeighedTable): number;
  /** Takes a message that `node` has computed, for a slot of the kernel's links. It may be all zeros. */
  send(node: number, slot: number, logs: Float64Array): void;
}
