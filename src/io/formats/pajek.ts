import type { GraphBuilder } from '../building/graph-builder.js';
import type { SpellLog } from '../building/spell-log.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { plainNumber, numberOrText } from '../values/numbers.js';
import type { Spell } from '../values/spells.js';
import { SECONDS_IN } from '../values/time-units.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';
import { addNumberedNodes, checkNodesAreListed, countIn, numberIn } from './numbered.js';

const WORD = /"[^"]*(?:(?<=\\)"[^"]*){0,100}"?|\[[-\d*, ]{1,10000}\]|\S+/g;
const TIMES = /^\[[-\d*, ]+\]$/;

/** Pajek's .net, and the first network of a .paj project with its partitions and vectors as attributes. */
export async function readPajek(
  input: TextInput,
  reading: Reading,
  builder: GraphBuilder,
  spellLog?: SpellLog,
): Promise<void> {
  const parser = new PajekParser(reading, builder, spellLog);
  parser.end(await input.eachLine((text, line) => parser.read(text, line)));
}

type Section = (words: string[], line: number) => void;

class PajekParser {
  private vertices: number | undefined;
  /** In a two-mode network, how many of the vertices are of the first mode. */
  private firstMode = 0;
  private section: Section = () => {};
  /** The partition or vector whose own *Vertices line comes next. */
  private column: string | undefined;
  private pastFirstNetwork = false;
  private inArcs = false;
  private matrixEntriesLeft = 0;
  private readonly timedRows = new Set<number>();
  private readonly weights: WeightReader;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
    private readonly spellLog: SpellLog | undefined,
  ) {
    this.weights = new WeightReader(reading);
  }

  read(text: string, line: number): void {
    if (text === '' || text[0] === '%' || text[0] === '#' || this.pastFirstNetwork) return;
    const words = text.match(WORD) ?? [];
    if (text[0] !== '*') this.section(words, line);
    else {
      this.checkMatrixIsWhole(line);
      this.section = this.startSection(words[0]?.toLowerCase() ?? '', words.slice(1), line);
    }
  }

  end(line: number): void {
    checkNodesAreListed(this.builder, line, this.reading);
    this.checkMatrixIsWhole(line);
    if (this.vertices === undefined) {
      this.reading.fail(line, 'there is no *Vertices line; name the format with --format');
    }
    if (this.spellLog?.isDynamic) this.spellLog.addTimeless(this.builder, this.timedRows);
  }

  private startSection(keyword: string, words: string[], line: number): Section {
    if (keyword === '*vertices') return this.startVertices(words, line);
    if (keyword === '*network') {
      this.pastFirstNetwork = this.vertices !== undefined;
      if (this.pastFirstNetwork) this.reading.note(`read only the first network, which ends before line ${line}`);
      return () => {};
    }
    if (/^\*(partition|vector|permutation|cluster|hierarchy|description)$/.test(keyword)) {
      this.column = /partition|vector/.test(keyword) ? unquoted(words.join(' ')) || keyword.slice(1) : '';
      return () => {};
    }
    const kind = /^\*(arcs|edges|matrix)(list)?(:\d+)?$/.exec(keyword);
    if (!kind) this.reading.fail(line, `${quote(keyword)} is not a Pajek section that can be read`);
    if (this.vertices === undefined) this.reading.fail(line, `${quote(keyword)} comes before *Vertices`);
    if (kind[1] === 'matrix') return this.startMatrix(this.vertices);
    this.inArcs = kind[1] === 'arcs';
    const read = kind[2] ? this.readList : this.readEdge;
    return (row, rowLine) => {
      // A line may start with the number of its relation.
      read.call(this, /^\d+:$/.test(row[0]) ? row.slice(1) : row, rowLine);
    };
  }

  private startVertices([count, firstMode]: string[], line: number): Section {
    const { column, reading, builder } = this;
    this.column = undefined;
    if (column !== undefined) {
      let node = 0;
      return ([value]) => {
        if (column && ++node <= (this.vertices ?? 0)) builder.setAttribute(node, column, numberOrText(value));
      };
    }
    if (this.vertices !== undefined) reading.fail(line, 'there is a second *Vertices line');
    this.vertices = countIn(count, 'vertices', reading, line);
    if (plainNumber(firstMode ?? '') > 0) this.firstMode = numberIn(firstMode, this.vertices, reading, line);
    addNumberedNodes(builder, this.vertices, line);
    return this.readVertex;
  }

  private readVertex([number, label, ...rest]: string[], line: number): void {
    const node = this.node(number, line);
    const spells = this.spellsIn([label ?? '', ...rest], line);
    if (spells.length > 0) this.spellLog?.addNode(String(node), spells, line);
    if (label === undefined || TIMES.test(label)) return;
    this.builder.setAttribute(node, 'label', unquoted(label));
    for (const [position, axis] of ['x', 'y', 'z'].entries()) {
      const coordinate = plainNumber(rest[position] ?? '');
      if (Number.isNaN(coordinate)) break;
      this.builder.setAttribute(node, axis, coordinate);
    }
  }

  private readEdge([source, target, ...rest]: string[], line: number): void {
    const [third] = rest;
    // Drawing parameters and time intervals may follow the ends at once.
    const weight =
      third === undefined || /^(?!nan|inf)[a-z["]/i.test(third) ? undefined : this.weights.read(third, line);
    const ends = [this.node(source, line), this.node(target, line)];
    const spells = this.spellsIn(rest, line);
    if (spells.length > 0 && this.spellLog) {
      this.timedRows.add(this.builder.count);
      this.spellLog.addEdge(String(ends[0]), String(ends[1]), spells, [{ time: -Infinity, weight }], line, this.inArcs);
    }
    this.builder.addEdge(ends[0], ends[1], weight, line);
    this.builder.markLastRow(this.inArcs);
  }

  /** `[1-2,7,9-*]` lists whole steps of time, so what exists at 1 and 2 is gone at 3. */
  private spellsIn(words: readonly string[], line: number): Spell[] {
    const { reading, spellLog } = this;
    const listed = (spellLog ?? reading.span) && words.find((word) => TIMES.test(word));
    if (!listed) return [];
    const read = (): number[][] =>
      listed
        .slice(1, -1)
        .split(',')
        .map((range) => {
          const [, first, last = first] =
            /^(\d+)(?:-(\d+|\*))?$/.exec(range.replaceAll(' ', '')) ??
            reading.fail(line, `${quote(listed)} is no list of times such as [1-5,7,9-*]`);
          return [Number(first), last === '*' ? Infinity : Number(last)];
        });
    const unit = SECONDS_IN[reading.settings.timeUnit ?? 's'];
    reading.span?.cover(() =>
      read()
        .flat()
        .map((time) => time * unit),
    );
    return spellLog ? read().map(([first, last]) => spellLog.spell(first * unit, (last + 1) * unit, line)) : [];
  }

  private readList(words: string[], line: number): void {
    const source = this.node(words[0], line);
    // Pajek ignores a minus sign in a list.
    for (const word of words.slice(1)) {
      this.builder.addEdge(source, this.node(word.replace(/^-/, ''), line), undefined, line);
      this.builder.markLastRow(this.inArcs);
    }
  }

  /** A two-mode matrix has a row for each vertex of the first mode and a column for each of the second. */
  private startMatrix(vertices: number): Section {
    const columns = vertices - this.firstMode;
    const entries = (this.firstMode || vertices) * columns;
    this.matrixEntriesLeft = entries;
    return (words, line) => {
      for (const word of words) {
        if (this.matrixEntriesLeft === 0) {
          this.reading.fail(line, `the matrix has more than its ${counted(entries, 'entry', 'entries')}`);
        }
        const entry = entries - this.matrixEntriesLeft--;
        const value = word === '0' ? 0 : plainNumber(word);
        if (Number.isNaN(value)) this.reading.fail(line, `the matrix entry ${quote(word)} is not a number`);
        if (value === 0) continue;
        const [row, column] = [Math.floor(entry / columns) + 1, this.firstMode + (entry % columns) + 1];
        this.builder.addEdge(row, column, this.weights.read(value, line), line);
        this.builder.markLastRow(this.firstMode === 0 || undefined);
      }
    };
  }

  private checkMatrixIsWhole(line: number): void {
    if (this.matrixEntriesLeft === 0) return;
    this.reading.fail(line, `the matrix ends ${counted(this.matrixEntriesLeft, 'entry', 'entries')} short`);
  }

  private node(word: string | undefined, line: number): number {
    return numberIn(word, this.vertices ?? 0, this.reading, line);
  }
}

function unquoted(word: string): string {
  return word.replace(/^"|"$/g, '').replaceAll('\\"', '"');
}
