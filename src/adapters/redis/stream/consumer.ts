import { show } from '../../../graph/checks.js';
import { causeOf } from '../../../io/read-error.js';
import { counted } from '../../../io/wording.js';
import type { Address } from '../address.js';
import { Connection } from '../connection.js';
import { DeadLetters, type Letter } from './dead-letters.js';
import { EntryParser, type EntryRow, type EntrySettings } from './entries.js';
import { isPosition, NO_ID, type Position } from './position.js';
import { look, StreamReader } from './reader.js';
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
  private position: Position;
  private readonly reader: StreamReader;
  private readonly parser: EntryParser;
  private readonly letters: DeadLetters;
  private readonly reports: Reports | undefined;
  /** The last entry read, which may be a malformed one after the last row. */
  private lastRead: Position;

  /** A wait for entries blocks `input`, so writes have a connection of their own. */
  private constructor(
    private readonly input: Connection,
    output: Connection,
    private readonly options: ConsumerOptions,
    state: ConsumerState,
  ) {
    const { stream, publish, entries, onNote } = options;
    this.position = this.lastRead = { id: state.id, count: state.count };
    this.reader = new StreamReader(input, stream, this.position);
    this.parser = new EntryParser({ ...entries, onNote }, state.timesFromIds);
    this.letters = new DeadLetters(output, deadLettersOf(options), state.letters, onNote);
    this.reports = publish === undefined ? undefined : new Reports(output, publish, state.reports);
  }

  static async open(address: Address, options: ConsumerOptions, saved: ConsumerState | undefined): Promise<Consumer> {
    const { stream, publish, onNote, signal } = options;
    const input = await Connection.open(address, { signal, onNote });
    try {
      const output = await Connection.open(address, { signal: input.ended });
      await look(input, deadLettersOf(options));
      const { extent } = await look(input, stream);
      const gone = extent.added - extent.length;
      const state = saved ?? { stream, id: NO_ID, count: gone, letters: [] };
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

  /** The next rows, without waiting for any. Call it only once every earlier row is taken. */
  async read(): Promise<{ rows: EntryRow[]; isAtEnd: boolean }> {
    await this.pass();
    const { entries, isAtEnd } = await this.reader.read();
    const rows: EntryRow[] = [];
    for (const entry of entries) {
      try {
        rows.push(this.parser.parse(entry));
      } catch (error) {
        this.letters.add(entry, causeOf(error));
      }
    }
    this.lastRead = entries.at(-1) ?? this.lastRead;
    return { rows, isAtEnd };
  }

  /** Resolves when there may be more to read, and at the latest after `patience` milliseconds. */
  async wait(patience?: number): Promise<void> {
    await this.pass();
    await this.reader.wait(patience);
  }

  taken({ entry }: EntryRow): void {
    this.position = entry;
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

  /** Moves past the malformed entries at the end of a batch, and posts the letters. Every row must have been taken. */
  pass(): Promise<void> {
    this.position = this.lastRead;
    return this.letters.send();
  }

  state(): ConsumerState {
    const { id, count } = this.position;
    return structuredClone({
      ...{ stream: this.options.stream, id, count, timesFromIds: this.parser.timesFromIds },
      ...{ letters: this.letters.unsent, reports: this.reports?.state },
    });
  }

  /** Gives the last letters a moment to go out. Any that stay are in the checkpoint, or are met again on replay. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.input.close(), LAST_LETTERS_TIMEOUT);
    await this.letters.send().catch(() => {});
    clearTimeout(timer);
    this.input.close();
  }
}
