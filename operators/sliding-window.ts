import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { checkChoice, checkRecord, isRecord, show } from '../src/graph/checks.js';
import type { Contact, GraphEvent } from '../src/graph/events.js';
import { checkCallback, checkScheduler } from '../src/live/argument-checks.js';
import { LONGEST_DELAY } from '../src/live/event-loop.js';
import { subscribeWithin } from '../src/live/subscribe-within.js';
import {
  checkWindowOptions,
  ContactWindow,
  WINDOW_OPTION_NAMES,
  type FullWindowOptions,
  type WindowOptions,
} from './window/contact-window.js';
import { undirectedStreams } from './window/direction.js';

export interface SlidingWindowOptions<Row = Contact> extends WindowOptions {
  /** `'event'` goes by the contacts' own times. `'wall'` stamps each as it arrives, and expires edges on a timer. */
  readonly clock?: 'event' | 'wall';
  /** Hears of each contact that comes later than `lateness` allows. Without it such a contact is an error. */
  readonly onLate?: (contact: Row, windowTime: number) => void;
  /** The wall clock and its timer. */
  readonly scheduler?: SchedulerLike;
}

/** Goes on with a window that the caller holds, and so can save and restore. */
export interface HeldWindowOptions<Row = Contact> extends Omit<SlidingWindowOptions<Row>, keyof WindowOptions> {
  readonly window: ContactWindow;
}

type Options<Row = Contact> = SlidingWindowOptions<Row> | HeldWindowOptions<Row>;

const CALL = 'slidingWindow';
const KEYS = [...WINDOW_OPTION_NAMES, 'window', 'clock', 'onLate', 'scheduler'];

/** Two subscriptions to one window would each add every contact. */
const windowsInUse = new WeakSet<ContactWindow>();

function checkHeld(window: ContactWindow, others: object): FullWindowOptions {
  if (typeof window?.toEvents !== 'function') {
    throw new TypeError(`${CALL}: window is ${show(window)}; give a ContactWindow.`);
  }
  const [other] = Object.entries(others).filter(([, value]) => value !== undefined);
  if (other) throw new TypeError(`${CALL}: ${other[0]} cannot go with window, which has its own; leave it out.`);
  return window.options;
}

/** Turns contacts into the events that keep a graph of the edges with a contact in the last `duration`. */
export function slidingWindow<Row extends Omit<Contact, 'time'>>(
  options: Options<Row> & { readonly clock: 'wall' },
): OperatorFunction<Row, GraphEvent>;
export function slidingWindow<Row extends Contact>(options: Options<Row>): OperatorFunction<Row, GraphEvent>;
export function slidingWindow(options: Options): OperatorFunction<Contact, GraphEvent> {
  checkRecord(CALL, 'options', options, KEYS);
  const { clock, onLate, scheduler = asyncScheduler, window: held, ...rest } = options as Partial<HeldWindowOptions>;
  const windowOptions = held === undefined ? checkWindowOptions(CALL, rest) : checkHeld(held, rest);
  const isWall = checkChoice(CALL, 'clock', clock ?? 'event', ['event', 'wall']) === 'wall';
  checkCallback(CALL, 'onLate', onLate);
  checkScheduler(CALL, scheduler);
  if (isWall && windowOptions.lateness > 0) {
    throw new RangeError(
      `${CALL}: lateness is ${windowOptions.lateness}, but by the wall clock no contact is late; leave it out.`,
    );
  }

  const eventsFrom: OperatorFunction<Contact, GraphEvent> = (contacts) =>
    new Observable<GraphEvent>((subscriber) => {
      const window = held ?? new ContactWindow(windowOptions, CALL);
      if (windowsInUse.has(window)) throw new Error(`${CALL}: the window has a subscriber already; use share().`);
      windowsInUse.add(window);
      subscriber.add(() => windowsInUse.delete(window));
      let timer: Subscription | undefined;
      /** The events being sent. A subscriber that pushes a contact has its events queued behind them. */
      let sending: GraphEvent[] | undefined;
      let hasEnded = false;

      const send = (events: GraphEvent[]): void => {
        if (sending !== undefined) {
          for (const event of events) sending.push(event);
          return;
        }
        sending = events;
        for (const event of events) subscriber.next(event);
        sending = undefined;
        if (hasEnded) subscriber.complete();
        else if (isWall) awaitExpiry();
      };

      const awaitExpiry = (): void => {
        const expiry = window.nextExpiry ?? Infinity;
        if (timer !== undefined || expiry === Infinity) return;
        const expire = (): void => {
          timer?.unsubscribe();
          timer = undefined;
          send(window.advanceTo(scheduler.now()));
        };
        timer = scheduler.schedule(expire, Math.min(Math.max(expiry - scheduler.now(), 1), LONGEST_DELAY));
        subscriber.add(timer);
      };

      const eventsOf = (contact: Contact): GraphEvent[] => {
        if (!isRecord(contact)) return window.add(contact);
        // A wall clock can be set back, and that must not make contacts late.
        if (isWall) return window.add({ ...contact, time: Math.max(scheduler.now(), window.time) });
        if (onLate === undefined || !Number.isFinite(contact.time) || !window.isLate(contact.time)) {
          return window.add(contact);
        }
        onLate(contact, window.time);
        return [];
      };

      if (held !== undefined) send(held.toEvents().concat(isWall ? held.advanceTo(scheduler.now()) : []));
      subscribeWithin(subscriber, contacts, {
        next: (contact) => send(eventsOf(contact)),
        complete: () => {
          hasEnded = true;
          send(window.flush());
        },
      });
    });

  return (contacts) => {
    const events = eventsFrom(contacts);
    if (!windowOptions.directed) undirectedStreams.add(events);
    return events;
  };
}
