import { show } from '../../../graph/checks.js';
import type { Connection } from '../connection.js';
import { extentOf } from './inspect.js';
import { NO_ID, type Position } from './position.js';

type Report = [id: string, position: string, json: string];

/** Plain JSON for a checkpoint. */
export interface ReportsState {
  /** The last report: the count of its position, its number among those at that position, and its time. */
  last?: { readonly count: number; readonly number: number; readonly time: number | null };
  readonly unsent: Report[];
}

/**
 * Adds a report and gives 1, or gives 0 if the stream has not reached the one before, ARGV[4]. Redis refuses an id that
 * is not above the stream's last. Here that means that the report is there already.
 */
const PUBLISH = `
local info = redis.pcall('XINFO', 'STREAM', KEYS[1])
for at = 1, #info, 2 do
  if info[at] == 'last-generated-id' then
    local count, number = info[at + 1]:match('(%d+)-(%d+)')
    local wantedCount, wantedNumber = ARGV[4]:match('(%d+)-(%d+)')
    if count - wantedCount < 0 or (count == wantedCount and number - wantedNumber < 0) then return 0 end
  end
end
local reply = redis.pcall('XADD', KEYS[1], ARGV[1], 'position', ARGV[2], 'report', ARGV[3])
if reply.err and not reply.err:find('equal or smaller') then return reply end
return 1`;

/** A replica that is promoted may lack the last writes, so this many reports are kept to be added again. */
const KEPT_REPORTS = 100;

/** The output stream. A report's id follows from its place in the input, so a replay adds none twice. */
export class Reports {
  private readonly sent: Report[] = [];
  private lastForgotten = NO_ID;

  constructor(
    private readonly connection: Connection,
    private readonly stream: string,
    readonly state: ReportsState = { unsent: [] },
  ) {}

  /** Throws if the stream's ids would shut out reports on an input of `added` entries. Gives the count it has reached. */
  async check(added: number): Promise<number> {
    const { lastId } = await this.connection.call((client) => extentOf(client, this.stream));
    if (parseInt(lastId) <= added) return parseInt(lastId);
    throw new Error(
      `the stream ${show(this.stream)} holds entries that are not reports on this input (its last id is ${lastId}); ` +
        'delete it, or publish to another.',
    );
  }

  /** A second report on the same position and time would say nothing new, and is left out. */
  add({ id, count }: Position, time: number | null, json: string): void {
    const { last, unsent } = this.state;
    if (count === 0 || (last?.count === count && last.time === time)) return;
    const number = last?.count === count ? last.number + 1 : 0;
    this.state.last = { count, number, time };
    unsent.push([`${count}-${number}`, id, json]);
  }

  async send(): Promise<void> {
    const { connection, stream, sent } = this;
    const { unsent } = this.state;
    while (unsent.length > 0) {
      const previous = sent.at(-1)?.[0] ?? this.lastForgotten;
      if (await connection.call((client) => client.eval(PUBLISH, 1, stream, ...unsent[0], previous))) {
        sent.push(unsent.shift() as Report);
        if (sent.length > KEPT_REPORTS) this.lastForgotten = (sent.shift() as Report)[0];
      } else if (sent.length > 0) {
        // The server has lost the one before, which must go first.
        unsent.unshift(sent.pop() as Report);
      } else {
        throw new Error(
          `the server has lost over ${KEPT_REPORTS} reports from ${show(stream)}, too many to add again.`,
        );
      }
    }
  }
}
