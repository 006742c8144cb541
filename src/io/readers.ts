import { readFactorGraphFrom } from './factors/factor-graph.js';
import { readUaiModel } from './factors/uai.js';
import { checkReadOptions, type AnyOptions } from './options.js';
import { readGraphFrom } from './read-graph.js';
import { Reading } from './reading.js';
import { openStream } from './stream/open-stream.js';
import { readNodeTableFrom } from './table/node-table.js';
import type { Origin } from './text/source.js';
import { withInput, type TextInput } from './text/text-input.js';
import type {
  FactorGraphFile,
  GraphFile,
  GraphOptions,
  NodeTable,
  NodeTableOptions,
  ReadOptions,
  RowStream,
  StreamOptions,
  UaiModel,
} from './types.js';

export interface Readers<Source> {
  /** Reads a whole file into a graph. */
  readGraph(source: Source, options?: GraphOptions): Promise<GraphFile>;
  /** Opens timed contacts or events, to be read in batches. Resolves once it is known which of the two they are. */
  readStream(source: Source, options?: StreamOptions): Promise<RowStream>;
  /** Reads a Bayesian network in BIF, XMLBIF, Hugin NET or XDSL, or any model in UAI. */
  readFactorGraph(source: Source, options?: ReadOptions): Promise<FactorGraphFile>;
  /** Reads a pairwise model in the UAI format. */
  readUai(source: Source, options?: ReadOptions): Promise<UaiModel>;
  /** Reads a table of node ids and values. */
  readNodeTable(source: Source, options?: NodeTableOptions): Promise<NodeTable>;
}

type Locate<Source> = (source: Source, name: string | undefined) => Origin | Promise<Origin>;

/** A reader that is done with its source when it resolves. */
export function wholeReader<Source, Result>(
  locate: Locate<Source>,
  call: string,
  read: (input: TextInput, reading: Reading) => Promise<Result>,
): (source: Source, options?: AnyOptions) => Promise<Result> {
  return async (source, options = {}) => {
    const settings = checkReadOptions(call, options);
    const origin = await locate(source, options.name);
    return withInput(origin, new Reading(origin.name, settings), read);
  };
}

/** The public readers, for whatever kinds of source `locate` can open. */
export function readersFor<Source>(locate: Locate<Source>): Readers<Source> {
  return {
    readFactorGraph: wholeReader(locate, 'readFactorGraph', readFactorGraphFrom),
    readGraph: wholeReader(locate, 'readGraph', readGraphFrom),
    readUai: wholeReader(locate, 'readUai', readUaiModel),
    readNodeTable: wholeReader(locate, 'readNodeTable', readNodeTableFrom),
    async readStream(source, options = {}) {
      const settings = checkReadOptions('readStream', options);
      return openStream(await locate(source, options.name), settings);
    },
  };
}
