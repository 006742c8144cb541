import { withRoom } from '../../graph/typed-arrays.js';
import { EdgeRows } from '../building/edge-rows.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { ContactRow } from '../types.js';
import { firstWhere } from '../values/binary-search.js';
import { counted } from '../wording.js';
import { inBatches, type Batches, type Row, type Rows } from './batches.js';

/** The line of the first row that is earlier than the one before it. Reads on to the end, to meet any fault. */
export async function firstOutOfOrder(batches: Batches): Promise<number | undefined> {
  let latest = -Infinity;
  let first: number | undefined;
  for await (const batch of batches) {
    for (const { time = latest, line } of batch) {
      if (time < latest) first ??= line;
      latest = time;
    }
  }
  return first;
}

/** Rows of equal time keep their order, and an event without a time stays after the row above it. */
export async function* sortedByTime(
  { kind, batches }: Pick<Rows, 'kind' | 'batches'>,
  reading: Reading,
): AsyncGenerator<Row[]> {
  const limit = kind === 'contacts' ? LIMITS.sortedContacts : LIMITS.sortedEvents;
  const store = kind === 'contacts' ? contactStore(reading) : eventStore();
  let times = new Float64Array(1024);
  let count = 0;
  for await (const batch of batches) {
    for (const row of batch) {
      if (count === limit) {
        reading.fail(
          row.line,
          `the file is out of order and past the limit of ${counted(limit, 'row')} to sort; sort it by time first`,
        );
      }
      times = withRoom(times, count + 1);
      times[count] = row.time ?? times[count - 1] ?? -Number.MAX_VALUE;
      store.add(row);
      count++;
    }
  }
  function* rows(): Generator<Row> {
    for (const index of stableOrder(times.subarray(0, count))) yield store.get(index, times[index]);
  }
  yield* inBatches(rows());
}

/** Sorting with a comparator would copy every index to the heap; this keeps to typed arrays. */
function stableOrder(times: Float64Array): Int32Array {
  const sorted = times.slice().sort();
  const order = new Int32Array(times.length);
  const placed = new Int32Array(times.length);
  times.forEach((time, index) => {
    const first = firstWhere(sorted, (other) => other >= time);
    order[first + placed[first]++] = index;
  });
  return order;
}

interface RowStore {
  add(row: Row): void;
  get(index: number, time: number): Row;
}

function eventStore(): RowStore {
  const rows: Row[] = [];
  return { add: (row) => void rows.push(row), get: (index) => rows[index] };
}

/** Keeps contacts off the heap, where an object each would take several times the room. */
function contactStore(reading: Reading): RowStore {
  const edges = new EdgeRows(reading);
  let lines = new Int32Array(1024);
  return {
    add({ source, target, weight, line }: ContactRow) {
      lines = withRoom(lines, edges.count + 1);
      lines[edges.count] = line;
      edges.addEdge(source, target, weight, line);
    },
    get(index, time) {
      const source = String(edges.nodes.ids[edges.sources[index]]);
      const target = String(edges.nodes.ids[edges.targets[index]]);
      const [weight, line] = [edges.weightOf(index), lines[index]];
      return weight === undefined ? { source, target, time, line } : { source, target, time, weight, line };
    },
  };
}
