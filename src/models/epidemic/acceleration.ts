import type { Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { ContactLog } from './contact-log.js';
import { Extrapolation } from './extrapolation.js';
import type { People } from './people.js';

/** The first sweep is too far from the answer to learn from. */
const SWEEPS_BEFORE = 1;
/** Past so many in one round it has not helped, and the engine's damping is left to work alone. */
const MOST_SWEEPS = 120;
/** A sweep counts if it sends this share of all messages. */
const LEAST_SHARE = 1 / 4;

/** Decides when to extrapolate, and does it between sweeps. */
export class Acceleration {
  private sweeps = 0;
  private updatesBefore = 0;
  /** A plain object, so that a trial does not copy its large arrays. A trial starts a new round, which drops it. */
  private current: { readonly extrapolation: Extrapolation; readonly job: Job } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly log: ContactLog,
    private readonly people: People,
  ) {}

  reset(): void {
    this.sweeps = 0;
    this.updatesBefore = this.workspace.messageUpdates;
    this.current = undefined;
  }

  afterSweep(): void {
    const { workspace, people } = this;
    const sent = workspace.messageUpdates - this.updatesBefore;
    this.updatesBefore = workspace.messageUpdates;
    if (sent < LEAST_SHARE * 2 * workspace.graph.links.edgeCount || ++this.sweeps > MOST_SWEEPS) {
      this.current = undefined;
    } else if (this.sweeps > SWEEPS_BEFORE) {
      workspace.journal.keepAll();
      const extrapolation =
        this.current?.extrapolation ??
        new Extrapolation(this.log.meetings.messageNumbers, (visit) => people.eachMessage(visit));
      this.current = { extrapolation, job: extrapolation.afterSweep() };
    }
  }

  /** Does a step, and returns its cost: 0 once nothing is left. */
  advance(): number {
    // Only a sweep finds the residuals that extrapolation adds.
    if (!this.workspace.frontier.isSweeping) this.current = undefined;
    return this.current?.job.next().value ?? 0;
  }
}
