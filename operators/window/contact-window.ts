import FastPriorityQueue from 'fastpriorityqueue';
import {
  checkChoice,
  checkEach,
  checkNumber,
  checkRecord,
  checkSwitch,
  isRecord,
  show,
} from '../../src/graph/checks.js';
import { checkWeight, type Contact, type GraphEvent } from '../../src/graph/events.js';
import { toKey } from '../../src/graph/ids.js';
import { boundary } from './add-times.js';
import { HeldEdges, type ContactRow } from './held-edges.js';

export interface WindowOptions {
  /** How long a contact keeps its edge, in the unit of the contacts' times. With Infinity nothing expires. */
  readonly duration: number;
  /** How far a contact may lie behind the newest one. The window runs this far behind, to put them in order. */
  readonly lateness?: number;
  /** What an edge weighs: the `weight` of its latest contact, or the number of its contacts in the window. */
  readonly weight?: 'latest' | 'count';
  /** Keeps a → b and b → a apart, each with its own expiry and weight. The graph must be directed too. */
  readonly directed?: boolean;
}

/** With the defaults filled in. `directed` is there only if it is true. */
export type FullWindowOptions = Required<Omit<WindowOptions, 'directed'>> & Pick<WindowOptions, 'directed'>;

export const WINDOW_OPTION_NAMES = ['duration', 'lateness', 'weight', 'directed'];

/** A whole window as data that survives JSON. Null stands for an endless duration, and for the time before any. */
export interface WindowState {
  readonly duration: number | null;
  readonly lateness: number;
  readonly weight: 'latest' | 'count';
  /** Absent in an undirected window. A version that knows no direction then reads that, and refuses the other. */
  readonly directed?: boolean;
  readonly time: number | null;
  readonly inside: readonly ContactRow[];
  readonly waiting: readonly ContactRow[];
}

interface Waiting {
  readonly row: ContactRow;
  readonly time: number;
  readonly arrival: number;
}

function compareWaiting(one: Waiting, other: Waiting): number {
  return one.time - other.time || one.arrival - other.arrival;
}

export function checkWindowOptions(call: string, options: unknown): FullWindowOptions {
  const { duration, lateness, weight, directed } = checkRecord(call, 'options', options, WINDOW_OPTION_NAMES);
  return {
    duration: duration === Infinity ? duration : checkNumber(call, 'duration', duration, { above: 0 }),
    lateness: checkNumber(call, 'lateness', lateness ?? 0, { min: 0 }),
    weight: checkChoice(call, 'weight', weight ?? 'latest', ['latest', 'count']),
    ...(checkSwitch(call, 'directed', directed) && { directed: true }),
  };
}

function checkContact(call: string, contact: unknown): ContactRow {
  if (!isRecord(contact)) {
    throw new TypeError(`${call}: the contact is ${show(contact)}; give an object with source, target and time.`);
  }
  return [
    toKey(call, contact.source, 'source'),
    toKey(call, contact.target, 'target'),
    checkNumber(call, 'time', contact.time),
    contact.weight === undefined ? 1 : checkWeight(call, contact.weight),
  ];
}

function checkRow(call: string, row: unknown): ContactRow {
  if (!Array.isArray(row)) {
    throw new TypeError(`${call}: the row is ${show(row)}; give [source, target, time, weight].`);
  }
  return checkContact(call, { source: row[0], target: row[1], time: row[2], weight: row[3] });
}

/**
 * Turns contacts into graph events. At time T the events so far build the edges with a contact in (T − duration, T].
 * A node leaves with its last edge; a contact with itself keeps it like an edge, but adds none.
 */
export class ContactWindow {
  readonly options: FullWindowOptions;
  private now = -Infinity;
  private readonly edges: HeldEdges;
  /** Contacts ahead of the window's time. */
  private readonly waiting = new FastPriorityQueue<Waiting>((one, other) => compareWaiting(one, other) < 0);
  private arrivals = 0;

