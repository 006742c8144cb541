import type { ModelTypes } from '../engine/model.js';
import { presentOf } from './present.js';
import { createUpdate, type Update, type Updates } from './update.js';

interface Merged<Types extends ModelTypes> {
  readonly changed: Map<string, Types['marginal']>;
  readonly removed: Set<string>;
  readonly present$: Updates<Types> | undefined;
}

/** Folds the updates that a reader has not taken yet into one. Its memory follows the graph, not its history. */
export class UpdateMerger<Types extends ModelTypes> {
  private latest: Update<Types> | undefined;
  /** Undefined while at most one update waits, which is then handed over as it is. */
  private merged: Merged<Types> | undefined;
  /** The nodes that the reader holds. Undefined if it joined late, and so may hold any. */
  private known: Set<string> | undefined;

  /** `startsWhole` says that the first update holds every node, as version 1 always does. */
  constructor(startsWhole: boolean) {
    if (startsWhole) this.known = new Set();
  }

  add(update: Update<Types>): void {
    if (update.version === 1) this.known ??= new Set();
    if (this.latest !== undefined) {
      const { changed, removed } = (this.merged ??= {
        changed: new Map(this.latest.changed),
        removed: new Set(this.latest.removed),
        present$: this.latest.version === 1 ? undefined : presentOf(this.latest),
      });
      update.changed.forEach((marginal, id) => {
        changed.set(id, marginal);
        removed.delete(id);
      });
      for (const id of update.removed) {
        changed.delete(id);
        // A node that came and went unseen leaves no trace, or a stalled reader would collect every id there ever was.
        if (this.known?.has(id) ?? true) removed.add(id);
      }
    }
    this.latest = update;
  }

  take(): Update<Types> | undefined {
    const { latest, merged, known } = this;
    if (latest === undefined) return undefined;
    this.latest = this.merged = undefined;
    const { version, summary, status } = latest;
    const update = merged
      ? createUpdate<Types>(
          { version, summary, status, removed: [...merged.removed] },
          () => merged.changed,
          merged.present$,
        )
      : latest;
    if (known !== undefined) {
      for (const id of update.changed.keys()) known.add(id);
      for (const id of update.removed) known.delete(id);
    }
    return update;
  }
}
