import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { withRoom } from '../../graph/typed-arrays.js';

/** A message as its row holds it. */
export type Message = number | readonly number[];

/** A few units in the last place of a number near 1. */
export const ROUNDING = 1e-15;

/** The messages that one node has computed for a run of its edges, before anyone receives them. */
export class Outbox {
  node = 0;
  /** The run is so many slots of the node's block, from `first` on. */
  first = 0;
  count = 0;
  /** By edge of the run: the message's row, and its `Shift`. */
  rows = new Float64Array(0);
  shifts = new Float64Array(0);
  /** How far the node stands from the trivial fixed point, or NaN if nobody has worked that out. */
  level = NaN;
  /** The share of a change in its inputs that the node would pass on, or NaN likewise. */
  sensitivity = NaN;
  /** A shortcut that divides an edge's own input out again leaves up to this much of it in the message. */
  rounding = 0;
  /** Set by a policy that has judged these messages by their own small scale. */
  isFaint = false;

  constructor(
    private readonly links: Adjacency,
    readonly messages: Column,
  ) {}

  open(node: number, first: number, count: number): void {
    this.node = node;
    this.first = first;
    this.count = count;
    this.level = this.sensitivity = NaN;
    this.rounding = 0;
    this.isFaint = false;
    if (count <= this.shifts.length) return;
    this.shifts = withRoom(this.shifts, count);
    this.rows = new Float64Array(this.shifts.length * this.messages.width);
  }

  /** Without a message, the old one is sent again. */
  put(edge: number, message: Message | undefined, shift: number): void {
    const { rows } = this;
    const { values, width } = this.messages;
    this.shifts[edge] = shift;
    if (typeof message === 'number') {
      rows[edge] = message;
      return;
    }
    const old = this.links.reverse[this.first + edge] * width;
    const given = message?.length ?? 0;
    for (let at = 0; at < width; at++) {
      rows[edge * width + at] = at < given ? (message as readonly number[])[at] : values[old + at];
    }
  }

  /** Whether the message for this edge of the run is the one that its receiver holds. */
  isUnchanged(edge: number): boolean {
    const { values, width } = this.messages;
    const old = this.links.reverse[this.first + edge] * width;
    for (let at = 0; at < width; at++) {
      if (Math.abs(this.rows[edge * width + at] - values[old + at]) > this.rounding) return false;
    }
    return true;
  }
}
