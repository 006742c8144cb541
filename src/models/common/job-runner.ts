import type { Job } from '../../engine/job.js';

/** Holds one job at a time, for a kernel that runs it from `prepare` or `refine`. */
export class JobRunner {
  private job: Job | undefined;

  get isBusy(): boolean {
    return this.job !== undefined;
  }

  start(job: Job): void {
    this.job = job;
  }

  drop(): void {
    this.job = undefined;
  }

  /** Takes a step and returns its cost. That is 0 only with no job, since the engine takes 0 for the end of the work. */
  step(): number {
    if (this.job === undefined) return 0;
    const { done, value } = this.job.next();
    if (done) this.drop();
    return value || 1;
  }
}
