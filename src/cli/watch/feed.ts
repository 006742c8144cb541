import type { GraphFile } from '../../io/index.js';
import type { Row } from '../../io/stream/rows.js';

/** Where `watch` gets its rows. */
export interface Feed extends Pick<GraphFile, 'name' | 'labels' | 'attributes'> {
  /** Whether rows arrive over time, so that the next may be long in coming. */
  readonly isLive: boolean;
  /** The rows after the position that the feed was opened at. A wait for more must end on `terminal.signal`. */
  readonly batches: AsyncIterable<readonly Row[]>;
  /** Called for each row, in order, as it is taken. */
  taken?(row: Row): void;
  /** Present if a row that cannot be used is set aside, rather than ending the run. */
  refuse?(row: Row, reason: string): void;
  /** Plain JSON for the place after the last row taken. */
  position(): unknown;
  close(): void | Promise<void>;
}

/** `position` comes from a checkpoint, and is undefined at a fresh start. Throw if it belongs to another input. */
export type OpenFeed = (position: unknown) => Promise<Feed>;