  /** `call` is the name that errors go by. */
  constructor(
    options: WindowOptions,
    private readonly call = 'ContactWindow',
  ) {
    this.options = checkWindowOptions(call, options);
    const { weight, duration, directed = false } = this.options;
    this.edges = new HeldEdges(weight === 'count', duration, directed);
  }

  /** Resumes where `toState` was called. It gives no events: the graph is expected to be as it was then. */
  static fromState(state: WindowState, call = 'ContactWindow'): ContactWindow {
    checkRecord(call, 'state', state, [...WINDOW_OPTION_NAMES, 'time', 'inside', 'waiting']);
    const { duration, time, inside, waiting, ...others } = state;
    const window = new ContactWindow({ duration: duration === null ? Infinity : duration, ...others }, call);
    if (time !== null) window.now = checkNumber(call, 'time', time);
    for (const row of checkEach(call, 'inside', inside, checkRow)) window.edges.admit(row, []);
    for (const row of checkEach(call, 'waiting', waiting, checkRow)) window.hold(row);
    return window;
  }

  /** The time T that the events so far lead up to; −Infinity at the start. */
  get time(): number {
    return this.now;
  }

  /** When the oldest contact expires, or undefined if the window is empty. */
  get nextExpiry(): number | undefined {
    return this.edges.nextExpiry;
  }

  /** Whether the window has passed this time, so that `add` would refuse a contact there. */
  isLate(time: number): boolean {
    return time < this.now;
  }

  /** Takes a contact and advances to its time less the lateness. A bad or late contact throws, and changes nothing. */
  add(contact: Contact): GraphEvent[] {
    const checked = checkContact(this.call, contact);
    const [source, target, time] = checked;
    if (this.isLate(time)) {
      throw new RangeError(
        `${this.call}: the contact ${show(contact)} is late, as the window has reached time ${this.now}; ` +
          'sort the contacts by time, or allow more lateness.',
      );
    }
    const { lateness, weight } = this.options;
    const row: ContactRow = weight === 'count' ? [source, target, time, 1] : checked;
    const events: GraphEvent[] = [];
    if (lateness === 0 && this.waiting.isEmpty()) this.edges.admit(row, events);
    else this.hold(row);
    return this.advance(boundary(time, -lateness), events);
  }

  /** Moves on to `time` without a contact. Contacts at exactly that time may still follow. It never moves back. */
  advanceTo(time: number): GraphEvent[] {
    return this.advance(checkNumber(this.call, 'time', time), []);
  }

  /** Advances to the newest contact, for when no more will come. */
  flush(): GraphEvent[] {
    const newest = this.waitingInOrder().at(-1);
    return newest === undefined ? [] : this.advance(newest.time, []);
  }

  /** The events that build the window's graph from nothing. They change nothing in a graph that is in step. */
  toEvents(): GraphEvent[] {
    return this.edges.events();
  }

  toState(): WindowState {
    const { duration, ...others } = this.options;
    return {
      duration: duration === Infinity ? null : duration,
      ...others,
      time: this.now === -Infinity ? null : this.now,
      inside: this.edges.rows(),
      waiting: this.waitingInOrder().map(({ row }) => row),
    };
  }

  private hold(row: ContactRow): void {
    this.waiting.add({ row, time: row[2], arrival: this.arrivals++ });
  }

  private waitingInOrder(): Waiting[] {
    const all: Waiting[] = [];
    this.waiting.forEach((item) => all.push(item));
    return all;
  }

  private advance(time: number, events: GraphEvent[]): GraphEvent[] {
    this.now = Math.max(this.now, time);
    // Admitting first spares an edge that is renewed as it expires from being removed and added again.
    for (let next = this.waiting.peek(); next !== undefined && next.time <= this.now; next = this.waiting.peek()) {
      this.edges.admit(next.row, events);
      this.waiting.poll();
    }
    this.edges.expire(this.now, events);
    return events;
  }
}
