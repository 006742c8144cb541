// What a run keeps in Redis beside BullMQ's own keys. All of it expires unless the run's owner keeps renewing it.
import { deserialize, serialize } from 'node:v8';
import type { Redis } from 'ioredis';
import type { Reply } from '../../jobs/job-thread.js';
import type { Job } from '../../jobs/job.js';
import type { Shipment } from '../../jobs/shipment.js';

export const PREFIX = 'cavityflow';
export const QUEUE = 'jobs';
/** Milliseconds between the looks that a run's owner and its workers each take at the other. */
export const BEAT = 1000;
/**
 * Add a number when a ticket, a shipment or a reply changes its form. A ticket has the lowest that describes it, so an
 * older worker does what it can, and refuses a directed graph, which it would take for an undirected one.
 */
export const PROTOCOLS = { undirected: 1, directed: 2 };

/** The data of a BullMQ job. */
export interface Ticket {
  readonly protocol: number;
  readonly run: string;
  /** The key of the shipment. */
  readonly graph: string;
  readonly index: number;
  readonly job: Job;
}

export type Run = Pick<Ticket, 'run' | 'graph'>;

const LEASE_SECONDS = 60;
/** Small enough that no one command holds up the server, or outlasts a slow link's patience. */
const CHUNK_BYTES = 4 * 2 ** 20;
const REPLIES_PER_READ = 4;

/** A hash of numbered chunks, the set of runs that use it, and this run's stream of replies. */
function keysOf({ run, graph }: Run): [chunks: string, users: string, replies: string] {
  return [`${PREFIX}:graph:${graph}`, `${PREFIX}:graph:${graph}:runs`, `${PREFIX}:run:${run}`];
}

/** The empty stream of replies is also the sign that the run is still wanted. */
const OPEN = `
redis.call('SADD', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[3]) == 0 then redis.call('XADD', KEYS[3], 'MAXLEN', 0, '*', 'open', 1) end
for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ARGV[2]) end`;

const PUT_CHUNK = `
redis.call('HSET', KEYS[1], ARGV[2], ARGV[3])
for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ARGV[1]) end`;

const RENEW = `
local renewed = 0
for _, key in ipairs(KEYS) do renewed = renewed + redis.call('EXPIRE', key, ARGV[1]) end
return renewed`;

const CLOSE = `
redis.call('DEL', KEYS[3])
redis.call('SREM', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[2]) == 0 then redis.call('DEL', KEYS[1]) end`;

/** Opens the run, and uploads what the server lacks of its graph: another run may have sent it, or a restart lost part. */
export async function openRun(client: Redis, run: Run, { bytes }: Shipment): Promise<void> {
  const keys = keysOf(run);
  await client.eval(OPEN, 3, ...keys, run.run, LEASE_SECONDS);
  const held = new Set(await client.hkeys(keys[0]));
  const chunks = Math.ceil(bytes.length / CHUNK_BYTES);
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let chunk = 0; chunk < chunks; chunk++) {
    if (held.has(String(chunk))) continue;
    const part = whole.subarray(chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES);
    await client.eval(PUT_CHUNK, 3, ...keys, LEASE_SECONDS, chunk, part);
  }
  await client.eval(PUT_CHUNK, 3, ...keys, LEASE_SECONDS, 'chunks', chunks);
}

/** False if the server has lost part of the run. */
export async function renewRun(client: Redis, run: Run): Promise<boolean> {
  return (await client.eval(RENEW, 3, ...keysOf(run), LEASE_SECONDS)) === 3;
}

/** Changes nothing, but is refused by a server that takes no writes, where no worker can make progress either. */
export async function checkWritable(client: Redis): Promise<void> {
  await client.set(`${PREFIX}:absent`, '', 'XX');
}

/** The last run to use a graph deletes it. */
export async function closeRun(client: Redis, run: Run): Promise<void> {
  await client.eval(CLOSE, 3, ...keysOf(run), run.run);
}

export async function isWanted(client: Redis, run: Run): Promise<boolean> {
  return (await client.exists(keysOf(run)[2])) === 1;
}

/** Undefined if the graph is gone. */
export async function fetchShipment(client: Redis, run: Run): Promise<Shipment | undefined> {
  const [key] = keysOf(run);
  const count = Number(await client.hget(key, 'chunks'));
  const chunks: Buffer[] = [];
  while (chunks.length < count) {
    const chunk = await client.hgetBuffer(key, String(chunks.length));
    if (chunk === null) return undefined;
    chunks.push(chunk);
  }
  return count === 0 ? undefined : { key: run.graph, bytes: Buffer.concat(chunks) };
}

/** JSON would lose the infinities that a summary may hold, and be slow on marginals. */
export async function sendReply(client: Redis, ticket: Ticket, reply: Reply): Promise<void> {
  await client.xadd(keysOf(ticket)[2], 'NOMKSTREAM', '*', ticket.index, serialize(reply));
}

/** Waits up to `patience` milliseconds for replies, and takes them off the server. A job may reply more than once. */
export async function takeReplies(client: Redis, run: Run, patience: number): Promise<[index: number, Reply][]> {
  const key = keysOf(run)[2];
  const streams = await client.xreadBuffer('COUNT', REPLIES_PER_READ, 'BLOCK', patience, 'STREAMS', key, 0);
  const entries = streams?.[0][1] ?? [];
  if (entries.length > 0) await client.xdel(key, ...entries.map(([id]) => id));
  return entries.map(([, [index, reply]]) => [Number(String(index)), deserialize(reply) as Reply]);
}
