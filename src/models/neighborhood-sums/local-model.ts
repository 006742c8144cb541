/**
 * A model as the neighbourhood sums see it. Factors and messages are logs, at any scale, written from `first` on.
 * An `edge` is one of the neighbourhood at hand, which is `LocalSum.neighborhood`.
 */
export interface LocalModel {
  /** The most states that a node has. */
  readonly width: number;
  /** Takes maxima in place of sums. */
  readonly isMax: boolean;
  statesOf(node: number): number;
  /** The node's own factor. The messages that it sends hold it too, so no other node reads it. */
  readOwn(node: number, out: Float64Array): void;
  readMessage(slot: number, states: number, out: Float64Array, first: number): void;
  /** The table of an edge. Successive states of its two ends lie these strides apart. */
  readEdge(edge: number, out: Float64Array, first: number, fromStride: number, toStride: number): void;
  /** The mean energy of an edge at the centre, given what `readEdge` wrote and the belief in each of its entries. */
  energyOf(edge: number, logs: Float64Array, beliefs: Float64Array, first: number, size: number): number;
  /** Takes a message that `node` has computed, for a slot of the kernel's links. It may be all zeros. */
  send(node: number, slot: number, logs: Float64Array): void;
}
