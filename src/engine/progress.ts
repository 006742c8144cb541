import type { Settings } from './settings.js';
import type { Status } from './status.js';

const EPOCHS_PER_WINDOW = 20;
/** A window counts as progress if its residual is at most this share of the best so far. */
const PROGRESS = 0.98;
const DAMPING_STEPS = [0.5, 0.75, 0.9];
/** How many steady rises of the residual a round may have before they count as stalls. */
const MOST_ESCAPES = 2;
const STALLS_BEFORE_DAMPING = 2;
const STALLS_BEFORE_GIVING_UP = 5;

/** Judges a round by its residual, an epoch at a time: raises the damping when it stalls, and in the end gives up. */
export class Progress {
  damping: number;
  /** Set once the round is given up. */
  failure: Status['cause'];
  hasStalled = false;

  private epochs = 0;
  private window: number[] = [];
  private best = Infinity;
  private stalls = 0;
  private climbs = 0;
  private wasRising = false;

  constructor(private readonly settings: Settings) {
    this.damping = settings.damping;
  }

  /** New edits get a new budget, and keep the damping that the round has needed so far. */
  renew(): void {
    this.epochs = 0;
    this.failure = undefined;
    this.forgetResiduals();
  }

  /** Earlier residuals say nothing once the problem has changed. */
  forgetResiduals(): void {
    this.window = [];
    this.best = Infinity;
    this.stalls = this.climbs = 0;
    this.wasRising = false;
  }

  /** `residual` is absent where iteration cannot oscillate. */
  endEpoch(residual: number | undefined): void {
    if (++this.epochs >= this.settings.maxSweeps) this.failure = 'budget';
    if (residual === undefined || this.window.push(residual) < EPOCHS_PER_WINDOW) return;
    const { window } = this;
    this.window = [];
    const total = window.reduce((sum, value) => sum + value);
    // A steady rise is an escape from an unstable fixed point, and the descent after it is progress.
    // A slow oscillation rises steadily too, but again and again.
    const isRising = window.every((value, at) => at === 0 || value > window[at - 1]);
    if (isRising && !this.wasRising) this.climbs++;
    this.wasRising = isRising;
    const isEscaping = isRising && this.climbs <= MOST_ESCAPES;
    if (isEscaping || total < PROGRESS * this.best) {
      this.best = isEscaping ? Infinity : total;
      this.stalls = 0;
    } else {
      this.stall();
    }
  }

  private stall(): void {
    this.hasStalled = true;
    this.stalls++;
    const stronger = DAMPING_STEPS.find((step) => step > this.damping);
    if (stronger === undefined) {
      if (this.stalls >= STALLS_BEFORE_GIVING_UP) this.failure = 'oscillation';
    } else if (this.stalls >= STALLS_BEFORE_DAMPING) {
      this.damping = stronger;
      this.forgetResiduals();
    }
  }
}
