import { freeze } from 'immer';
import { Subject } from 'rxjs';
import type { Engine } from '../engine/engine.js';
import type { MarginalTable } from '../engine/marginal-table.js';
import type { ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { Cells } from './cells.js';
import { isSameValue } from './same-value.js';
import { createUpdate, type Update, type Updates } from './update.js';

/** A map up to this size is built at once; a larger one when it is first read. */
const MOST_EAGER_CHANGES = 256;

function keptIfSame<Value>(old: Value, fresh: Value): Value {
  return isSameValue(old, fresh) ? old : freeze(fresh, true);
}

/** Holds what an inference last published, and tells subscribers of each round. */
export class Publisher<Types extends ModelTypes> {
  version = 0;
  params: Types['params'];
  summary: Types['summary'];
  status: Status = Object.freeze({ state: 'running', residual: 1, messageUpdates: 0 });
  /** The map of all marginals, once somebody has asked for it. */
  marginals: ReadonlyMap<string, Types['marginal']> | undefined;
  readonly cells: Cells;
  readonly updates = new Subject<Update<Types>>();

  constructor(
    engine: Engine<Types>,
    readonly present$: Updates<Types>,
  ) {
    this.params = engine.params;
    this.summary = freeze(engine.emptySummary(), true);
    this.cells = new Cells(engine.graph);
  }

  /** Puts every value in place first, and only then calls the first subscriber. */
  publish(engine: Engine<Types>): void {
    const { summary, status, touched, changed, removed } = engine.publish();
    this.version++;
    this.params = keptIfSame(this.params, engine.params);
    this.summary = keptIfSame(this.summary, summary);
    if (!isSameValue(this.status, status)) this.status = Object.freeze(status);
    if (changed.length + removed.length > 0) this.marginals = undefined;
    const update = this.updates.observed ? this.update(engine.marginals, changed, removed.map(String)) : undefined;
    const tellCells = this.cells.refresh(touched, removed);

    // Updates go first, so that a subscription made in a cell's callback starts with the next round.
    if (update !== undefined) this.updates.next(update);
    tellCells();
  }

  complete(): void {
    this.marginals = undefined;
    this.cells.complete();
    this.updates.complete();
  }

  private update(table: MarginalTable<Types['marginal']>, changed: Int32Array, removed: string[]): Update<Types> {
    const { version, summary, status } = this;
    const eager = changed.length <= MOST_EAGER_CHANGES ? table.collect(changed) : undefined;
    return createUpdate(
      { version, removed, summary, status },
      eager ? () => eager : table.capture(changed),
      this.present$,
    );
  }
}
