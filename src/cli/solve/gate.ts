import { Subscription, type SchedulerLike } from 'rxjs';
import type { Terminal } from '../terminal.js';

/**
 * A scheduler that holds an inference back until a result is wanted. All the edits between two reports then make one
 * round, which saves work, and gives the same numbers however the input was cut into chunks.
 */
export class Gate implements SchedulerLike {
  private slice: (() => void) | undefined;

  now(): number {
    return performance.now();
  }

  schedule(work: (...unused: never[]) => void): Subscription {
    this.slice = work;
    return new Subscription(() => (this.slice = undefined));
  }

  /** Runs the open round to its end. */
  async open(terminal: Terminal): Promise<void> {
    for (let { slice } = this; slice !== undefined; { slice } = this) {
      this.slice = undefined;
      slice();
      await terminal.breathe();
    }
  }
}
