import type { LiveGraph } from '../../graph/live-graph.js';
import { readGraph, type GraphFile, type GraphOptions } from '../../io/index.js';
import { counted } from '../../io/wording.js';
import type { ModelName } from '../../models/registry.js';
import type { InputFlags } from '../flags/input.js';
import type { ModelFlags } from '../flags/model.js';
import { largestComponentOf } from '../solve/largest-component.js';
import type { Terminal } from '../terminal.js';
import { sourceFor } from './source.js';

/** With `keepsDiagonal`, the caller uses the self-loop rows, so they are not reported as dropped. */
export async function loadGraph(
  file: string | undefined,
  flags: InputFlags & Pick<GraphOptions, 'timeSpan'>,
  terminal: Terminal,
  keepsDiagonal = false,
): Promise<GraphFile> {
  const [source, options] = sourceFor(file, flags, terminal);
  const onNote = (note: string): void => {
    if (!keepsDiagonal || !/^dropped \S+ self-loop/.test(note)) options.onNote?.(note);
  };
  const { timeSpan, countContacts } = flags;
  const read = await readGraph(source, { ...options, onNote, timeSpan, countContacts });
  return { ...read, graph: restricted(read.graph, flags, terminal) };
}

/** Whether the rows from a node to itself are the diagonal of a matrix. In a Laplacian they cancel. */
export function usesDiagonal(name: ModelName, { weighted, matrix }: ModelFlags): boolean {
  return name === 'spectrum' && weighted === true && matrix !== 'laplacian';
}

/** Applies --largest-component. */
export function restricted(graph: LiveGraph, { largestComponent }: InputFlags, terminal: Terminal): LiveGraph {
  const kept = largestComponent ? largestComponentOf(graph) : graph;
  if (kept !== graph) noteKept(kept.nodeCount, graph.nodeCount, terminal);
  return kept;
}

export function noteKept(kept: number, all: number, terminal: Terminal): void {
  terminal.note(`kept the largest component: ${counted(kept, 'node')} of ${all.toLocaleString('en')}`);
}
