import FastPriorityQueue from 'fastpriorityqueue';
import { addTimes } from '../../../operators/window/add-times.js';
import { ContactWindow, type WindowState } from '../../../operators/window/contact-window.js';
import { contactIn } from '../../adapters/follow/contact.js';
import type { EpidemicRows } from '../../adapters/follow/epidemic-rows.js';
import type { Schedule } from '../../adapters/follow/loop.js';
import type { InferenceEvent } from '../../graph/events.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { NO_CONTACTS } from '../../io/building/row-counts.js';
import { causeOf, ReadError } from '../../io/read-error.js';
import { eventIn, type Row } from '../../io/stream/batches.js';
import { counted } from '../../io/wording.js';
import type { InputFlags } from '../flags/input.js';
import type { TimeFlags } from '../flags/time.js';
import { withoutRoundingError } from '../flags/values.js';
import { readableTime } from '../output/text.js';

interface Waiting {
  readonly row: Row;
  /** Its own time or, if it has none, that of the row before. */
  readonly time: number;
  readonly arrival: number;
}

/** Plain JSON. Null stands for "no time yet". */
interface Clock {
  start: number | null;
  /** The time that the graph has reached. */
  now: number | null;
  /** How many of the reports that --every asks for are made. */
  reports: number;
  arrivals: number;
  newestArrival: number;
  lastArrival: number;
  lateRows: number;
}

export interface TimelineState {
  readonly clock: Clock;
  readonly waiting: readonly Waiting[];
  readonly window?: WindowState;
}

export interface TimelineHost {
  /** The input's name, for messages. */
  readonly name: string;
  /** What `apply` edits. */
  readonly graph: LiveGraph;
  apply(events: readonly InferenceEvent[]): void;
  note(text: string): void;
  /** Throws for a weight that the model cannot take. */
  checkWeight?(weight: number): void;
  /** Takes a row that cannot be used. Without it such a row ends the run. */
  refuse?(row: Row, reason: string): void;
  /** For a model that takes contacts with their times, and keeps its own window. */
  readonly contacts?: EpidemicRows;
}

const BEFORE_ALL = -Number.MAX_VALUE;

/** Puts rows in order of time, turns them into edits, and stops wherever a report is due. */
export class Timeline implements Schedule {
  private readonly clock: Clock;
  private readonly window: ContactWindow | undefined;
  private readonly waiting = new FastPriorityQueue<Waiting>((one, other) => {
    return (one.time - other.time || one.arrival - other.arrival) < 0;
  });

  constructor(
    private readonly flags: TimeFlags & Pick<InputFlags, 'directed' | 'countContacts'>,
    private readonly host: TimelineHost,
    saved?: TimelineState,
  ) {
    this.clock = saved?.clock ?? {
      start: null,
      now: null,
      reports: 0,
      lateRows: 0,
      arrivals: 0,
      newestArrival: BEFORE_ALL,
      lastArrival: BEFORE_ALL,
    };
    for (const waiting of saved?.waiting ?? []) this.waiting.add(waiting);
    if (flags.window === undefined || host.contacts) return;
    this.window = saved?.window
      ? ContactWindow.fromState(saved.window)
      : new ContactWindow({ duration: flags.window, weight: flags.countContacts && 'count', directed: flags.directed });
  }

  get time(): number | null {
    return this.clock.now;
  }

  get holdsRows(): boolean {
    return !this.waiting.isEmpty();
  }

  push(row: Row): void {
    const { clock } = this;
    clock.lastArrival = row.time ?? clock.lastArrival;
    clock.newestArrival = Math.max(clock.newestArrival, clock.lastArrival);
    this.waiting.add({ row, time: clock.lastArrival, arrival: clock.arrivals++ });
  }

  /** Rows from beside the input, each of which waits until the input has reached its time, or has ended. */
  plan(rows: readonly Row[]): void {
    rows.forEach((row, at) => this.waiting.add({ row, time: row.time ?? BEFORE_ALL, arrival: at - rows.length }));
  }

  /**
   * Applies the rows that have waited out --lateness, or at the end of the input all of them. It returns true when it
   * has stopped at the time of a report, and goes on doing so until `reported` is called.
   */
  advance(isAtEnd: boolean): boolean {
    const { clock, flags, waiting } = this;
    const horizon = isAtEnd ? Infinity : addTimes(clock.newestArrival, -(flags.lateness ?? 0));
    for (let next = waiting.peek(); next !== undefined && next.time <= horizon; next = waiting.peek()) {
      const { row } = next;
      if (row.time !== undefined) {
        clock.start ??= row.time;
        // Only a later row proves that no more will come at the report's own time.
        const reportTime = this.timeOfReport(clock.reports + 1);
        if (reportTime < row.time) {
          this.moveTo(reportTime);
          this.apply(this.host.contacts?.eventsAt(reportTime) ?? []);
          return true;
        }
      }
      waiting.poll();
      try {
        this.take(row);
      } catch (error) {
        if (error instanceof ReadError) throw error;
        if (this.host.refuse === undefined) throw new ReadError(this.host.name, row.line || undefined, causeOf(error));
        this.host.refuse(row, causeOf(error));
      }
    }
    return false;
  }

