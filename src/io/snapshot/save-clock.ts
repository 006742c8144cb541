/** Saving may take at most about a tenth of the time. */
const WORK_PER_SAVE = 10;

/** Says when a running feed's next checkpoint is due. Times are in milliseconds. */
export class SaveClock {
  private dueAt = 0;

  constructor(private readonly leastInterval: number) {}

  get timeLeft(): number {
    return this.dueAt - performance.now();
  }

  get isDue(): boolean {
    return this.timeLeft <= 0;
  }

  /** Runs `save`, and puts off the next by how long it took. */
  async time(save: () => Promise<void>): Promise<void> {
    const start = performance.now();
    await save();
    this.dueAt = performance.now() + Math.max(this.leastInterval, WORK_PER_SAVE * (performance.now() - start));
  }
}
