// A first row that may be no edge: a line of counts, or a header that looks like the names below it.
import type { NodeId } from '../../graph/ids.js';
import type { EdgeSink } from '../building/edge-sink.js';
import { isCountOf } from '../formats/numbered.js';
import { checkUnlistedNodes } from '../limits.js';
import type { Reading } from '../reading.js';
import { counted, listOf, quote } from '../wording.js';
import { filled, isInteger, isValue, widthOf, type Row } from './column-facts.js';
import type { Counts, Layout } from './layout.js';
import { below, type Shape } from './shape.js';

/** Follows the edges, to judge the first row by the whole file. */
export interface FirstRowCheck {
  see(source: NodeId, target: NodeId): void;
  /** Adds what the first row has turned out to imply. */
  end(sink: EdgeSink): void;
}

const MOST_IDS_FOLLOWED = 10_000;
const EITHER = 'pass --header to skip it, or --no-header to read it as an edge';

/** Takes "6 7", "6 6 7" or "6" off the top of a table, if it counts the nodes and edges below. */
export function withoutCounts(shape: Shape, reading: Reading): [Shape, Counts?] {
  const { header } = reading.settings;
  // The two counts may have a line each.
  const lines = shape.rows.slice(0, 2).every((row) => filled(row).length === 1) ? 2 : 1;
  const numbers = shape.rows.slice(0, lines).flatMap(filled);
  const isCountLike = numbers.length <= 2 || (numbers.length === 3 && numbers[0] === numbers[1]);
  if (header === false || shape.rows.length <= lines || !isCountLike || !numbers.every(isInteger)) return [shape];

  const body = below(shape, lines);
  const { text, line } = shape.records[0];
  const ids = new Set(body.rows.flatMap((row) => row.slice(0, 2)));
  const [nodes, edges] = [Number(numbers[0]), Number(numbers.at(-1))];
  const holdsNodes = ids.size <= nodes && (ids.size === nodes || [...ids].every((id) => !(Number(id) > nodes)));
  const holdsEdges = shape.complete ? isCountOf(edges, body.rows.length) : edges >= body.rows.length / 2;
  const take = (counts: Omit<Counts, 'line'>): [Shape, Counts] => {
    if (!header) reading.note(`took line ${line}, ${quote(text)}, for counts; if it is an edge, pass --no-header`);
    return [body, { ...counts, line }];
  };

  if (numbers.length === 1) {
    if (!shape.complete) return take({});
    if (ids.size !== nodes && edges === body.rows.length) return take({ edges });
    return holdsNodes ? take({ nodes }) : [shape];
  }
  const cannotBeEdge =
    lines === 2 || body.rows.every((row) => filled(row).length !== numbers.length) || ![...ids].some(isValue);
  if (holdsNodes && holdsEdges) {
    // "5 4" above "4 3" may be the start of a path.
    const isNew = ids.size === nodes && !ids.has(numbers[0]) && !body.rows[0].includes(numbers[1]);
    const isOutside = edges >= nodes || isNew;
    const isEnough = shape.complete ? body.rows.length === edges || edges > nodes + 1 : body.rows.length >= 100;
    if (header || cannotBeEdge || (isOutside && isEnough)) {
      return take({ nodes, edges, mayBeEdge: !header && !cannotBeEdge && widthOf(shape.rows) === 2 });
    }
    if (shape.complete && edges === body.rows.length && edges > 2) {
      reading.fail(line, `${quote(text)} may count the nodes and edges below it, or be an edge; ${EITHER}`);
    }
  }
  if (header && numbers.length < widthOf(body.rows)) return take({});
  if (!header && shape.complete && ids.size === nodes && edges > nodes + 1 && ids.size > 3 && !ids.has(String(edges))) {
    const found = counted(body.rows.length, 'row');
    reading.fail(
      line,
      `${quote(text)} looks like a count of nodes and edges, but there are ${found} below it; ${EITHER}`,
    );
  }
  return [shape];
}

/**
 * pandas writes "0,1" above columns that have no names, and that is also the first edge of many a list. In such a list
 * the node 0 has other edges as a rule, and the second row goes on from the first.
 */
export function warnOfPandasHeader({ header, comments, rows, records }: Layout, reading: Reading): void {
  const [first, ...body] = rows;
  if (header || reading.settings.header === false || comments.length > 0 || body.length === 0) return;
  const { text, line } = records[0];
  if (text.includes(' ') || !first.every((cell, at) => cell === String(at))) return;
  const hasEnd = (row: Row, ids: RegExp): boolean => row.slice(0, 2).some((id) => ids.test(id));
  if (body.some((row) => hasEnd(row, /^0$/)) && hasEnd(body[0], /^[012]$/)) return;
  reading.note(`read line ${line}, ${quote(text)}, as an edge; if it is the header that pandas writes, pass --header`);
}

