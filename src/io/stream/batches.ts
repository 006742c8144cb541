import type { SpellLog } from '../building/spell-log.js';
import { LIMITS } from '../limits.js';
import type { Block } from '../text/decode.js';
import type { TextInput } from '../text/text-input.js';
import type { ContactRow, EventRow, Format, GraphFile } from '../types.js';

export type Row = ContactRow | EventRow;
export type Batches = AsyncIterable<Row[]> | Iterable<Row[]>;

/** The rows of an input, in the order in which it has them. They are all contacts or all events. */
export interface Rows extends Partial<Pick<GraphFile, 'labels' | 'attributes'>> {
  readonly format: Format;
  readonly kind: 'contacts' | 'events';
  readonly timed: boolean;
  /** The input has been read to its end, and the rows are in order of time. */
  readonly inMemory: boolean;
  readonly batches: Batches;
  /** Present if the contacts stand for events, which they become once they are in order. */
  readonly changes?: { readonly foldsArcs: boolean };
}

const BATCH_ROWS = 4096;

/** A contact stands for the edge that it adds. */
export function eventIn(row: Row): EventRow['event'] {
  return 'event' in row ? row.event : { type: 'addEdge', source: row.source, target: row.target, weight: row.weight };
}

export function* inBatches(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** Gives `parser` each block, and yields what that adds to `rows`, even when it then throws. */
export async function* parseInBatches(
  input: TextInput,
  parser: { push(block: Block): void; end?(): void },
  rows: Row[],
): AsyncGenerator<Row[], void, undefined> {
  for await (const block of input.lineBlocks(LIMITS.rowLength)) {
    try {
      parser.push(block);
    } finally {
      if (rows.length > 0) yield rows.splice(0);
    }
  }
  parser.end?.();
  if (rows.length > 0) yield rows.splice(0);
}

export function rowsOfSpells(spellLog: SpellLog): Pick<Rows, 'kind' | 'timed' | 'inMemory' | 'batches'> {
  const contacts = spellLog.contacts();
  return {
    kind: contacts ? 'contacts' : 'events',
    timed: true,
    inMemory: true,
    batches: inBatches(contacts ?? spellLog.events()),
  };
}
