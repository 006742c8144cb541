import type { InferenceEvent } from 'cavityflow';
import { ContactWindow } from 'cavityflow/operators';
import type { Recording } from '../scene.js';

/** One pass through a recording, from its start. */
export class Replay {
  private readonly rows: Recording['rows'];
  private readonly window: ContactWindow | undefined;
  private played = 0;

  /** With `keepsTimes` the model takes contacts with their times, and hears of time that passes without any. */
  constructor(
    { rows, window, countContacts }: Recording,
    directed: boolean,
    private readonly keepsTimes = false,
  ) {
    this.rows = rows;
    if (window === undefined && !countContacts) return;
    this.window = new ContactWindow({ duration: window ?? Infinity, weight: countContacts && 'count', directed });
  }

  /** The events that lead from the time before to this one. */
  advanceTo(time: number): InferenceEvent[] {
    const { rows, window } = this;
    const batches: InferenceEvent[][] = [];
    while (this.played < rows.length && rows[this.played][0] <= time) batches.push(this.take(...rows[this.played++]));
    if (window) batches.push(window.advanceTo(time));
    if (this.keepsTimes) batches.push([{ type: 'advance', time } as never]);
    return batches.flat();
  }

  private take(time: number, event: InferenceEvent): InferenceEvent[] {
    if (this.window && event.type === 'addEdge') return this.window.add({ ...event, time });
    // A contact with itself keeps a node for one window.
    if (this.window && event.type === 'addNode') return this.window.add({ source: event.id, target: event.id, time });
    return [this.keepsTimes && event.type === 'addEdge' ? Object.assign({ time }, event) : event];
  }
}
