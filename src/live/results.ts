import type { ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { UpdateIterator, type IterationOptions } from './update-iterator.js';
import type { Update, Updates } from './update.js';

/** What the last round has left to be read. */
export interface Published<Types extends ModelTypes> {
  readonly summary: Types['summary'];
  readonly status: Status;
  readonly params: Types['params'];
  readonly version: number;
  /** The present state as one update, and then each round. */
  readonly present$: Updates<Types>;
}

/** The reads that are the same whether the engine runs here or in a worker. */
export abstract class Results<Types extends ModelTypes> {
  /** @internal */
  protected abstract readonly published: Published<Types>;

  get summary(): Readonly<Types['summary']> {
    return this.published.summary;
  }

  get status(): Status {
    return this.published.status;
  }

  /** The parameters that the published values belong to. */
  get params(): Readonly<Types['params']> {
    return this.published.params;
  }

  /** The number of the last update; 0 before the first. */
  get version(): number {
    return this.published.version;
  }

  /** Updates for `for await`. The first holds every marginal, and those that a slow reader misses are merged. */
  updates(options: IterationOptions = {}): AsyncIterableIterator<Update<Types>> {
    return new UpdateIterator('updates', this.published.present$, options, true);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Update<Types>> {
    return this.updates();
  }
}
