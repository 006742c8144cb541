import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { countIn } from './numbered.js';

/** The rows or the columns of a DL file. */
export interface Side {
  count: number;
  readonly labels: string[];
  /** The labels stand in the data. */
  isEmbedded: boolean;
}

const LAYOUTS = [
  [/^(fullmatrix|fm)$/, 'fullmatrix'],
  [/^(upperhalf|uh)$/, 'upperhalf'],
  [/^(lowerhalf|lh)$/, 'lowerhalf'],
  [/^(edgelist|el)[12]?$/, 'edgelist'],
  [/^(nodelist|nl)[12]?$/, 'nodelist'],
] as const;

/** One statement of the header, or else a label. Blanks, commas and equal signs only separate. */
const PHRASE =
  /[\s,=]*(?:(?<data>data\s?:)|(?:(?<side>row|col|column|matrix|level)\s+)?labels(?:\s+(?<embedded>embedded):?|\s?:|$)|(?<key>n[rcm]?|format|diagonal)(?:\s?=\s?|\s(?=\d|\w+(?:matrix|half|list)|absent|present))(?<value>\w+)|"(?<quoted>[^"]*)"|(?<word>[^\s,=]+))/giy;

/** What a DL file says before "data:". */
export class DlHeader {
  readonly rows: Side = { count: NaN, labels: [], isEmbedded: false };
  readonly columns: Side = { count: NaN, labels: [], isEmbedded: false };
  format: (typeof LAYOUTS)[number][1] = 'fullmatrix';
  isTwoMode = false;
  hasDiagonal = true;
  matrices = 1;
  /** Where the labels that are being listed go. */
  private listing: Side[] | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
  ) {}

  /** Gives what follows "data:" on the line, or undefined if the header goes on. */
  read(text: string, line: number): string | undefined {
    const { reading } = this;
    const spaced = text.replace(/\s+/g, ' ');
    for (const { groups = {}, index, 0: phrase } of spaced.matchAll(PHRASE)) {
      const { data, side = '', embedded, key, value, quoted, word } = groups;
      const label = quoted ?? word;
      if (data) {
        this.finish(line);
        return spaced.slice(index + phrase.length);
      }
      if (key) this.set(key.toLowerCase(), value.toLowerCase(), line);
      else if (label === undefined) {
        this.listing = this.sidesCalled(side);
        if (embedded) for (const each of this.listing) each.isEmbedded = true;
      } else if (this.listing) {
        for (const each of this.listing) this.builder.checkDeclared(each.labels.push(label), 0, line);
      } else if (!/^dl$/i.test(label)) {
        reading.fail(line, `${quote(label)} is no part of a UCINET header that can be read`);
      }
    }
    return undefined;
  }

  /** By the word before "labels". Those of matrices and of levels name no nodes. */
  private sidesCalled(word: string): Side[] {
    if (/^(mat|lev)/i.test(word)) return [];
    if (word === '') return [this.rows, this.columns];
    return [/^row/i.test(word) ? this.rows : this.columns];
  }

  private set(key: string, value: string, line: number): void {
    const { reading } = this;
    this.listing = undefined;
    if (key === 'diagonal') this.hasDiagonal = value !== 'absent';
    else if (key === 'nm') this.matrices = countIn(value, 'matrices', reading, line);
    else if (key === 'format') {
      const format = LAYOUTS.find(([names]) => names.test(value))?.[1];
      this.format =
        format ?? reading.fail(line, `UCINET's format ${quote(value)} cannot be read; export it as edgelist1`);
      this.isTwoMode ||= value.endsWith('2');
    } else {
      const count = countIn(value, 'nodes', reading, line);
      if (key !== 'nc') this.rows.count = count;
      if (key !== 'nr') this.columns.count = count;
      this.isTwoMode ||= key !== 'n';
    }
  }

  private finish(line: number): void {
    const { rows, columns } = this;
    if (Number.isNaN(rows.count + columns.count)) {
      this.reading.fail(line, 'the UCINET header gives neither N, nor NR and NC');
    }
    // UCINET writes NR and NC for any matrix, and the same labels twice for a network of one mode.
    const isSame = rows.labels.length > 0 && rows.labels.join('\n') === columns.labels.join('\n');
    if (isSame && rows.count === columns.count) this.isTwoMode = false;
    if (this.isTwoMode && this.format.endsWith('half')) this.reading.fail(line, 'half a matrix needs N, not NR and NC');
    this.builder.checkDeclared(rows.count + (this.isTwoMode ? columns.count : 0), 0, line);
  }
}
