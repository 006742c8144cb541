import type { Adjacency } from '../graph/adjacency.js';
import type { Column } from '../graph/column.js';
import type { NodeKey } from '../graph/ids.js';
import type { GraphListener } from '../graph/store.js';
import type { TypedArray } from '../graph/typed-arrays.js';
import type { Policy } from './policies/policy.js';
import type { Status } from './status.js';
import type { Workspace } from './workspace.js';

/** The types that a model works in. */
export interface ModelTypes {
  params: object;
  marginal: unknown;
  summary: object;
  message: unknown;
  evidence: unknown;
  /** The model's own events, beside those that every model takes. */
  event?: unknown;
}

/**
 * A model at work on one graph. It holds the messages, keeps its own inputs in step with the graph, and reads off
 * results. No method may throw, or write NaN.
 */
export interface Kernel<Types extends ModelTypes = ModelTypes> extends Readout<Types>, Follower<Types>, Saved {
  /** Who sends messages to whom: the graph's own links, or wider ones over the same nodes. */
  readonly links: Adjacency;
  /** A slot column of `links`. The row of a slot is the message into the slot's owner. Damping blends rows linearly. */
  readonly messages: Column;
  /** What a message costs, in numbers, where the width of `messages` does not say. */
  readonly messageCost?: number;
  /** A `Propagator` for the model's equations, unless the kernel has a solver of its own. */
  readonly updater: Updater;
  /** Which fixed point the model means. Without one, any will do. */
  readonly policy?: Policy;
  /** False where iteration cannot oscillate, so that slow progress is not taken for that. */
  readonly mayOscillate: boolean;
  /** True once the graph needs wider rows, or a snapshot does not suit. The engine then starts a new kernel. */
  readonly isOutgrown?: boolean;
  /** True if the messages are of no use to the next round, which then solves from cold. */
  readonly isSpoilt?: boolean;
  /** True if the kernel has learned nothing from its history, so that a cold solve may follow a huge batch. */
  readonly isMemoryless?: boolean;
  /** The node columns that the updater reads, which the engine fetches ahead on a large graph. */
  readonly nodeInputs?: readonly Column<TypedArray>[];
}

/** The arithmetic at one node. */
export interface Updater {
  /**
   * Writes all messages out of `node` from those into it, and adds to each receiver's entry in
   * `workspace.pending` how far that may move the receiver's marginal.
   */
  update(node: number): void;
  /** Like `update` under damping, for messages that are not in the column. What it holds back must stay pending. */
  updateDamped?(node: number, damping: number): void;
  /** Fills the row of `node` with finite numbers. It may run in mid-round, so it must not steer the propagation. */
  measure(node: number, row: Float64Array): void;
  /** Absent while the scheduler's own sweeps must do. */
  readonly sweeper?: Sweeper;
  /** For `explain`: fills a row for each of the node's edges, with that one left out, and a last row with all left out. */
  measureApart?(node: number, rows: readonly Float64Array[]): void;
  /**
   * For `explain`: computes the message in `slot` again, and tells nobody. A kernel that has this must tell the
   * journal of all that it writes. Any other is tried on a copy.
   */
  renew?(slot: number): void;
}

/** A faster way through most of the graph. The model brings it along, so that no other app need bundle it. */
export interface Sweeper {
  /** Gives undefined if too little of the graph is active. */
  startSweeps(workspace: Workspace, kernel: Kernel): Sweeps | undefined;
}

/** Passes over the whole graph in index order, in place of the scheduler's own. Edits may come between any two calls. */
export interface Sweeps {
  /** Takes the pass through some nodes, from `first` on. Returns the node after them. */
  advance(first: number): number;
  /** Returns whether another pass follows. `mustEnd` asks for as few more as will do. */
  endPass(mustEnd: boolean): boolean;
  /** Ends at once, wherever the pass stands. */
  abandon(): void;
}

/** Turns the marginal part of a row into a frozen public value. It may outlive its kernel, so it reads nothing else. */
export type MarginalDecoder<Marginal> = (rows: Float64Array, offset: number, width: number) => Marginal;

/** From the kernel's numbers to the user's values. */
interface Readout<Types extends ModelTypes> {
  /** A node is measured into a row of `rowWidth` numbers: first its marginal, then its other shares of the summary. */
  readonly marginalWidth: number;
  readonly rowWidth: number;
  /** How many of the marginal's numbers say how large a change of it is. By default, all. */
  readonly rankedWidth?: number;
  /** True where a marginal is not made from the node's messages, so that `explain` must cut edges instead. */
  readonly ignoresMessages?: boolean;
  readonly decodeMarginal: MarginalDecoder<Types['marginal']>;
  /** The public form of the message in a slot of `links`. */
  decodeMessage(slot: number): Types['message'];
  /** For a kernel whose messages do not run along `links`. */
  messageBetween?(from: NodeKey, to: NodeKey): Types['message'] | undefined;
  /** `totals` is the sum of the rows of all nodes. */
  summarize(totals: Float64Array): Types['summary'];
  /** What the engine cannot see for itself, such as a contradiction. It overrides the engine's status. */
  report?(totals: Float64Array): Partial<Status>;
}

/** Hears of each edit as it is made, and of each turn of a round. The engine sees to the nodes that an edit names. */
interface Follower<Types extends ModelTypes> extends Omit<GraphListener, 'edgeChanging' | 'weightChanged'> {
  /** Returns whether the weight matters. */
  weightChanged?(node: number, other: number, slot: number, oldWeight: number): boolean;
  /** Takes new parameters and keeps the messages; the engine wakes every node. False asks for a new kernel instead. */
  setParams(params: Types['params']): boolean;
  /** Sets or retracts evidence. The engine retracts the evidence of a node before removing it. */
  observe?(node: number, evidence: Types['evidence'] | undefined): void;

  /** Called once after each batch of edits, before any other work. */
  startRound?(): void;
  /**
   * Does a step of whatever must precede the updater's work, and returns its cost: 0 once nothing is left.
   * It is called before every piece of work, so it must be quick when there is nothing to do.
   */
  prepare?(): number;
  /** Called after each sweep over the whole graph: the moment to apply a field that all nodes share. */
  afterSweep?(): void;
  /** Called when no node is pending and all are measured. Waking a node, or leaving work to `prepare`, goes on. */
  review?(totals: Float64Array): void;
  /** Like `prepare`, for work that can wait until after `review`. Results may be published between any two steps. */
  refine?(): number;
}

/** A snapshot holds the messages, and with these whatever else a kernel cannot derive without solving again. */
interface Saved {
  readonly savedNodeColumns?: readonly Column<TypedArray>[];
  save?(): Float64Array;
  /**
   * Called on a new kernel, after `observe` and before `startRound`. Once `prepare` has returned 0, the engine
   * writes the saved messages and node columns over the kernel's own, measures every node, and wakes none.
   */
  restore?(saved: Float64Array): void;
}
