import { BOTH_WAYS } from '../building/direction-notes.js';
import type { EdgeSink } from '../building/edge-sink.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Block } from '../text/decode.js';
import type { TextInput } from '../text/text-input.js';
import { NumberReader } from '../values/numbers.js';
import type { Spell } from '../values/spells.js';
import { WeightReader } from '../values/weights.js';
import { quote } from '../wording.js';
import { BLANKS } from './cells.js';
import type { Row } from './column-facts.js';
import { weightInDict } from './data-dict.js';
import { firstRowCheck, type FirstRowCheck } from './first-row.js';
import { hasSpells, type Layout } from './layout.js';
import { MissingIds } from './missing.js';
import { NumberRow } from './number-row.js';
import { RecordSplitter } from './records.js';
import { RowCheck } from './row-check.js';
import { RowTimes } from './row-times.js';
import { ADDS, isActionName, pairKey, REMOVES, SIGN, signOrRemoval } from './time-columns.js';
import { arrowIn } from './written-pairs.js';

/** As a weight, it marks a row that removes its edge. Such rows can then be kept and sorted like any other. */
export const REMOVAL = -Infinity;

/** Whether an edge of each type is directed. */
const GEPHI_TYPES = new Map([
  ['directed', true],
  ['undirected', false],
  ['mutual', false],
]);

