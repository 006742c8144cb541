import { SaveClock } from '../../io/snapshot/save-clock.js';
import type { Row } from '../../io/stream/rows.js';
import { Stop, type Terminal } from '../terminal.js';
import type { Feed } from './feed.js';
import type { Timeline } from './timeline.js';

/** What `follow` drives. */
export interface Follower {
  /** Solves the graph as it stands, calls `commit` once the report can no longer be interrupted, and sends it. */
  report(commit?: () => void): Promise<void>;
  /** Present if there is a checkpoint to write. */
  save?(): Promise<void>;
}

export interface Pace {
  /** Whether a live feed gets reports by the clock, for want of --every. */
  readonly reportsOnArrival: boolean;
  /** Milliseconds. */
  readonly saveInterval: number;
}

/** Milliseconds of silence that count as a pause. */
const PAUSE = 100;
/** Milliseconds between reports on a live feed that never pauses. */
const BUSY_REPORT_INTERVAL = 1000;

/** Takes a feed to its end, or until the terminal says stop. The state is fit to save at every `await`. */
export async function follow(
  feed: Feed,
  timeline: Timeline,
  follower: Follower,
  { reportsOnArrival, saveInterval }: Pace,
  terminal: Terminal,
): Promise<void> {
  let isReported = false;
  let isSaved = true;
  let reportedAt = performance.now();
  const saves = new SaveClock(saveInterval);

  async function save(): Promise<void> {
    if (isSaved || follower.save === undefined) return;
    await saves.time(follower.save);
    isSaved = true;
  }

  async function reportNow(): Promise<void> {
    if (!isReported) await follower.report();
    isReported = true;
    reportedAt = performance.now();
  }

  /** Call it when `advance` has stopped at a report. */
  async function reportDue(isAtEnd: boolean): Promise<void> {
    do {
      await follower.report(() => timeline.reported());
      isSaved = false;
      if (!isAtEnd && saves.isDue) await save();
    } while (timeline.advance(isAtEnd));
  }

  async function take(batch: readonly Row[]): Promise<void> {
    // A checkpoint may have been written between two reports that one row made due.
    if (timeline.advance()) await reportDue(false);
    for (const row of batch) {
      feed.taken?.(row);
      timeline.push(row);
      isReported = isSaved = false;
      if (timeline.advance()) await reportDue(false);
    }
    if (reportsOnArrival && performance.now() - reportedAt > BUSY_REPORT_INTERVAL) await reportNow();
    if (saves.isDue) await save();
    await terminal.breathe();
  }

  const batches = feed.batches[Symbol.asyncIterator]();
  try {
    for (let isFirst = true; ; isFirst = false) {
      const arrival = batches.next();
      if (feed.isLive && !isFirst) {
        if (reportsOnArrival && !isReported && !(await comesWithin(PAUSE, arrival))) await reportNow();
        if (follower.save && !isSaved && !(await comesWithin(saves.timeLeft, arrival))) await save();
      }
      const next = await arrival;
      if (next.done) break;
      await take(next.value);
    }
  } catch (error) {
    if (terminal.signal.reason instanceof Stop && error === terminal.signal.reason) await save();
    throw error;
  }
  // Saved before the last rows stop waiting for late ones, so that a longer input can go on from here.
  await save();
  terminal.signal.throwIfAborted();
  isReported &&= !timeline.holdsRows;
  if (timeline.advance(true)) await reportDue(true);
  await reportNow();
}

function comesWithin(milliseconds: number, arrival: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(Math.max(milliseconds, PAUSE), 2 ** 31 - 1), false);
    const arrived = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    arrival.then(arrived, arrived);
  });
}
