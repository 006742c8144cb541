import { fromEvent, Subscription, type Observable } from 'rxjs';
import type { ModelTypes } from '../engine/model.js';
import { checkRecord } from '../graph/checks.js';
import { checkSignal } from './argument-checks.js';
import { UpdateMerger } from './update-merger.js';
import type { Update } from './update.js';

export interface IterationOptions {
  /** Makes the loop throw the signal's reason, even while it waits. */
  readonly signal?: AbortSignal;
}

/** Not an async generator, because that cannot return while it waits for a value. */
export class UpdateIterator<Types extends ModelTypes> implements AsyncIterableIterator<Update<Types>> {
  private merger: UpdateMerger<Types> | undefined;
  private subscription: Subscription | undefined;
  private failure: { readonly error: unknown } | undefined;
  private readonly sleepers: (() => void)[] = [];

  constructor(
    call: string,
    private readonly updates: Observable<Update<Types>>,
    private readonly options: IterationOptions,
    startsWhole: boolean,
  ) {
    checkRecord(call, 'options', options, ['signal']);
    checkSignal(call, options.signal);
    this.merger = new UpdateMerger(startsWhole);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Update<Types>, undefined>> {
    const subscription = this.subscription ?? this.start();
    for (;;) {
      const update = this.merger?.take();
      if (update !== undefined) return { done: false, value: update };
      if (subscription.closed) break;
      await new Promise<void>((wake) => this.sleepers.push(wake));
    }
    const { failure } = this;
    this.merger = this.failure = undefined;
    if (failure !== undefined) throw failure.error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Update<Types>, undefined>> {
    this.merger = undefined;
    this.end();
    return { done: true, value: undefined };
  }

  private start(): Subscription {
    const subscription = (this.subscription = new Subscription());
    const { signal } = this.options;
    const abort = (): void => {
      this.merger = undefined;
      this.end({ error: signal?.reason });
    };
    if (signal?.aborted) abort();
    if (subscription.closed) return subscription;
    if (signal !== undefined) subscription.add(fromEvent(signal, 'abort').subscribe(abort));
    subscription.add(
      this.updates.subscribe({
        next: (update) => {
          this.merger?.add(update);
          this.wake();
        },
        error: (error: unknown) => this.end({ error }),
        complete: () => this.end(),
      }),
    );
    return subscription;
  }

  private end(failure?: { error: unknown }): void {
    this.failure = failure;
    (this.subscription ??= new Subscription()).unsubscribe();
    this.wake();
  }

  private wake(): void {
    for (const wake of this.sleepers.splice(0)) wake();
  }
}
