// What Redis says of a stream. These are plain commands, so that a user with only the right to read may send them.
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { messageOf, show } from '../../../graph/checks.js';
import { NO_RIGHT } from '../faults.js';
import { NO_ID, type Extent } from './position.js';

const NO_KEY = /no such key/i;

const MARK_PREFIX = 'cavityflow:';
/**
 * A group at this id is never behind, so it holds back no trim and shows no lag. Redis takes higher ones, but Jedis
 * reads an id as signed 64-bit numbers, and would then throw whenever the user's own program lists the groups.
 */
const FAR_AHEAD = `${2n ** 63n - 1n}-0`;

const MISSING: Extent = { length: 0, added: 0, firstId: NO_ID, newestId: NO_ID, lastId: NO_ID, deletedId: NO_ID };

/** A `catch` handler that gives `value` for a reply that matches. */
export function giving<Value>(value: Value, reply: RegExp): (error: unknown) => Value {
  return (error) => {
    if (reply.test(messageOf(error))) return value;
    throw error;
  };
}

function byName(namesAndValues: unknown): Record<string, unknown> {
  const list = namesAndValues as unknown[];
  return Object.fromEntries(list.flatMap((name, at) => (at % 2 === 0 ? [[name, list[at + 1]]] : [])));
}

export async function extentOf(client: Redis, stream: string): Promise<Extent> {
  const reply = await client
    .xinfo('STREAM', stream)
    .catch(giving(undefined, NO_KEY))
    .catch(giving(null, /^WRONGTYPE/));
  if (reply === undefined) return MISSING;
  if (reply === null) {
    throw new Error(`the key ${show(stream)} holds a ${await client.type(stream)}, not a stream; name another`);
  }
  const info = byName(reply);
  if (!('entries-added' in info)) throw new Error('this server cannot show gaps in a stream; use Redis 7.0 or later');
  const idOf = (entry: unknown): string => (entry as [string] | null)?.[0] ?? NO_ID;
  return {
    length: info.length as number,
    added: info['entries-added'] as number,
    firstId: idOf(info['first-entry']),
    newestId: idOf(info['last-entry']),
    lastId: info['last-generated-id'] as string,
    deletedId: info['max-deleted-entry-id'] as string,
  };
}

/**
 * A stream that is deleted and filled again can look just like one that was trimmed. So it is given a mark: an idle
 * consumer group with a name of its own, which lives and dies with the stream. All its readers share one.
 */
export async function addMark(client: Redis, stream: string): Promise<void> {
  await client.xgroup('CREATE', stream, `${MARK_PREFIX}${randomUUID()}`, FAR_AHEAD);
}

export async function marksOf(client: Redis, stream: string): Promise<string[] | undefined> {
  const groups = await client.xinfo('GROUPS', stream).catch(giving([], NO_KEY)).catch(giving(undefined, NO_RIGHT));
  const names = (groups as unknown[] | undefined)?.map((group) => String(byName(group).name));
  return names?.filter((name) => name.startsWith(MARK_PREFIX));
}
