import type { InferenceEvent } from '../graph/events.js';
import type { LiveGraph } from '../graph/live-graph.js';
import type { FactorGraph } from '../models/factors/graph/factor-graph.js';
import type { DateOrder } from './values/dates.js';
import type { TimeUnit } from './values/time-units.js';

export const FORMATS = [
  'edgelist',
  'csv',
  'ndjson',
  'json',
  'gml',
  'graphml',
  'gexf',
  'pajek',
  'mtx',
  'metis',
  'uai',
  'matrix',
  'adjlist',
  'sif',
  'tgf',
  'lgl',
  'dot',
  'dimacs',
  'gdf',
  'dl',
  'neo4j',
  'cx',
  'xgmml',
] as const;

export type Format = (typeof FORMATS)[number];

export const NETWORK_FORMATS = ['bif', 'xmlbif', 'hugin', 'xdsl'] as const;

/** The formats that hold only Bayesian networks. */
export type NetworkFormat = (typeof NETWORK_FORMATS)[number];

export type FactorFormat = NetworkFormat | 'uai';

/** Bytes in memory, a `File` or `Blob`, or a Node or web stream. */
export type ByteSource =
  Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

export interface Progress {
  /** Bytes taken from the source so far, before decompression. */
  readonly bytes: number;
  /** Undefined for a pipe. */
  readonly totalBytes: number | undefined;
}

export interface ReadOptions {
  /** The file's name, for messages and as a hint of the format. A path or a `File` brings its own. */
  readonly name?: string;
  /** Names such as `tsv`, `konect`, `jsonl` and `net` are understood too. Default: from name and content. */
  readonly format?: Format | FactorFormat | (string & {});
  /**
   * What a table's columns hold: in file order with `_` to skip one (`'time,_,source,target'`), or by header name or
   * position (`'source=caller,target=callee,time=4'`). In other formats `weight=NAME` picks the edge attribute.
   */
  readonly columns?: string | readonly string[];
  /**
   * `true` insists on weights: a third column without a name is one, and a bad value is an error. `false` ignores
   * them. By default, the weights that the file itself calls weights are kept.
   */
  readonly weighted?: boolean;
  /** Reads each edge as an arc from its source to its target, or as two arcs if the file marks it as undirected. */
  readonly directed?: boolean;
  /** Whether a table's first row names its columns. */
  readonly header?: boolean;
  /** One character, `'tab'`, or `'space'` for any run of blanks. */
  readonly delimiter?: string;
  /** The decimal mark, which settles `1,234`. */
  readonly decimal?: '.' | ',';
  /** Settles `01/02/2024`. */
  readonly dateOrder?: DateOrder;
  /** The unit of times that are plain numbers. Default: seconds, unless they are the size of epoch milliseconds. */
  readonly timeUnit?: TimeUnit;
  /** Any label that `TextDecoder` knows. */
  readonly encoding?: string;
  /** Which file of an archive, or which sheet of a workbook. Default: the one whose name marks it as the graph. */
  readonly member?: string;
  /** The words that stand for no id, with commas between them. Default: `NA`, `NULL`, `NaN` and the like. */
  readonly missing?: string;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears each entry of `notes` as it is made. */
  readonly onNote?: (note: string) => void;
  /** Stops the read, even one that waits on a silent pipe. It then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface GraphOptions extends ReadOptions {
  /** Read the times too, for the result's `timeSpan`. A time that cannot be read gives a note, and no span. */
  readonly timeSpan?: boolean;
  /** Weigh each edge by the number of its rows, in place of any weights in the file. */
  readonly countContacts?: boolean;
}

export interface StreamOptions extends ReadOptions {
  /** Give a table's row with a start and an end as one contact at its start, as a sliding window needs. */
  readonly contacts?: boolean;
  /** Insist on times: input without them is refused with the remedy. */
  readonly timed?: boolean;
}

export interface NodeTableOptions extends ReadOptions {
  /** The header name of the column of values. Default: the first column that is not the id. */
  readonly column?: string;
  /** Keeps each value as it is written, even an empty one. The states of UAI evidence stay numbers. */
  readonly asText?: boolean;
}

export type AttributeValue = string | number | boolean;

interface Read {
  readonly name: string;
  readonly format: Format;
  /** What was dropped, merged or guessed, a sentence each, for the user to see. */
  readonly notes: readonly string[];
}

