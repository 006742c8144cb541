import { show } from '../../../graph/checks.js';
import { causeOf } from '../../../io/read-error.js';
import { counted } from '../../../io/wording.js';
import type { Address } from '../address.js';
import { Connection } from '../connection.js';
import { NO_RIGHT } from '../faults.js';
import { DeadLetters, type Letter } from './dead-letters.js';
import { EntryParser, type EntryRow, type EntrySettings } from './entries.js';
import { extentOf, giving } from './inspect.js';
import { isPosition, NO_ID, type Entry, type Position } from './position.js';
import { StreamReader } from './reader.js';
import { Reports, type ReportsState } from './reports.js';

export interface Streams {
  readonly stream: string;
  readonly deadLetters?: string;
  readonly publish?: string;
}

export interface ConsumerOptions extends Streams {
  readonly entries: Omit<EntrySettings, 'onNote'>;
  readonly onNote: (note: string) => void;
  readonly signal?: AbortSignal;
}

/** Plain JSON that goes into a snapshot with the graph. What was not yet written to Redis is written on resuming. */
export interface ConsumerState extends Position {
  readonly stream: string;
  readonly timesFromIds?: boolean;
  readonly letters: Letter[];
  readonly reports?: ReportsState;
}

/** Milliseconds. */
const LAST_LETTERS_TIMEOUT = 5000;

export function isConsumerState(value: unknown): value is ConsumerState {
  return isPosition(value) && 'stream' in value;
}

function deadLettersOf({ stream, deadLetters }: Streams): string {
  return deadLetters ?? `${stream}:dead`;
}

export function checkStreams(call: string, streams: Streams): void {
  const keys = { stream: streams.stream, deadLetters: deadLettersOf(streams), publish: streams.publish };
  const taken = new Set<string>();
  for (const [name, key] of Object.entries(keys)) {
    if (key === undefined && name === 'publish') continue;
    if (typeof key !== 'string' || key === '') throw new TypeError(`${call}: ${name} is ${show(key)}; give a key.`);
    if (taken.has(key)) throw new RangeError(`${call}: ${name} is ${show(key)}, which has another use; name another.`);
    taken.add(key);
  }
}

/** One stream's rows, with its dead letters and its reports. The library and the command line both read through it. */
export class Consumer {
  /** After the last entry taken. */
  private position: Position;
  private readonly reader: StreamReader;
  private readonly parser: EntryParser;
  private readonly letters: DeadLetters;
  private readonly reports: Reports | undefined;

  /** A wait for entries blocks `input`, so writes have a connection of their own. */
  private constructor(
    private readonly input: Connection,
    output: Connection,
    private readonly options: ConsumerOptions,
    { stream, timesFromIds, letters, reports, ...position }: ConsumerState,
  ) {
    const { publish, entries, onNote } = options;
    this.position = position;
    this.reader = new StreamReader(input, stream, position, onNote);
    this.parser = new EntryParser({ ...entries, onNote }, timesFromIds);
    this.letters = new DeadLetters(output, deadLettersOf(options), letters, onNote);
    this.reports = publish === undefined ? undefined : new Reports(output, publish, reports);
  }

  static async open(address: Address, options: ConsumerOptions, saved: ConsumerState | undefined): Promise<Consumer> {
    const { stream, publish, onNote, signal } = options;
    const input = await Connection.open(address, { signal, onNote });
    try {
      const output = await Connection.open(address, { signal: input.ended, onNote, hidesOutages: true });
      // A user who may only read needs no dead letters until an entry is refused.
      await input.call((client) => extentOf(client, deadLettersOf(options)).catch(giving(undefined, NO_RIGHT)));
      const extent = await input.call((client) => extentOf(client, stream));
      const gone = extent.added - extent.length;
      const state = saved ?? { stream, id: NO_ID, count: gone, deletedId: extent.deletedId, letters: [] };
      const consumer = new Consumer(input, output, options, state);
      await consumer.reader.check();
      const published = (await consumer.reports?.check(extent.added)) ?? 0;
      if (saved === undefined) {
        if (extent.added === 0) onNote(`the stream ${show(stream)} has no entries yet`);
        if (gone > 0) onNote(`the stream ${show(stream)} has already lost ${counted(gone, 'entry', 'entries')}`);
        if (published > 0) onNote(`${show(publish)} has reports up to entry ${published}; only later ones are added`);
      }
      await consumer.reports?.send();
      return consumer;
    } catch (error) {
      input.close();
      throw error;
    }
  }

  /** The id of the last entry taken. */
  get id(): string {
    return this.position.id;
  }

  /** The rows that the stream holds now, in batches. Take every row of one before asking for the next. */
  async *backlog(): AsyncGenerator<EntryRow[]> {
    for (let isAtEnd = false; !isAtEnd;) {
      const read = await this.reader.read();
      isAtEnd = read.isAtEnd;
      const rows = read.entries.flatMap((entry) => this.rowsIn(entry));
      if (rows.length > 0) yield rows;
      // Entries that were malformed or deleted move the position too, and that must be saved.
      const isFurther = this.position !== this.reader.position;
      this.position = this.reader.position;
      await this.letters.send();
      if (isFurther) yield [];
    }
  }

  /** Resolves when there may be more to read, and at the latest after `patience` milliseconds. */
  wait(patience?: number): Promise<void> {
    return this.reader.wait(patience);
  }

  taken({ entry }: EntryRow): void {
    this.position = entry.position;
  }

  /** For a row that is well formed, but which the model or the window cannot take. */
  refuse({ entry }: EntryRow, reason: string): void {
    this.letters.add(entry, reason);
  }

  /** If it is interrupted, the report stays in `state`. */
  async publish(time: number | null, json: () => string): Promise<void> {
    this.reports?.add(this.position, time, json());
    await this.reports?.send();
  }

  state(): ConsumerState {
    return structuredClone({
      stream: this.options.stream,
      ...this.position,
      timesFromIds: this.parser.timesFromIds,
      letters: this.letters.unsent,
      reports: this.reports?.state,
    });
  }

  /** Gives the last letters a moment to go out. Any that stay are in the checkpoint, or are met again on replay. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.input.close(), LAST_LETTERS_TIMEOUT);
    await this.letters.send().catch(() => {});
    clearTimeout(timer);
    this.input.close();
  }

  private rowsIn(entry: Entry): EntryRow[] {
    try {
      return [this.parser.parse(entry)];
    } catch (error) {
      this.letters.add(entry, causeOf(error));
      return [];
    }
  }
}
