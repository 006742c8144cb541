import { isRecord, show } from '../../../graph/checks.js';
import { counted } from '../../../io/wording.js';

/** A place in a stream: just after an entry. */
export interface Position {
  readonly id: string;
  /** How many entries the stream had ever been given, up to that one. Ids alone cannot show a gap. */
  readonly count: number;
}

export interface Entry extends Position {
  /** Names and values in turn. */
  readonly fields: readonly string[];
}

/** What XINFO says of a stream. A missing stream counts as one that never had an entry. */
export interface Extent {
  readonly length: number;
  readonly added: number;
  readonly firstId: string;
  readonly lastId: string;
  /** The highest id that XDEL removed. */
  readonly deletedId: string;
}

export const NO_ID = '0-0';

/** The stream no longer holds what comes next, so the graph cannot be brought up to date. */
export class StreamGapError extends Error {
  override readonly name = 'StreamGapError';
}

export function isPosition(value: unknown): value is Position {
  return isRecord(value) && /^\d+-\d+$/.test(String(value.id)) && Number.isInteger(value.count);
}

export function isBefore(one: string, other: string): boolean {
  const [[time, sequence], [otherTime, otherSequence]] = [one, other].map((id) => id.split('-').map(BigInt));
  return time < otherTime || (time === otherTime && sequence < otherSequence);
}

/** Throws unless the stream goes on from `position`. `holdsEntry` says whether the entry there still exists. */
export function checkContinuity(stream: string, { id, count }: Position, extent: Extent, holdsEntry: boolean): void {
  if (holdsEntry) return;
  const holdsEarlier = extent.length > 0 && isBefore(extent.firstId, id);
  const missed = extent.added - extent.length - count;
  const isIntact = holdsEarlier ? !isBefore(extent.deletedId, id) : missed === 0 && !isBefore(extent.lastId, id);
  if (isIntact) return;
  const fault =
    missed > 0 && !holdsEarlier
      ? `was trimmed past the last entry read (${id}), and ${counted(missed, 'entry', 'entries')} went unread`
      : `no longer leads up to the last entry read (${id}): it was deleted or replaced, or the server lost data`;
  throw new StreamGapError(
    `the stream ${show(stream)} ${fault}. The graph would be wrong from here on; ` +
      'to start afresh from what the stream holds, delete the checkpoint if there is one, and run again.',
  );
}
