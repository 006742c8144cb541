import { deferToEventLoop } from './event-loop.js';
import type { Timing } from './options.js';

/** The work that a pacer spreads over time. */
export interface Rounds {
  readonly isOpen: boolean;
  /** How many nodes wait to be measured, or undefined while other work must come first. */
  readonly backlog: number | undefined;
  advance(): boolean;
  advanceMeasuring(): boolean;
}

/** Publishing a huge round is slow; propagation always gets this many times as long. */
const WORK_PER_PUBLISHING = 3;
/** Work is planned for this share of a slice. The rest is for what cannot be cut short, such as publishing. */
const PLANNED_SHARE = 0.5;

/** This many separate edits in one turn of the event loop are a busy feed, with more to come in the next. */
const BUSY_EDITS = 32;
/** Milliseconds that a round may wait for more of them. */
const LONGEST_GATHERING = 50;

/** Runs open rounds in time slices, and decides when to publish. While no round is open it holds no timer. */
export class Pacer {
  private isScheduled = false;
  private isWorking = false;
  private isStopped = false;
  private cancel: (() => void) | undefined;
  /** When the open round must start to publish. Its first slice sets it, so it always works before it publishes. */
  private deadline: number | undefined;
  private measuringSince: number | undefined;
  /** How long the last publication in this round took. */
  private publishingTime = 0;
  private lastBacklog = Infinity;
  /** How many times longer than planned a slice may be. See `isLosingGround`. */
  private stretch = 1;
  private hasPutOffPublishing = false;
  private editsThisTurn = 0;
  /** When the open round had its first turn. */
  private openedAt: number | undefined;

  constructor(
    private readonly rounds: Rounds,
    private readonly timing: Timing,
    private readonly publish: () => void,
  ) {}

  /** Makes sure that an open round will run. */
  request(): void {
    this.editsThisTurn++;
    if (this.isScheduled || this.isWorking || this.isStopped || !this.rounds.isOpen) return;
    this.isScheduled = true;
    const { scheduler } = this.timing;
    const task = (): void => {
      this.isScheduled = false;
      this.work(() => this.runSlice());
    };
    if (scheduler === undefined) {
      this.cancel = deferToEventLoop(task);
    } else {
      const subscription = scheduler.schedule(task);
      this.cancel = () => subscription.unsubscribe();
    }
  }

  /** Completes the open round now. Inside a subscriber it does nothing, or versions would arrive out of order. */
  finishRound(): void {
    this.work(() => {
      this.unschedule();
      while (!this.rounds.advance());
      this.publishRound();
    });
  }

  stop(): void {
    this.isStopped = true;
    this.unschedule();
  }

  private unschedule(): void {
    if (this.isScheduled) this.cancel?.();
    this.isScheduled = false;
  }

  private now(): number {
    return this.timing.scheduler?.now() ?? performance.now();
  }

  private work(job: () => void): void {
    if (this.isWorking || this.isStopped || !this.rounds.isOpen) return;
    this.isWorking = true;
    try {
      job();
    } finally {
      this.isWorking = false;
    }
    this.request();
  }

  private runSlice(): void {
    const { timeSlice, maxLatency } = this.timing;
    const start = this.now();
    const openedAt = (this.openedAt ??= start);
    if (this.isGathering(start - openedAt)) return;
    if (this.deadline === undefined) this.deadline = openedAt + this.timeToWork();
    else if (start >= this.deadline) this.measuringSince ??= start;

    const { measuringSince } = this;
    if (measuringSince !== undefined && this.isLosingGround()) this.stretch *= 2;
    const length = this.stretch * Math.min(timeSlice, maxLatency) * PLANNED_SHARE;
    const advance = (): boolean =>
      measuringSince === undefined ? this.rounds.advance() : this.rounds.advanceMeasuring();
    let elapsed = 0;
    while (!advance()) {
      elapsed = this.now() - start;
      if (elapsed >= length) return;
    }
    // Publishing cannot be sliced, so it gets the next turn rather than the tail of this one, though only once.
    if (elapsed > length / 2 && !this.hasPutOffPublishing) {
      this.hasPutOffPublishing = true;
      return;
    }
    if (measuringSince === undefined) this.publishRound();
    else this.publishMidRound(measuringSince);
  }

  /** Under a busy feed a round first lets edits gather: solving after each turn would take most of the time. */
  private isGathering(age: number): boolean {
    const isBusy = this.editsThisTurn >= BUSY_EDITS && this.timing.scheduler === undefined;
    this.editsThisTurn = 0;
    return isBusy && this.deadline === undefined && age < Math.min(this.timing.maxLatency / 2, LONGEST_GATHERING);
  }

  /** Edits can add more to measure than a slice takes off. Then longer slices are the only way to publish at all. */
  private isLosingGround(): boolean {
    const { backlog } = this.rounds;
    const isLosing = backlog !== undefined && backlog >= this.lastBacklog;
    this.lastBacklog = backlog ?? Infinity;
    return isLosing;
  }

  /** Leaves room for publishing, for a slice that has just begun, and for the turn that publishing may get. */
  private timeToWork(): number {
    const { timeSlice, maxLatency } = this.timing;
    const { publishingTime } = this;
    if (maxLatency === Infinity) return Infinity;
    return Math.max(maxLatency - publishingTime - 3 * timeSlice, WORK_PER_PUBLISHING * publishingTime);
  }

  private publishRound(): void {
    this.openedAt = this.deadline = this.measuringSince = undefined;
    this.publishingTime = 0;
    this.lastBacklog = Infinity;
    this.stretch = 1;
    this.hasPutOffPublishing = false;
    this.publish();
  }

  private publishMidRound(measuringSince: number): void {
    this.publishRound();
    this.publishingTime = this.now() - measuringSince;
  }
}
