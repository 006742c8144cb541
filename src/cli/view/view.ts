import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { messageOf } from '../../graph/checks.js';
import { causeOf } from '../../io/read-error.js';
import { MODELS } from '../../models/registry.js';
import { Broadcast } from '../../view/broadcast.js';
import { serveView } from '../../view/server.js';
import { loadTables } from '../epidemic/tables.js';
import { UsageError } from '../errors.js';
import { modelNamed } from '../flags/model.js';
import { loadEvidence } from '../input/evidence.js';
import { usesDiagonal } from '../input/graph.js';
import { setUpOne } from '../solve/setup.js';
import { noteUnusedFlags, refuseEdgeFlags } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';
import { emptyNetwork, loadFile, loadSample, loadUai, type Input, type ViewFlags } from './input.js';
import { openBrowser } from './open-browser.js';
import { loadOutbreak } from './outbreak.js';
import { hasInput, relay } from './relay.js';

export async function view(
  spelling: string,
  file: string | undefined,
  flags: ViewFlags,
  terminal: Terminal,
): Promise<void> {
  const name = modelNamed(spelling, flags);
  if (name === 'factors') throw new UsageError('view draws nodes and edges, so it cannot show factors; use watch.');
  const { takesContacts, startingValues } = MODELS[name];
  if (takesContacts && flags.window) {
    throw new UsageError('view keeps all of an epidemic; leave --window out, or use watch.');
  }
  if (takesContacts) refuseEdgeFlags(name, flags);
  const setup = setUpOne('view', name, { ...startingValues?.(flags), ...flags });
  const tables = takesContacts ? await loadTables(flags, terminal) : [];
  if (flags.largestComponent && flags.window) throw new UsageError('--largest-component cannot go with --window.');

  const isPipe = file !== undefined && !flags.largestComponent && (file === '-' || (await isNamedPipe(file)));
  const isUai =
    name === 'pairwise' && !flags.potential && (flags.format === 'uai' || /\.uai(\.gz)?$/i.test(file ?? ''));
  noteUnusedFlags(setup.model, flags, terminal);

  async function loadInput(): Promise<Input> {
    if (takesContacts && !isPipe) return loadOutbreak(file, setup.model, tables, flags, terminal);
    if (file === undefined) return loadSample(flags);
    if (isUai) return loadUai(file, flags, terminal);
    if (isPipe) return emptyNetwork(file === '-' ? 'standard input' : file, flags);
    return loadFile(file, flags, terminal, usesDiagonal(name, flags));
  }

  const input = await loadInput();
  // Nodes that are still to come may have evidence too.
  const described = { ...input, graph: input.graph.nodeCount > 0 && file !== undefined ? input.graph : undefined };
  const { model, evidence } = await loadEvidence(input.model ?? setup.model, flags, described, terminal);
  const broadcast = new Broadcast(input, model, setup.options);
  try {
    // As in the other commands, the evidence of the flags wins over the file's own.
    broadcast.apply(input.events ?? []);
    broadcast.apply([...evidence].map(([id, value]) => ({ type: 'observe', id, evidence: value })));
    broadcast.flush();
  } catch (error) {
    throw new Error(`${input.name}: ${causeOf(error)}`, { cause: error });
  }

  async function followInput(): Promise<void> {
    if (isPipe && !isUai) return relay(file, flags, broadcast, tables, terminal);
    if (file === '-' || (input.recording && file !== undefined) || !(await hasInput(terminal))) return;
    // The generated network only stands in until there is something else to show.
    if (file === undefined) broadcast.replace(emptyNetwork('standard input', flags));
    // With a FILE, the flags describe that, and what comes in edits its graph.
    const editFlags = {
      weighted: flags.weighted,
      countContacts: flags.countContacts,
      directed: input.graph.directed || undefined,
    };
    return relay('-', file === undefined ? flags : editFlags, broadcast, tables, terminal);
  }

  const server = await serveView(broadcast.messages$, flags.port ?? 0);
  try {
    await terminal.print(`${server.url}\n`);
    if (terminal.host.stderr.isTTY) terminal.note('open this address in a browser; Ctrl-C stops the server');
    if (flags.open) openBrowser(server.url, terminal);
    await followInput().then(
      () => broadcast.end(),
      (error: unknown) => {
        // The page keeps what came before a bad row.
        terminal.signal.throwIfAborted();
        terminal.note(messageOf(error));
        broadcast.end(messageOf(error));
      },
    );
    if (!terminal.signal.aborted) await once(terminal.signal, 'abort');
    terminal.signal.throwIfAborted();
  } finally {
    await server.close();
  }
}

/** A file that is missing is left for the reader to report. */
async function isNamedPipe(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  return found !== undefined && !found.isFile() && !found.isDirectory();
}
