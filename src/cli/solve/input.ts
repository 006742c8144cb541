import { messageOf } from '../../graph/checks.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { counted } from '../../io/errors.js';
import { readGraph, type GraphFile, type ReadOptions, type Source } from '../../io/index.js';
import { checkOptions } from '../../io/options.js';
import { UsageError } from '../errors.js';
import type { InputFlags } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';
import { largestComponentOf } from './structure.js';

/** The arguments of any reader, for FILE and the input flags. */
export function sourceFor(file: string | undefined, flags: InputFlags, terminal: Terminal): [Source, ReadOptions] {
  const path = file === '-' ? undefined : file;
  const name = path ?? 'standard input';
  const { format, columns, weighted, header, delimiter, decimal, dateOrder, timeUnit, encoding } = flags;
  const options: ReadOptions = {
    ...{ name, format, columns, weighted, header, delimiter, decimal, dateOrder, timeUnit, encoding },
    signal: terminal.signal,
    onNote: (note) => terminal.note(`${name}: ${note}`),
    onProgress({ bytes, totalBytes }) {
      terminal.progress.show(`reading ${name}: ${(bytes / 1e6).toFixed(1)} MB`, totalBytes && bytes / totalBytes);
    },
  };
  try {
    checkOptions(options);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  if (path === undefined && terminal.host.stdin.isTTY) terminal.note('reading standard input; Ctrl-D ends it');
  return [path ?? terminal.host.stdin, options];
}

/** With `keepsDiagonal`, the caller uses the self-loop rows, so they are not reported as dropped. */
export async function loadGraph(
  file: string | undefined,
  flags: InputFlags,
  terminal: Terminal,
  keepsDiagonal = false,
): Promise<GraphFile> {
  const [source, options] = sourceFor(file, flags, terminal);
  const onNote = (note: string): void => {
    if (!keepsDiagonal || !/^dropped \S+ self-loop/.test(note)) options.onNote?.(note);
  };
  const read = await readGraph(source, { ...options, onNote });
  return { ...read, graph: restricted(read.graph, flags, terminal) };
}

/** Applies --largest-component. */
export function restricted(graph: LiveGraph, { largestComponent }: InputFlags, terminal: Terminal): LiveGraph {
  const kept = largestComponent ? largestComponentOf(graph) : graph;
  if (kept !== graph) {
    const share = `${counted(kept.nodeCount, 'node')} of ${graph.nodeCount.toLocaleString('en')}`;
    terminal.note(`kept the largest component: ${share}`);
  }
  return kept;
}
