import { freeze } from 'immer';
import { map, Observable, Subject, type Subscriber } from 'rxjs';
import type { ModelTypes } from '../../engine/model.js';
import type { Status } from '../../engine/status.js';
import { withPresent } from '../../live/present-mark.js';
import { isSameValue } from '../../live/same-value.js';
import { createUpdate, type Updates } from '../../live/update.js';
import { unpack } from './packed-marginals.js';
import type { Command, PackedUpdate, Report, Topic } from './protocol.js';

/** What the worker last published, as far as this thread has asked for it. */
export class Mirror<Types extends ModelTypes> {
  version = 0;
  /** The present state as one update, and then each round. */
  readonly present$: Updates<Types> = this.watchUpdates(true);
  readonly updates$: Updates<Types> = withPresent(this.watchUpdates(false), this.present$);
  /** Ends when the inference does, with the failure if there was one. */
  private readonly rounds = new Subject<void>();
  private readonly watches = new Map<number, { subscriber: Subscriber<unknown>; topic: Topic }>();
  private watchCount = 0;
  /** Parameters that are on their way, each with the batch that carries it. */
  private readonly comingParams: { batch: number; params: Types['params'] }[] = [];

  constructor(
    public params: Types['params'],
    public summary: Types['summary'],
    public status: Status,
    private readonly send: (command: Command) => void,
  ) {}

  expectParams(batch: number, params: Types['params']): void {
    if (this.comingParams.at(-1)?.batch === batch) this.comingParams.pop();
    this.comingParams.push({ batch, params });
  }

  /** A value that every round brings along: it is emitted on subscribe, and whenever it is another object. */
  everyRound<Value>(read: () => Value): Observable<Value> {
    return new Observable<Value>((subscriber) => {
      let last = read();
      this.follow(subscriber, () => {
        if (read() !== last) subscriber.next((last = read()));
      });
      subscriber.next(last);
    });
  }

  /** A value that crosses over only while somebody subscribes. */
  watch<Value>(topic: Topic): Observable<Value> {
    return new Observable<Value>((subscriber) => {
      this.follow(subscriber);
      if (subscriber.closed) return undefined;
      const watch = this.watchCount++;
      this.watches.set(watch, { subscriber, topic });
      this.send({ type: 'watch', watch, topic });
      return () => {
        this.watches.delete(watch);
        this.send({ type: 'unwatch', watch });
      };
    });
  }

  /** Puts every value in place first, and only then calls the first subscriber. */
  receive({ round, batches, values }: Report): void {
    if (round !== undefined) {
      this.version = round.version;
      if (!isSameValue(this.summary, round.summary)) this.summary = freeze(round.summary, true);
      if (!isSameValue(this.status, round.status)) this.status = freeze(round.status, true);
      while (this.comingParams.length > 0 && this.comingParams[0].batch <= batches) {
        const [{ params }] = this.comingParams.splice(0, 1);
        if (!isSameValue(this.params, params)) this.params = params;
      }
    }
    for (const [watch, value] of values) {
      const { subscriber, topic } = this.watches.get(watch) ?? {};
      subscriber?.next(topic?.kind === 'updates' ? value : freeze(value, true));
    }
    if (round !== undefined) this.rounds.next();
  }

  end(failure?: Error): void {
    if (failure === undefined) this.rounds.complete();
    else this.rounds.error(failure);
  }

  private watchUpdates(startsWhole: boolean): Updates<Types> {
    return this.watch<PackedUpdate>({ kind: 'updates', startsWhole }).pipe(
      map(({ version, changed, removed, summary, status }, index) => {
        const round = { version, removed, ...freeze({ summary: summary as Types['summary'], status }, true) };
        return createUpdate<Types>(
          round,
          () => unpack(changed),
          startsWhole && index === 0 ? undefined : this.present$,
        );
      }),
    );
  }

  private follow(subscriber: Subscriber<never>, next?: () => void): void {
    const error = (failure: unknown): void => subscriber.error(failure);
    subscriber.add(this.rounds.subscribe({ next, error, complete: () => subscriber.complete() }));
  }
}
