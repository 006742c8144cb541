import { messageOf, show } from '../../../graph/checks.js';
import type { Connection } from '../connection.js';
import { NO_RIGHT } from '../faults.js';
import { isBefore, type Entry } from './position.js';

export interface Letter {
  readonly id: string;
  readonly reason: string;
  readonly fields: readonly string[];
}

/**
 * A letter takes its entry's id, so a replay finds it at once and does not add it twice. One that comes out of order
 * goes at the end instead, which is why the search looks a little further on.
 */
const POST = `
for _, reach in ipairs({ 1, 2000 }) do
  for _, letter in ipairs(redis.call('XRANGE', KEYS[1], ARGV[1], '+', 'COUNT', reach)) do
    if letter[2][2] == ARGV[1] then return end
  end
end
local fields = { 'id', ARGV[1], 'reason', ARGV[2], 'fields', ARGV[3] }
if not redis.pcall('XADD', KEYS[1], ARGV[1], unpack(fields)).err then return end
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
if last and not redis.pcall('XADD', KEYS[1], last[1]:match('%d+') .. '-*', unpack(fields)).err then return end
redis.call('XADD', KEYS[1], '*', unpack(fields))`;

/** The stream of entries that were refused, each with its reason. */
export class DeadLetters {
  private readonly waiting: Set<Letter>;
  private count = 0;

  constructor(
    private readonly connection: Connection,
    private readonly stream: string,
    unsent: readonly Letter[],
    private readonly note: (text: string) => void,
  ) {
    this.waiting = new Set(unsent);
  }

  /** A checkpoint keeps these, so that it never gets ahead of a letter. */
  get unsent(): Letter[] {
    return [...this.waiting];
  }

  add({ position: { id }, fields }: Entry, reason: string): void {
    this.waiting.add({ id, reason, fields });
    // The first, the tenth, the hundredth: an endless feed has no end at which to give the total.
    if (!Number.isInteger(Math.log10(++this.count))) return;
    const total = this.count > 1 ? ` (${this.count} so far)` : '';
    this.note(`entry ${id} goes to ${show(this.stream)}${total}: ${reason}`);
  }

  async send(): Promise<void> {
    const letters = this.unsent.sort((one, other) => (isBefore(one.id, other.id) ? -1 : 1));
    if (letters.length === 0) return;
    await this.connection.call((client) =>
      Promise.all(
        letters.map(({ id, reason, fields }) => client.eval(POST, 1, this.stream, id, reason, JSON.stringify(fields))),
      ).catch((error: unknown) => {
        if (!NO_RIGHT.test(messageOf(error))) throw error;
        const remedy = `let this user run scripts that write to ${show(this.stream)}, or delete the entry`;
        throw new Error(`entry ${letters[0].id} is refused, and cannot be set aside (${messageOf(error)}); ${remedy}`);
      }),
    );
    for (const letter of letters) this.waiting.delete(letter);
  }
}