export function firstRowCheck(layout: Layout, reading: Reading): FirstRowCheck | undefined {
  if (layout.counts) return countsCheck(layout.counts, reading);
  if (layout.header || layout.rows.length === 0 || reading.settings.header === false) return undefined;
  const first = filled(layout.rows[0]);
  // Among ids of a letter or two, "a b" is one more edge.
  const hasShortIds = layout.rows.slice(1).some((row) => row[0].length < 3);
  const isWord = (cell: string): boolean => /^\p{L}[\p{L} _-]*$/u.test(cell) && (cell.length > 2 || !hasShortIds);
  if (first.every(isWord)) return loneEdgeCheck(layout, reading);
  // With only its start to go by, a pipe or a large file may have had its counts read as an edge.
  if (layout.complete || first.length !== 2 || !first.every(isInteger)) return undefined;
  const isPastCount = (row: Row): boolean => row.slice(0, 2).some((id) => Number(id) > Number(first[0]));
  return layout.rows.slice(1).some(isPastCount) ? undefined : lateCountsCheck(layout, reading);
}

/** The number of edges, and the range of the ids if they are whole numbers. */
class Extent {
  rows = 0;
  lowest = Infinity;
  highest = -Infinity;

  see(source: NodeId, target: NodeId): void {
    this.rows++;
    this.lowest = Math.min(this.lowest, Number(source), Number(target));
    this.highest = Math.max(this.highest, Number(source), Number(target));
  }
}

function countsCheck({ nodes, edges, line, mayBeEdge }: Counts, reading: Reading): FirstRowCheck {
  const extent = new Extent();
  function end(sink: EdgeSink): void {
    if (mayBeEdge && extent.highest > (nodes ?? 0) && edges !== extent.rows) {
      reading.note(`read line ${line} as an edge after all, since later rows do not fit its counts`);
      return sink.addEdge(String(nodes), String(edges), undefined, line);
    }
    if (edges !== undefined && !isCountOf(edges, extent.rows) && !reading.settings.header) {
      reading.fail(line, `the line seems to count ${counted(edges, 'edge')}, but there are ${extent.rows}; ${EITHER}`);
    }
    const start = Math.min(extent.lowest, 1);
    if (nodes === undefined || !(start >= 0 && extent.highest < start + nodes)) return;
    checkUnlistedNodes(nodes, 2 * extent.rows, line, reading);
    for (let node = start; node < start + nodes; node++) sink.addNode(node, line);
  }
  return { see: (source, target) => extent.see(source, target), end };
}

function lateCountsCheck({ rows, records }: Layout, reading: Reading): FirstRowCheck {
  const [nodes, edges] = rows[0].map(Number);
  let extent: Extent | undefined;
  return {
    see: (source, target) => (extent ? extent.see(source, target) : void (extent = new Extent())),
    end() {
      if (extent?.rows !== edges || edges < 3 || extent.highest > nodes) return;
      if (extent.highest < nodes - 1 && edges < 100) return;
      reading.fail(records[0].line, `${quote(records[0].text)} counts the nodes and edges below it; ${EITHER}`);
    },
  };
}

/**
 * Two words that never come again are a header, or an edge apart from all others. In a graph with many such edges, as
 * most networks of co-authors are, one more is no surprise.
 */
function loneEdgeCheck({ rows, source, target, headerLine }: Layout, reading: Reading): FirstRowCheck | undefined {
  const names = [rows[0][source], rows[0][target]];
  if (rows.slice(1).some((row) => names.includes(row[source]) || names.includes(row[target]))) return undefined;

  /** The one neighbour of each of the first ids, or null once it has had two. */
  const partners = new Map<string, string | null>();
  function meet(id: string, other: string): void {
    const known = partners.get(id);
    if (known === undefined ? partners.size < MOST_IDS_FOLLOWED : known !== other) {
      partners.set(id, known === undefined ? other : null);
    }
  }
  let [count, mentions] = [0, 0];
  return {
    see(sourceId, targetId) {
      const [one, other] = [String(sourceId), String(targetId)];
      count++;
      if (names.includes(one) || names.includes(other)) mentions++;
      meet(one, other);
      meet(other, one);
    },
    end() {
      if (mentions > 1 || count < 2) return;
      const inLoneEdges = [...partners].filter(([id, partner]) => partner !== null && partners.get(partner) === id);
      const others = inLoneEdges.length / 2 - 1;
      const areFullNames = [...names, ...inLoneEdges.map(([id]) => id)].every((id) => id.includes(' '));
      if (count > 5 && others < (areFullNames ? 1 : Math.max(3, partners.size / 100))) {
        reading.fail(headerLine, `${listOf(names)} appear nowhere else, so the line may be a header; ${EITHER}`);
      }
      reading.note(`read line ${headerLine}, ${listOf(names)}, as an edge; if it is a header, pass --header`);
    },
  };
}
