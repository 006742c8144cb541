import type { Status } from '../../engine/status.js';
import type { State, Test } from './params.js';

/** What the steps that have left the window come to. Each person's share is kept with the person. */
export interface Past {
  /** The first step of all. */
  readonly origin: number;
  /** The step from which the model goes on. */
  readonly step: number;
  /** Present if what was folded last had no sound answer. */
  readonly fault?: Partial<Status>;
}

/** One person's share of the past. */
export interface Start {
  /** At the start of `Past.step`. */
  readonly state: State;
  /** Those of the person's listed tests that went into it. If absent, all that are earlier did. */
  readonly tests?: readonly Test[];
}

/** The state of someone who has met nobody in so many steps. */
export function stateAfter([susceptible, infectious, recovered]: State, steps: number, recovery: number): State {
  const left = infectious * (1 - recovery) ** steps;
  return [susceptible, left, recovered + (infectious - left)];
}
