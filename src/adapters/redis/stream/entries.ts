import { checkEvent, type InferenceEvent } from '../../../graph/events.js';
import { idOf, keysOf } from '../../../io/formats/json-values.js';
import { modelEventIn } from '../../../io/formats/model-events.js';
import type { Settings } from '../../../io/options.js';
import { Reading } from '../../../io/reading.js';
import type { EventRow } from '../../../io/types.js';
import { TimeReader } from '../../../io/values/times.js';
import { WeightReader } from '../../../io/values/weights.js';
import { recordOf, withJsonFields } from './fields.js';
import type { Entry } from './position.js';

/** An entry that has been understood. Its `line` is its number in the stream. */
export interface EntryRow extends EventRow {
  readonly entry: Entry;
}

export type EntrySettings = Pick<Settings, 'columns' | 'decimal' | 'dateOrder' | 'timeUnit' | 'timed' | 'onNote'> & {
  /** Lets through the events that a model has of its own. */
  readonly takesModelEvents?: boolean;
};

/** Turns entries into events. Times, weights and the names of fields are read as in a file. */
export class EntryParser {
  private readonly settings: Settings & EntrySettings;
  private readonly noted = new Set<string>();

  /** `timesFromIds` is undefined until the first edit of the graph shows whether entries bring times of their own. */
  constructor(
    settings: EntrySettings,
    public timesFromIds: boolean | undefined,
  ) {
    const onNote = (note: string): void => {
      const kind = note.replace(/\d/g, '');
      if (!this.noted.has(kind)) settings.onNote?.(note);
      this.noted.add(kind);
    };
    this.settings = { ...settings, weighted: true, onNote };
  }

  /** Throws for a malformed entry. */
  parse(entry: Entry): EntryRow {
    // Readers that learned from earlier entries would read the same entry differently after a restart.
    const reading = new Reading('entry', this.settings);
    const record = recordOf(entry.fields, reading, this.settings.takesModelEvents);
    const own = this.settings.takesModelEvents ? modelEventIn(record, reading, 0) : undefined;
    if (own !== undefined) {
      const time = record.time === undefined ? undefined : new TimeReader(reading).read(record.time, 0);
      return { event: withJsonFields(own, reading), time, line: entry.position.count, entry };
    }
    const keys = keysOf(record, reading);
    // A `type` is an event's unless the user has said which fields to read.
    const isForeign =
      this.settings.columns?.named.has('source') && !/^(add|remove|setP|observe)/.test(`${record.type}`);
    const type = isForeign ? 'addEdge' : (record.type ?? 'addEdge');

    let event: unknown = { type, id: record.id, params: record.params, evidence: record.evidence };
    if (type === 'addEdge' || type === 'removeEdge') {
      const [source, target] = [keys.source, keys.target].map((key) => idOf(record[key], key, reading, 0));
      if (source === '' || target === '') reading.fail(0, `${source === '' ? keys.source : keys.target} is empty`);
      const weight = type === 'addEdge' ? new WeightReader(reading).read(record[keys.weight], 0) : undefined;
      event = { type, source, target, weight };
    }
    const checked = checkEvent('entry', event);
    return {
      event: checked,
      time: this.timeOf(entry, checked, record[keys.time], reading),
      line: entry.position.count,
      entry,
    };
  }

  private timeOf(
    { position: { id } }: Entry,
    { type }: InferenceEvent,
    given: unknown,
    reading: Reading,
  ): number | undefined {
    const own = given === undefined ? undefined : new TimeReader(reading).read(given, 0);
    if (!this.settings.timed || type === 'setParams' || type === 'observe') return own;
    // Among entries with times of their own, the server's clock would throw the window far ahead.
    if (this.timesFromIds === undefined && own === undefined) {
      reading.note('the entries have no time, so each takes the time of its id');
    }
    this.timesFromIds ??= own === undefined;
    return own ?? (this.timesFromIds ? parseInt(id) / 1000 : undefined);
  }
}
