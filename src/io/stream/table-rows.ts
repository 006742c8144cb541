import { ignoredDirection } from '../building/direction-notes.js';
import type { EdgeSink } from '../building/edge-sink.js';
import { SpellLog } from '../building/spell-log.js';
import type { Reading } from '../reading.js';
import { EdgeTable, REMOVAL } from '../table/edge-table.js';
import { formatOf } from '../table/find-layout.js';
import { hasSpells, type Layout } from '../table/layout.js';
import type { TextInput } from '../text/text-input.js';
import { quote } from '../wording.js';
import { parseInBatches, rowsOfSpells, type Batches, type Row, type Rows } from './batches.js';
import { changeOf, hasFoldedArcs } from './changes.js';

const REMOVAL_OF_SPELL =
  'the row removes its edge, but the table also says when each edge ends; list the columns to use in --columns';

export async function tableRows(layout: Layout, input: TextInput, reading: Reading): Promise<Rows> {
  const format = formatOf(layout);
  const { timed: needsTimes, contacts } = reading.settings;
  const lasts = hasSpells(layout);
  if (lasts && !contacts) return { format, ...rowsOfSpells(await readSpells(layout, input, reading)) };
  if (lasts) reading.note('took each row for a contact at its start, and made no use of its end');

  const timed = lasts || layout.time !== undefined || (layout.rows.length === 0 && needsTimes === true);
  if (needsTimes && !timed) refuseUntimedTable(layout, reading);
  const batches = tableBatches(layout, input, reading, true);
  const changes = layout.action === undefined ? undefined : { foldsArcs: hasFoldedArcs(layout, reading) };
  return { format, kind: timed ? 'contacts' : 'events', timed, inMemory: false, batches, changes };
}

/** `takesNotes` is for rows that no graph will be built from, which would tell of self-loops and direction itself. */
export function tableBatches(layout: Layout, input: TextInput, reading: Reading, takesNotes = false): Batches {
  const rows: Row[] = [];
  const sink: EdgeSink = {
    addEdge(sourceId, targetId, weight, line, time) {
      const source = String(sourceId);
      const target = String(targetId);
      if (takesNotes && source === target) reading.tally('dropped #', 'self-loop', line);
      if (takesNotes && weight === 0) {
        reading.tally('kept # of weight 0; leave out the rows that stand for no edge', 'edge', line);
      }
      if (time === -Infinity) reading.fail(line, 'the row has no start, which a contact needs');
      if (time !== undefined) {
        rows.push(weight === undefined ? { source, target, time, line } : { source, target, time, weight, line });
      } else rows.push({ event: changeOf(source, target, weight), line });
    },
    addNode(id, line) {
      // A node that meets no one is no contact.
      if ((layout.time ?? layout.interval) === undefined) {
        rows.push({ event: { type: 'addNode', id: String(id) }, line });
      }
    },
  };
  const table = new EdgeTable(layout, reading, sink, true);
  function end(): void {
    table.end();
    if (takesNotes && table.directed && !reading.settings.directed) reading.note(ignoredDirection('the edges'));
  }
  return parseInBatches(input, { push: (block) => table.push(block), end }, rows);
}

async function readSpells(layout: Layout, input: TextInput, reading: Reading): Promise<SpellLog> {
  const log = new SpellLog(reading);
  const sink: EdgeSink = {
    addEdge(source, target, weight, line, start = -Infinity, end = Infinity) {
      if (weight === REMOVAL) reading.fail(line, REMOVAL_OF_SPELL);
      log.addEdge(String(source), String(target), [log.spell(start, end, line)], [{ time: start, weight }], line);
    },
    addNode: (id, line) => log.addNode(String(id), [], line),
  };
  await new EdgeTable(layout, reading, sink, true).readAll(input);
  if (!log.isDynamic) {
    reading.fail(
      layout.headerLine,
      'no row has a start or an end; pass --columns source,target to read the edges alone',
    );
  }
  return log;
}

function refuseUntimedTable({ header, rows: [first], headerLine }: Layout, reading: Reading): never {
  if (header) reading.fail(headerLine, 'no column is called time; say which one holds it with --columns time=NAME');
  if (first.length < 3) {
    reading.fail(headerLine, 'the rows have no time; add a column, and pass --columns source,target,time');
  }
  const example = first.length > 3 ? 'source,target,weight,time' : 'source,target,time';
  return reading.fail(
    headerLine,
    `no column is known to be the time (${quote(first[2])} may be a weight); name them, as in --columns ${example}`,
  );
}