  reported(): void {
    this.clock.reports++;
  }

  /** Sums up what was said only once along the way. */
  finish(): void {
    const { lateRows, start, arrivals } = this.clock;
    const { name, note } = this.host;
    if (lateRows > 0) {
      note(`${name}: ${this.hasWindow ? 'dropped' : 'reports missed'} ${counted(lateRows, 'late row')}`);
    }
    if (this.flags.every !== undefined && start === null && arrivals > 0) {
      note(`${name}: no row has a time, so --every gave no reports`);
    }
  }

  toState(): TimelineState {
    const waiting: Waiting[] = [];
    this.waiting.forEach((item) => waiting.push(item));
    return { clock: { ...this.clock }, waiting, window: this.window?.toState() };
  }

  private get hasWindow(): boolean {
    return this.flags.window !== undefined;
  }

  private timeOfReport(count: number): number {
    const offset = count * (this.flags.every ?? Infinity);
    if (offset === Infinity) return offset;
    return addTimes(this.clock.start ?? 0, Number.isInteger(offset) ? offset : withoutRoundingError(offset));
  }

  private moveTo(time: number): void {
    this.clock.now = Math.max(this.clock.now ?? time, time);
    if (this.window) this.applyFromWindow(this.window.advanceTo(time));
  }

  private apply(events: readonly InferenceEvent[]): void {
    if (events.length > 0) this.host.apply(events);
  }

  /** The window cannot take its events back, so a fault here ends the run whatever the feed. */
  private applyFromWindow(events: readonly InferenceEvent[], line?: number): void {
    try {
      this.apply(events);
    } catch (error) {
      throw new ReadError(this.host.name, line || undefined, causeOf(error));
    }
  }

  private take(row: Row): void {
    const { window, clock } = this;
    const { contacts } = this.host;
    const contact = window && ('event' in row ? contactIn(row, '--window') : row);
    if (contact ? window?.isLate(contact.time) : contacts?.isLate(row)) {
      if (this.host.refuse === undefined) return this.countLate(row, 'dropped a row');
      const times = `${readableTime(row.time ?? null)} is before ${readableTime(clock.now)}`;
      throw new Error(`the row is late, as its time ${times}; pass a longer --lateness`);
    }
    if (window && contact) {
      if (!this.flags.countContacts) this.host.checkWeight?.(contact.weight ?? 1);
      this.applyFromWindow(window.add(contact), row.line);
      clock.now = contact.time;
      return;
    }
    this.apply(contacts?.eventsFor(row) ?? []);
    if (row.time !== undefined) {
      const lastReport = clock.reports > 0 ? this.timeOfReport(clock.reports) : -Infinity;
      if (!this.hasWindow && row.time <= lastReport) this.countLate(row, 'a report has missed this row');
      this.moveTo(row.time);
    }
    if (!contacts) this.apply([this.flags.countContacts ? this.withCount(row) : eventIn(row)]);
  }

  /** Without a window no contact expires, so the graph's weights are the counts so far. */
  private withCount(row: Row): InferenceEvent {
    const event = eventIn(row);
    if (event.type === 'removeEdge' || event.type === 'removeNode') {
      throw new Error(`a ${event.type} event cannot go with --count-contacts, which takes contacts only; leave it out`);
    }
    if (event.type !== 'addEdge') return event;
    // An edge without a time or a line comes from a static document, and some of those list each edge twice.
    if (row.time === undefined && !row.line) throw new Error(NO_CONTACTS);
    return { ...event, weight: (this.host.graph.weight(event.source, event.target) ?? 0) + 1 };
  }

  private countLate({ line, time }: Row, outcome: string): void {
    // The first, the tenth, the hundredth: an endless feed has no end at which to give the total.
    const count = ++this.clock.lateRows;
    if (!Number.isInteger(Math.log10(count))) return;
    const times = `its time ${readableTime(time ?? null)} is before ${readableTime(this.clock.now)}`;
    const remedy = count > 1 ? `${count} late rows so far` : 'pass --lateness, or name the file so that it is sorted';
    this.host.note(`${this.host.name}, line ${line}: ${outcome}, as ${times}; ${remedy}`);
  }
}
