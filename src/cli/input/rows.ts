import type { Model } from '../../engine/model.js';
import type { RowStream, StreamOptions } from '../../io/index.js';
import { locate } from '../../io/node-source.js';
import { checkReadOptions } from '../../io/options.js';
import { openStream } from '../../io/stream/open-stream.js';
import { descriptorOf } from '../../models/registry.js';
import type { InputFlags } from '../flags/input.js';
import type { Terminal } from '../terminal.js';
import { sourceFor } from './source.js';

/** FILE as a stream of the rows that this model takes. */
export async function openRowsFor(
  model: Model,
  file: string | undefined,
  flags: InputFlags,
  terminal: Terminal,
  options: StreamOptions = {},
): Promise<RowStream> {
  const [source, general] = sourceFor(file, flags, terminal);
  const asContacts = descriptorOf(model).takesContacts && { timed: true, contacts: true };
  const settings = checkReadOptions('readStream', { ...general, ...options, ...asContacts });
  return openStream(await locate(source, general.name), settings, model.adopt !== undefined);
}
