import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { checkChoice, checkRecord, isRecord } from '../src/graph/checks.js';
import type { Contact, GraphEvent } from '../src/graph/events.js';
import { checkCallback, checkScheduler } from '../src/live/callback-checks.js';
import { subscribeWithin } from '../src/live/subscribe-within.js';
import { checkWindowOptions, ContactWindow, type WindowOptions } from './window/contact-window.js';

export interface SlidingWindowOptions<Row = Contact> extends WindowOptions {
  /** `'event'` goes by the contacts' own times. `'wall'` stamps each as it arrives, and expires edges on a timer. */
  readonly clock?: 'event' | 'wall';
  /** Hears of each contact that comes later than `lateness` allows. Without it such a contact is an error. */
  readonly onLate?: (contact: Row, windowTime: number) => void;
  /** The wall clock and its timer. */
  readonly scheduler?: SchedulerLike;
}

const CALL = 'slidingWindow';
const KEYS = ['duration', 'lateness', 'weight', 'clock', 'onLate', 'scheduler'];

/** A longer delay overflows a timer, which then fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Turns contacts into the events that keep a graph of the edges with a contact in the last `duration`. */
export function slidingWindow<Row extends Omit<Contact, 'time'>>(
  options: SlidingWindowOptions<Row> & { readonly clock: 'wall' },
): OperatorFunction<Row, GraphEvent>;
export function slidingWindow<Row extends Contact>(
  options: SlidingWindowOptions<Row>,
): OperatorFunction<Row, GraphEvent>;
export function slidingWindow(options: SlidingWindowOptions): OperatorFunction<Contact, GraphEvent> {
  checkRecord(CALL, 'options', options, KEYS);
  const { clock, onLate, scheduler = asyncScheduler, ...rest } = options;
  const windowOptions = checkWindowOptions(CALL, rest);
  const isWall = checkChoice(CALL, 'clock', clock ?? 'event', ['event', 'wall']) === 'wall';
  if (onLate !== undefined) checkCallback(CALL, 'onLate', onLate);
  checkScheduler(CALL, scheduler);
  if (isWall && windowOptions.lateness > 0) {
    throw new RangeError(
      `${CALL}: lateness is ${windowOptions.lateness}, but by the wall clock no contact is late; leave it out.`,
    );
  }

  return (contacts) =>
    new Observable<GraphEvent>((subscriber) => {
      const window = new ContactWindow(windowOptions, CALL);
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

      subscribeWithin(subscriber, contacts, {
        next: (contact) => send(eventsOf(contact)),
        complete: () => {
          hasEnded = true;
          send(window.flush());
        },
      });
    });
}
