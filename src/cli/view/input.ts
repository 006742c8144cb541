import type { Model } from '../../engine/model.js';
import type { InferenceEvent } from '../../graph/events.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { readStream, readUai, type GraphFile, type StreamOptions } from '../../io/index.js';
import type { Network } from '../../view/broadcast.js';
import { sampleNetwork } from '../../view/sample.js';
import { readRecording } from '../../view/scene.js';
import type { InputFlags } from '../flags/input.js';
import type { ModelFlags } from '../flags/model.js';
import { loadGraph } from '../input/graph.js';
import { sourceFor } from '../input/source.js';
import { uaiProblem } from '../input/uai.js';
import { refuseCounting } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';

export interface ViewFlags extends ModelFlags {
  readonly port?: number;
  readonly open?: true;
  /** In seconds of the rows' own time. */
  readonly window?: number;
}

/** What is known before the page is served. */
export interface Input extends Network, Pick<GraphFile, 'attributes'> {
  /** The file's own parameters and evidence. */
  readonly events?: readonly InferenceEvent[];
  /** For a file that is itself a model. */
  readonly model?: Model;
}

export function emptyNetwork(name: string, { directed, timeUnit }: InputFlags = {}): Input {
  return { name, graph: new LiveGraph([], { directed }), labels: new Map(), attributes: new Map(), timeUnit };
}

/** The generated network is undirected, so with --directed each of its edges is two arcs. */
export function loadSample(flags: InputFlags): Input {
  const input = emptyNetwork('Generated network', flags);
  const sample = sampleNetwork();
  if (!flags.directed) return { ...input, graph: sample };
  for (const id of sample.nodes()) {
    input.graph.addNode(id);
    for (const other of sample.neighbors(id)) input.graph.addEdge(id, other, sample.weight(id, other));
  }
  return input;
}

/** A window needs times. It and --count-contacts take a row that has a start and an end for one contact. */
export function rowOptions({ window, countContacts }: ViewFlags): StreamOptions {
  return { timed: window !== undefined, contacts: window !== undefined || countContacts === true };
}

/** A file with times is a recording to play, and any other is a network that stands still. */
export async function loadFile(
  file: string,
  flags: ViewFlags,
  terminal: Terminal,
  keepsDiagonal: boolean,
): Promise<Input> {
  if (!flags.largestComponent) {
    const [source, options] = sourceFor(file, flags, terminal);
    const stream = await readStream(source, { ...options, onNote: undefined, ...rowOptions(flags) });
    if (stream.timed || flags.window !== undefined) {
      const { name, labels, attributes, notes } = stream;
      const recording = await readRecording(stream, flags);
      for (const note of notes) options.onNote?.(note);
      return { ...emptyNetwork(name, flags), labels, attributes, recording };
    }
    stream.close();
  }
  const read = await loadGraph(file, flags, terminal, keepsDiagonal);
  const entries = keepsDiagonal ? [...read.diagonal] : [];
  const diagonal = entries.map(([id, evidence]): InferenceEvent => ({ type: 'observe', id, evidence }));
  return { ...read, events: [...diagonal, ...read.inferenceEvents.map(({ event }) => event)] };
}

export async function loadUai(file: string, flags: ViewFlags, terminal: Terminal): Promise<Input> {
  refuseCounting(flags);
  const { name, graph, model } = uaiProblem(await readUai(...sourceFor(file, flags, terminal)), flags, terminal);
  return { ...emptyNetwork(name), graph, model };
}
