// Rows that reach the page while it is open.
import { once } from 'node:events';
import type { EventRow } from '../../io/index.js';
import { descriptorOf } from '../../models/registry.js';
import type { Broadcast } from '../../view/broadcast.js';
import { contactHost } from '../epidemic/following.js';
import { openRowsFor } from '../input/rows.js';
import type { Terminal } from '../terminal.js';
import { Timeline } from '../watch/timeline.js';
import { rowOptions, type ViewFlags } from './input.js';

/** Waits until standard input has something to read or has ended. A keyboard is read only when `-` asks for it. */
export async function hasInput({ host: { stdin }, signal }: Terminal): Promise<boolean> {
  if (stdin.isTTY) return false;
  try {
    await Promise.race([once(stdin, 'readable', { signal }), once(stdin, 'end', { signal })]);
  } finally {
    // A pipe that stays silent must not keep the process alive.
    if (signal.aborted) stdin.destroy();
  }
  return stdin.readableLength > 0;
}

/** Passes on the rows of a pipe as they arrive. */
export async function relay(
  file: string,
  flags: ViewFlags,
  broadcast: Broadcast,
  planned: readonly EventRow[],
  terminal: Terminal,
): Promise<void> {
  const stream = await openRowsFor(broadcast.model, file, flags, terminal, {
    onProgress: undefined,
    ...rowOptions(flags),
  });
  if (stream.labels.size > 0) broadcast.label(stream.labels);
  const host = {
    name: stream.name,
    graph: broadcast.graph,
    apply: broadcast.apply.bind(broadcast),
    note: terminal.note.bind(terminal),
  };
  const ofContacts = descriptorOf(broadcast.model).takesContacts && contactHost(broadcast);
  const timeline = new Timeline(flags, { ...host, ...ofContacts });
  timeline.plan(planned);
  for await (const batch of stream.batches) {
    for (const row of batch) {
      timeline.push(row);
      timeline.advance(false);
    }
    broadcast.flush(timeline.time);
    await terminal.breathe();
  }
  timeline.advance(true);
  broadcast.flush(timeline.time);
  timeline.finish();
}
