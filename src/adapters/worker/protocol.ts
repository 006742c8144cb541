// What passes between the two threads. Calls go to the worker through comlink, and reports come back as plain
// messages on the same channel, so that a round always arrives before the answer to a call that waited for it.
import type { Settings } from '../../engine/settings.js';
import type { Status } from '../../engine/status.js';
import type { GraphArrays } from '../../graph/bulk.js';
import type { InferenceEvent } from '../../graph/events.js';
import type { NodeKey } from '../../graph/ids.js';
import type { PackedMarginals } from './packed-marginals.js';

export interface ModelDescription {
  readonly name: string;
  readonly isUserDefined: boolean;
  readonly params: object;
  /** The parameters that are missing from `params` because they are functions. The worker must have its own. */
  readonly functions: readonly string[];
}

export interface Setup {
  /** A graph comes as arrays or, if it has contents, as what those saved. */
  readonly graph?: GraphArrays;
  readonly contents?: unknown;
  readonly directed: boolean;
  readonly model: ModelDescription;
  readonly options: Settings & { readonly timeSlice: number; readonly maxLatency: number };
}

export type Topic =
  | { readonly kind: 'marginal'; readonly key: NodeKey }
  | { readonly kind: 'marginals'; readonly keys: readonly NodeKey[] }
  | { readonly kind: 'message'; readonly from: NodeKey; readonly to: NodeKey }
  | { readonly kind: 'updates'; readonly startsWhole: boolean };

export type Question =
  | { readonly kind: 'message'; readonly from: NodeKey; readonly to: NodeKey }
  | { readonly kind: 'explain'; readonly key: NodeKey }
  | { readonly kind: 'whatIf'; readonly events: InferenceEvent[] };

export interface Answer {
  readonly value?: unknown;
  /** Text, because not all that a rule can throw can cross threads. */
  readonly error?: string;
}

export type Command =
  | { readonly type: 'start'; readonly setup: Setup }
  | { readonly type: 'apply'; readonly events: InferenceEvent[] }
  | { readonly type: 'restart' }
  | { readonly type: 'ask'; readonly ticket: number; readonly question: Question }
  | { readonly type: 'watch'; readonly watch: number; readonly topic: Topic }
  | { readonly type: 'unwatch'; readonly watch: number };

export interface Round {
  readonly version: number;
  readonly summary: object;
  readonly status: Status;
}

export interface PackedUpdate extends Round {
  readonly changed: PackedMarginals;
  readonly removed: readonly string[];
}

export type PackedOutcome = Omit<PackedUpdate, 'version'>;

/** Sent after each batch of commands and after each round. */
export interface Report {
  readonly cavityflow: 'report';
  readonly isOpen: boolean;
  /** How many batches of commands the worker has run. */
  readonly batches: number;
  readonly round?: Round;
  /** The new values of the watches, all from one round. */
  readonly values: [watch: number, value: unknown][];
}

export interface Service {
  run(commands: Command[]): void;
  marginal(key: NodeKey): unknown;
  marginals(): PackedMarginals;
  /** Hands over the answer to an `ask` command, once. */
  collect(ticket: number): Answer | undefined;
  settled(): Promise<unknown>;
  ping(): void;
  /** Takes a Web Lock of this name and never lets go, so that whoever gets it next knows that the worker is dead. */
  holdLock(name: string): Promise<void>;
}
