// Edges that are written as one phrase, "Ann Lee->Bob Ray" or "(0, 1)", rather than as two cells.
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { BLANKS, unquoted } from './cells.js';
import { isInteger, isValue, widthOf, type Row } from './column-facts.js';
import type { Ends } from './ends.js';
import type { Shape } from './shape.js';

const ARROW = /<?-{1,3}>| -- |[→↔]/;
const TUPLE = /^\(([^(),]+),([^(),]+)\),?$/;

function pairIn(cells: Row): readonly [string, string] | undefined {
  const text = cells.join(' ');
  const ends = (TUPLE.exec(text)?.slice(1) ?? text.split(ARROW)).map(unquoted);
  return ends.length === 2 && ends.every(Boolean) ? [ends[0], ends[1]] : undefined;
}

/** Which way the arrow between a row's ends points, if it has one. A line without a head joins them both ways. */
export function arrowIn(cells: Row, { source, target, endsOf }: Ends): 'forward' | 'back' | 'both' | undefined {
  const between = target === source + 2 ? /^(<?-{1,3}>|<-{1,3}|-{2,3}|[←→↔])$/.exec(cells[source + 1]) : null;
  const arrow = (endsOf === pairIn ? ARROW.exec(cells.join(' ')) : between)?.[0];
  if (arrow === undefined) return undefined;
  const [pointsBack, pointsOn] = [/[<←]/.test(arrow), /[>→]/.test(arrow)];
  if (pointsBack === pointsOn) return 'both';
  return pointsBack ? 'back' : 'forward';
}

/** As in "a->b 2", which may have a weight, or lead to "b 2". */
function endsInNumber(row: Row): boolean {
  return (
    row.length > 1 &&
    isValue(row[row.length - 1]) &&
    !ARROW.test(row[row.length - 2].slice(-2)) &&
    !TUPLE.test(row.join(' '))
  );
}

/** Undefined unless every row is such a phrase. */
export function writtenPairs({ rows, records, delimiter }: Shape, reading: Reading): Ends | undefined {
  const isOwnCell = rows.every((row) => /^[-<>→↔]+$/.test(row[1] ?? ''));
  if (isOwnCell || (delimiter !== BLANKS && widthOf(rows) > 1) || !rows.every(pairIn)) return undefined;
  const doubted = rows.every(endsInNumber)
    ? 0
    : rows.findIndex((row) => endsInNumber(row) && !isInteger(row[row.length - 1]));
  if (doubted >= 0) {
    const { text, line } = records[doubted];
    const remedy = 'put blanks around the arrow and quotes around an id with a space';
    reading.fail(line, `the number at the end of ${quote(text)} may be a part of an id; ${remedy}`);
  }
  return { source: 0, target: 0, endsOf: pairIn };
}

/** All the edges in a row or two, as in a printed list or in the edge_index of PyTorch Geometric. */
export function checkEdgesRunDown({ rows, complete, headerLine }: Shape, reading: Reading): void {
  const width = widthOf(rows);
  const areIds = rows.length === 2 && rows.every((row) => row.every(isInteger));
  if (!complete || rows.length > 2 || width < (areIds ? 5 : 9)) return;
  const remedy = 'write one edge on each line, or pass --columns source,target if they are so already';
  reading.fail(headerLine, `the edges seem to run across the ${width} columns; ${remedy}`);
}
