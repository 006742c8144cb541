// The loop of both `watch` and `followStream`: it takes rows, and decides when to report and when to save.
import { SaveClock } from '../../io/snapshot/save-clock.js';
import { LONGEST_DELAY } from '../../live/event-loop.js';

/** In place of a batch, this asks for a report before the next is asked for. */
export const REPORT_NOW = 'report now';

export type Batch<Row> = readonly Row[] | typeof REPORT_NOW;

export interface RowSource<Row> {
  /** Whether rows arrive over time, so that the next may be long in coming. */
  readonly isLive: boolean;
  /**
   * A batch may be empty: the first to say that the source has found its place, and a later one that the place has
   * moved. A wait for more must end when the run is stopped.
   */
  readonly batches: AsyncIterable<Batch<Row>>;
  /** Called for each row, in order, as it is taken. */
  taken?(row: Row): void;
}

/** What the loop drives. */
export interface Follower<Row> {
  take(row: Row): void;
  /** Solves the graph as it stands, calls `commit` once the report can no longer be interrupted, and sends it. */
  report(commit?: () => void): Promise<void>;
  /** Present if there is a checkpoint to write. */
  save?(): Promise<void>;
  /** Present if rows may wait, or make reports due by their times. */
  readonly schedule?: Schedule;
  /** Lets a request to stop in, and throws if there is one. */
  breathe(): void | Promise<void>;
  /** Whether this is a request to stop, rather than a fault after which nothing may be saved. */
  isStop(error: unknown): boolean;
}

export interface Schedule {
  readonly holdsRows: boolean;
  /** Applies the rows that are ready. Gives true when it has stopped at a report, until `reported` is called. */
  advance(isAtEnd: boolean): boolean;
  reported(): void;
}

export interface Pace {
  /** Whether to report at each pause, and once a second if there is none. */
  readonly reportsOnArrival: boolean;
  /** Milliseconds. */
  readonly saveInterval: number;
}

/** Milliseconds of silence that count as a pause. */
const PAUSE = 100;
/** Milliseconds between reports on a live source that never pauses. */
const BUSY_REPORT_INTERVAL = 1000;

/** Takes a source to its end, or throws what stopped it. The state is fit to save at every `await`. */
export async function follow<Row>(
  source: RowSource<Row>,
  follower: Follower<Row>,
  { reportsOnArrival, saveInterval }: Pace,
): Promise<void> {
  const { schedule } = follower;
  const saves = new SaveClock(saveInterval);
  let isReported = false;
  let isSaved = true;
  /** Until its first batch, a resumed source may not have found its place. */
  let hasBegun = false;
  let reportedAt = performance.now();

  async function save(): Promise<void> {
    if (isSaved || follower.save === undefined) return;
    await saves.time(follower.save);
    isSaved = true;
  }

  async function report(): Promise<void> {
    await follower.report();
    isReported = true;
    reportedAt = performance.now();
  }

  /** Call it when `advance` has stopped at a report. */
  async function reportDue(isAtEnd: boolean): Promise<void> {
    do {
      await follower.report(() => schedule?.reported());
      isSaved = false;
      if (!isAtEnd && saves.isDue) await save();
    } while (schedule?.advance(isAtEnd));
  }

  async function take(rows: readonly Row[]): Promise<void> {
    if (hasBegun) isSaved = false;
    hasBegun = true;
    // A checkpoint may have been written between two reports that one row made due.
    if (schedule?.advance(false)) await reportDue(false);
    for (const row of rows) {
      source.taken?.(row);
      follower.take(row);
      isReported = isSaved = false;
      if (schedule?.advance(false)) await reportDue(false);
    }
    if (reportsOnArrival && !isReported && performance.now() - reportedAt > BUSY_REPORT_INTERVAL) await report();
  }

  const batches = source.batches[Symbol.asyncIterator]();
  try {
    for (;;) {
      const arrival = batches.next();
      if (source.isLive && hasBegun) {
        if (reportsOnArrival && !isReported && !(await comesWithin(PAUSE, arrival))) await report();
        if (follower.save && !isSaved && !(await comesWithin(saves.timeLeft, arrival))) await save();
      }
      const next = await arrival;
      if (next.done) break;
      await (next.value === REPORT_NOW ? report() : take(next.value));
      if (saves.isDue) await save();
      await follower.breathe();
    }
  } catch (error) {
    // Even with no new row, a program may have changed the inference by hand.
    if (hasBegun && follower.isStop(error)) await follower.save?.();
    throw error;
  }
  // Saved before the last rows stop waiting for late ones, so that a longer input can go on from here.
  await save();
  await follower.breathe();
  isReported &&= !schedule?.holdsRows;
  if (schedule?.advance(true)) await reportDue(true);
  if (!isReported) await report();
}

function comesWithin(milliseconds: number, arrival: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(Math.max(milliseconds, PAUSE), LONGEST_DELAY), false);
    const arrived = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    arrival.then(arrived, arrived);
  });
}
