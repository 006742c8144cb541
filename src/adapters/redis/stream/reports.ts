import { show } from '../../../graph/checks.js';
import type { Connection } from '../connection.js';
import type { Position } from './position.js';
import { look } from './reader.js';

/** Plain JSON for a checkpoint. */
export interface ReportsState {
  /** The last report: the count of its position, its number among those at that position, and its time. */
  last?: { readonly count: number; readonly number: number; readonly time: number | null };
  readonly unsent: [id: string, position: string, json: string][];
}

/** Redis refuses an id that is not above the stream's last. Here that means that the report is there already. */
const PUBLISH = `
local reply = redis.pcall('XADD', KEYS[1], ARGV[1], 'position', ARGV[2], 'report', ARGV[3])
if reply.err and not reply.err:find('equal or smaller') then return reply end`;

/** The output stream. A report's id follows from its place in the input, so a replay adds none twice. */
export class Reports {
  constructor(
    private readonly connection: Connection,
    private readonly stream: string,
    readonly state: ReportsState = { unsent: [] },
  ) {}

  /** Throws if the stream's ids would shut out reports on an input of `added` entries. Gives the count it has reached. */
  async check(added: number): Promise<number> {
    const { lastId } = (await look(this.connection, this.stream)).extent;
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
    const { unsent } = this.state;
    for (; unsent.length > 0; unsent.shift()) {
      await this.connection.call((client) => client.eval(PUBLISH, 1, this.stream, ...unsent[0]));
    }
  }
}