/** Reads the rows of an edge list or CSV file whose layout is known. */
export class EdgeTable {
  directed: boolean;
  private readonly splitter: RecordSplitter;
  private readonly numberRow: NumberRow;
  private readonly numbers: NumberReader;
  private readonly weights: WeightReader;
  private readonly missing: MissingIds;
  private readonly check: RowCheck;
  private readonly firstRow: FirstRowCheck | undefined;
  /** Undefined if the table has no times, or nobody wants them. */
  private readonly times: RowTimes | undefined;
  /** Neo4j lists its nodes in the same table as its edges, with their ids in this column. */
  private readonly nodeColumn: number;
  /** The pairs that have been added, while a minus is only guessed to remove one. */
  private readonly added: Set<string> | undefined;
  /** Whether a row of numbers means no more than it says. */
  private readonly isPlain: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly reading: Reading,
    private readonly sink: EdgeSink,
    private readonly wantsTimes: boolean,
  ) {
    const { rows, header, source, target, weight = -1, time, day, end, interval, action } = layout;
    this.directed = layout.directed;
    this.splitter = new RecordSplitter(layout, reading, (cells, line, text) => this.readCells(cells, line, text));
    this.numberRow = new NumberRow(layout.delimiter);
    this.numbers = new NumberReader(reading, layout.delimiter === ';');
    this.weights = new WeightReader(reading, this.numbers);
    for (const row of rows) this.numbers.learn(row[weight] ?? '');
    const sampleIds = rows.flatMap((row) => [row[source], row[target]]);
    this.missing = new MissingIds(reading, sampleIds);
    this.check = new RowCheck(layout, reading);
    this.firstRow = firstRowCheck(layout, reading);
    if ((time ?? interval) !== undefined && (wantsTimes || reading.span)) {
      this.times = new RowTimes(layout, reading, this.numbers);
    }
    this.nodeColumn = header?.[source] === '_start' ? header.indexOf('_id') : -1;
    const isActionNamed = reading.settings.columns !== undefined || isActionName(header?.[action ?? -1]);
    if (action !== undefined && !isActionNamed && SIGN.test(rows[0]?.[action] ?? '')) this.added = new Set();
    const hasPlainTimes =
      !this.times || (!reading.span && [day, end, interval].every((column) => column === undefined));
    this.isPlain =
      hasPlainTimes &&
      !layout.prefixes &&
      !layout.endsOf &&
      !layout.margin &&
      action === undefined &&
      !(reading.settings.directed && layout.undirected) &&
      !reading.settings.missing;
  }

  async readAll(input: TextInput): Promise<void> {
    for await (const block of input.lineBlocks(LIMITS.rowLength)) this.push(block);
    this.end();
  }

  push(block: Block): void {
    if (!this.isPlain || !this.splitter.isLineByLine(block)) {
      this.splitter.push(block);
      return;
    }
    const { text } = block;
    for (let at = 0, line = block.line; at < text.length; line++) {
      let next = this.numberRow.scan(text, at);
      if (next < 0 || !this.readNumbers(line)) {
        next = text.indexOf('\n', at) + 1;
        this.splitter.pushLine(text.slice(at, next - 1), line);
      }
      at = next;
    }
  }

  end(): void {
    this.splitter.end();
    this.firstRow?.end(this.sink);
  }

  /** Takes the row that `numberRow` scanned, if there is nothing special about it. */
  private readNumbers(line: number): boolean {
    const { cells, width, decorated } = this.numberRow;
    const { source, target, weight, time = 0, firstLine } = this.layout;
    const { check, times } = this;
    if (width === 0) return true;
    // The general path has checked a row of each width in this range.
    if (width < check.narrowest || width > check.widest || width < check.leastWidth) return false;
    if (line < firstLine || (times && time >= width)) return false;
    const hasWeight = weight !== undefined && weight < width;
    if (weight !== undefined && !hasWeight && !this.layout.weightIsOptional) return false;
    if (decorated & ((1 << source) | (1 << target)) || (decorated && !this.numbers.pointIsDecimal)) return false;
    this.firstRow?.see(cells[source], cells[target]);
    this.sink.addEdge(
      cells[source],
      cells[target],
      hasWeight ? cells[weight] : undefined,
      line,
      times?.reader.read(cells[time], line),
    );
    return true;
  }

  private readCells(cells: string[], line: number, text: string): void {
    const { layout, check } = this;
    if (this.nodeColumn >= 0 && !cells[layout.source]) return this.readNode(cells, line);
    if (!check.isData(cells, line)) return;
    // Commas inside a data dict split it, if commas are the delimiter.
    const dictAt =
      layout.header && layout.delimiter !== BLANKS
        ? -1
        : cells.findIndex((cell, position) => position >= 2 && cell[0] === '{');
    const dict = dictAt < 0 ? undefined : cells.splice(dictAt).join(layout.delimiter);
    check.checkWidth(cells, line);
    const ends = layout.endsOf ? layout.endsOf(cells) : [cells[layout.source], cells[layout.target]];
    let [source, target] =
      ends ?? this.reading.fail(line, `the row ${quote(text)} does not name its ends as the first does`);
    check.checkEnds(source, target, line);
    if (layout.hasFloatIds) [source, target] = [source, target].map((id) => id.replace(/^(\d+)\.0$/, '$1'));
    this.firstRow?.see(source, target);
    const lacksSource = this.missing.has(source, text, line);
    const lacksTarget = this.missing.has(target, text, line);
    if (lacksSource || lacksTarget) this.missing.tally(lacksSource ? source : target, line);
    if (layout.prefixes) [source, target] = [layout.prefixes[0] + source, layout.prefixes[1] + target];
    if (lacksSource !== lacksTarget) this.sink.addNode(lacksSource ? target : source, line);
    if (!lacksSource && !lacksTarget) this.addEdge(source, target, cells, dict, line);
  }

  /** Gives the sink the edge of a row: once for each of its spells, and in both directions if it stands for two arcs. */
  private addEdge(source: string, target: string, cells: Row, dict: string | undefined, line: number): void {
    const { layout } = this;
    const mark = layout.typeColumn < 0 ? undefined : GEPHI_TYPES.get(cells[layout.typeColumn]?.toLowerCase());
    if (mark) this.directed = true;
    const { directed } = this.reading.settings;
    const arrow = directed ? arrowIn(cells, layout) : undefined;
    if (arrow === 'back') [source, target] = [target, source];
    const isArc = mark ?? (arrow ? arrow !== 'both' : !layout.undirected);
    const isMutual = directed === true && source !== target && !isArc;
    if (isMutual) this.reading.note(BOTH_WAYS);
    const pair = this.added && (directed && !isMutual ? `${source}\n${target}` : pairKey(source, target));
    const weight = this.removes(cells, pair ?? '', line) ? REMOVAL : this.weightIn(cells, dict, line);
    const spells = this.spellsIn(cells, line);
    if (!spells) {
      this.sink.addEdge(source, target, weight, line);
      if (isMutual) this.sink.addEdge(target, source, weight, line);
      else this.sink.markLastRow?.(mark);
      return;
    }
    const lasts = hasSpells(layout);
    for (const { start, end } of spells) {
      this.sink.addEdge(source, target, weight, line, start, lasts ? end : undefined);
      if (isMutual) this.sink.addEdge(target, source, weight, line, start, lasts ? end : undefined);
    }
  }

  private readNode(cells: Row, line: number): void {
    const id = cells[this.nodeColumn] || this.reading.fail(line, 'the row has neither an _id nor a _start');
    this.sink.addNode(id, line);
    this.layout.header?.forEach((name, at) => {
      if (at !== this.nodeColumn && cells[at]) this.sink.setAttribute?.(id, name, cells[at]);
    });
  }

  private spellsIn(cells: Row, line: number): Spell[] | undefined {
    const { times, reading, layout } = this;
    if (!times) return undefined;
    reading.span?.cover(() => times.read(cells, line).flatMap(({ start, end }) => [start, end]));
    if (!this.wantsTimes) return undefined;
    const spells = times.read(cells, line);
    // In Gephi an edge with no interval always exists.
    return spells.length > 0 || layout.interval === undefined ? spells : [{ start: -Infinity, end: Infinity }];
  }

  private removes(cells: Row, pair: string, line: number): boolean {
    const { action } = this.layout;
    if (action === undefined) return false;
    const cell = cells[action] ?? '';
    if (ADDS.test(cell)) this.added?.add(pair);
    else if (!REMOVES.test(cell)) {
      const remedy = 'pass --columns source,target to read every row as an edge';
      this.reading.fail(
        line,
        `a row has +, add or +1 to add an edge, and -, remove or -1 to remove it, not ${quote(cell)}; ${remedy}`,
      );
    } else if (this.added?.has(pair) === false) this.reading.fail(line, signOrRemoval(action));
    return REMOVES.test(cell);
  }

  private weightIn(cells: Row, dict: string | undefined, line: number): number | undefined {
    const { weight, weightIsOptional } = this.layout;
    const inDict = dict === undefined ? undefined : weightInDict(dict, this.weights, this.reading, line);
    if (inDict !== undefined || weight === undefined) return inDict;
    return this.weights.read(cells[weight] ?? (weightIsOptional ? undefined : ''), line);
  }
}
