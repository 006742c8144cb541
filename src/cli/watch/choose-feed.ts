import { flagFor, UsageError } from '../errors.js';
import type { StreamFlags } from '../flags/redis.js';
import type { Terminal } from '../terminal.js';
import { openFileFeed } from './file-feed.js';
import type { WatchFlags } from './flags.js';
import { watch } from './watch.js';

const STREAM_FLAGS = ['stream', 'publish', 'deadLetters', 'stopAtEnd'] as const;
const FILE_FLAGS = ['format', 'header', 'delimiter', 'encoding', 'append'] as const;

/** The `watch` command, on a Redis Stream if the flags name one and otherwise on FILE. */
export async function watchStreamOrFile(
  model: string,
  file: string | undefined,
  flags: WatchFlags & StreamFlags,
  terminal: Terminal,
): Promise<void> {
  if (/^rediss?:/i.test(file ?? '')) {
    throw new UsageError('a Redis URL goes with --from, as in --from URL --stream KEY.');
  }
  const isStream = flags.from !== undefined;
  const misplaced = (isStream ? FILE_FLAGS : STREAM_FLAGS).find((name) => flags[name] !== undefined);
  if (misplaced) {
    throw new UsageError(`${flagFor(misplaced)} ${isStream ? 'cannot go with --from' : 'needs --from URL'}.`);
  }
  if (isStream && file !== undefined) throw new UsageError('--from takes the place of FILE; give one of them.');
  if (isStream) return (await import('./redis-feed.js')).watchStream(model, flags, terminal);
  return watch(model, (position, built) => openFileFeed(file, built, flags, terminal, position), flags, terminal);
}