/** How a table was read. */
export interface TableLayout {
  /** One character. A space stands for any run of blanks. */
  readonly delimiter: string;
  /** Undefined if no row names the columns, though a comment may. */
  readonly headerLine: number | undefined;
  /** Every column in file order, with its name in the header and its role, such as `source`, if it has them. */
  readonly columns: readonly { readonly name?: string; readonly role?: string }[];
}

export interface GraphFile extends Read {
  /** The file of an archive, or the sheet of a workbook, that was read. */
  readonly member?: string;
  /** For the formats `edgelist` and `csv`. */
  readonly table?: TableLayout;
  /** In seconds, if the option asks for it and the file has times. */
  readonly timeSpan?: { readonly first: number; readonly last: number };
  readonly graph: LiveGraph;
  /** By node id, for the nodes that have one. */
  readonly labels: ReadonlyMap<string, string>;
  /** By attribute name, then by node id. */
  readonly attributes: ReadonlyMap<string, ReadonlyMap<string, AttributeValue>>;
  /** The value of each node's self-loop row (1 if it has none), which is the diagonal of a matrix. */
  readonly diagonal: ReadonlyMap<string, number>;
  /** The `setParams` and `observe` events of an NDJSON file, in order. */
  readonly inferenceEvents: readonly EventRow[];
  /** Whether any weight was read. */
  readonly weighted: boolean;
  /** Whether the file or the option says that there are arcs. `graph.directed` says whether they are kept. */
  readonly directed: boolean;
  readonly counts: { readonly rows: number; readonly selfLoops: number; readonly duplicates: number };
}

export interface ContactRow {
  readonly source: string;
  readonly target: string;
  /** In seconds; for a date, since 1970 UTC. */
  readonly time: number;
  readonly weight?: number;
  readonly line: number;
}

export interface EventRow {
  readonly event: InferenceEvent;
  /** In seconds, if the input gives one. */
  readonly time?: number;
  /** 0 for the events that spell out a static GML, GraphML or similar file. */
  readonly line: number;
}

interface Rows<Kind, Row> extends Read {
  readonly kind: Kind;
  /** Whether the first row has a time, or the first edge if it is in the first batch. Contacts always do. */
  readonly timed: boolean;
  /** A file, whose rows come in order of time, rather than a pipe, whose rows come as they arrive. */
  readonly ordered: boolean;
  readonly labels: GraphFile['labels'];
  readonly attributes: GraphFile['attributes'];
  /** Can be iterated once. No batch is empty. The rows before a bad one are delivered before the error. */
  readonly batches: AsyncIterable<readonly Row[]>;
  /** Lets go of the source and ends `batches`. Leaving a loop over `batches` does the same. */
  close(): void;
}

export type RowStream = Rows<'contacts', ContactRow> | Rows<'events', EventRow>;

export interface FactorGraphFile extends Omit<Read, 'format'> {
  readonly format: FactorFormat;
  /** In a Bayesian network, each factor has the id of its child. In UAI, variables and factors are numbered from 0. */
  readonly graph: FactorGraph;
  /** By variable, for those that the file shows under another name. */
  readonly labels: ReadonlyMap<string, string>;
}

/** A pairwise Markov random field. Variables are numbered from 0. */
export interface UaiModel {
  readonly name: string;
  /** How many states each variable has. */
  readonly states: readonly number[];
  /** For each variable, the product of its unary factors; all ones if it has none. */
  readonly unary: readonly (readonly number[])[];
  /** For each pair, the product of its factors as `table[state of source][state of target]`, with source < target. */
  readonly pairwise: readonly {
    readonly source: number;
    readonly target: number;
    readonly table: readonly (readonly number[])[];
  }[];
  /** The logarithm of the factors over no variable, to be added to log Z. */
  readonly logConstant: number;
  readonly notes: readonly string[];
}

export interface NodeTable {
  readonly name: string;
  /** By node id. A cell that spells a number is one; a row with an empty cell is left out. */
  readonly values: ReadonlyMap<string, string | number>;
  /** The header's name for the column of ids. */
  readonly idName?: string;
  /** The column of `values`, and after it the others, of which there are at most eight. */
  readonly columns: readonly { readonly name?: string; readonly values: NodeTable['values'] }[];
  /** The line of each id, for messages about its value. */
  readonly lines: ReadonlyMap<string, number>;
  readonly notes: readonly string[];
}
