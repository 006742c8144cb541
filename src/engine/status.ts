export interface Status {
  readonly state: 'running' | 'settled' | 'unconverged' | 'contradiction';
  /** The largest change that has reached a node and is not passed on yet. Within the tolerance once settled. */
  readonly residual: number;
  /** Every message computed so far. */
  readonly messageUpdates: number;
  /** With `unconverged`: the messages kept moving under full damping, `maxSweeps` ran out, or see `error`. */
  readonly cause?: 'oscillation' | 'budget' | 'error';
  /** With the cause `error`: what went wrong. */
  readonly error?: string;
  /** The damping that the round ended with, if any. */
  readonly damping?: number;
  /** With `loops` above 2: how many nodes use a smaller neighbourhood, because theirs would cost too much. */
  readonly fallbacks?: number;
  /** For an epidemic with a window: how many of the tests in force came after their time was folded, and do not count. */
  readonly lateTests?: number;
}
