import { inSteps, untilDone, type Job } from '../../engine/job.js';
import type { Random } from '../../models/common/random.js';
import { maskOf, type Groups, type Network } from '../network.js';
import type { Outbreak } from './bonds.js';
import { Ranking } from './ranking.js';

const UNSEEN = 0;
const CLOSED = 2 ** 31 - 1;

/** Occupies arcs at random, and finds what the largest strongly connected cluster reaches, by Tarjan's search. */
export class Arcs {
  /** By place in `leaving.rows`: the arc's target, or −1 if it is not occupied. */
  private readonly heads: Int32Array;
  /** By node: when the search found it, and the earliest open node that it is known to reach. */
  private readonly found: Int32Array;
  private readonly earliest: Int32Array;
  private readonly nextArc: Int32Array;
  private readonly trail: number[] = [];
  private readonly unclosed: number[] = [];
  private clock = 0;

  constructor(
    private readonly network: Network,
    private readonly leaving: Groups,
    private readonly chances: Float64Array,
    private readonly random: Random,
  ) {
    this.heads = new Int32Array(network.sources.length);
    [this.found, this.earliest, this.nextArc] = [0, 0, 0].map(() => new Int32Array(network.ids.length));
  }

  /** Adds 1 to the count of each node that is reached. */
  *draw(counts: Float64Array): Job<Outbreak> {
    const ranking = new Ranking(this.random);
    yield* inSteps(this.heads.length, (from, to) => this.occupy(from, to));
    this.found.fill(UNSEEN);
    this.clock = 0;
    let seed = 0;
    yield* untilDone(() => {
      if (this.trail.length > 0) this.searchOn(ranking);
      else if (seed === counts.length) return 0;
      else if (this.found[seed++] === UNSEEN) this.enter(seed - 1);
      return 1;
    });
    if (ranking.winner < 0) return [0, 0];
    const reached = yield* this.spreadFrom(ranking.winner, counts);
    return [reached, (reached * Math.max(1, ranking.second)) / ranking.largest];
  }

  private occupy(from: number, to: number): void {
    const { heads, chances, random } = this;
    const mask = maskOf(chances);
    for (let at = from; at < to; at++) {
      const arc = this.leaving.rows[at];
      heads[at] = random.next() < chances[arc & mask] ? this.network.targets[arc] : -1;
    }
  }

  private enter(node: number): void {
    this.found[node] = this.earliest[node] = ++this.clock;
    this.nextArc[node] = this.leaving.first[node];
    this.trail.push(node);
    this.unclosed.push(node);
  }

  /** Follows one arc, or leaves a node that has no more. */
  private searchOn(ranking: Ranking): void {
    const { found, earliest, trail, unclosed } = this;
    const node = trail[trail.length - 1];
    if (this.nextArc[node] < this.leaving.first[node + 1]) {
      const head = this.heads[this.nextArc[node]++];
      if (head < 0) return;
      if (found[head] === UNSEEN) this.enter(head);
      else earliest[node] = Math.min(earliest[node], found[head]);
      return;
    }
    trail.pop();
    if (earliest[node] < found[node]) {
      const parent = trail[trail.length - 1];
      earliest[parent] = Math.min(earliest[parent], earliest[node]);
      return;
    }
    const before = unclosed.length;
    while (found[node] !== CLOSED) found[unclosed.pop() as number] = CLOSED;
    // A lone node lies on no cycle, and so sustains nothing.
    if (before - unclosed.length > 1) ranking.offer(node, before - unclosed.length);
  }

  private *spreadFrom(origin: number, counts: Float64Array): Job<number> {
    const { found, heads, trail } = this;
    const { first } = this.leaving;
    let reached = 0;
    const reach = (node: number): void => {
      found[node] = UNSEEN;
      counts[node]++;
      reached++;
      trail.push(node);
    };
    reach(origin);
    yield* untilDone(() => {
      const node = trail.pop();
      if (node === undefined) return 0;
      for (let at = first[node]; at < first[node + 1]; at++) {
        if (heads[at] >= 0 && found[heads[at]] === CLOSED) reach(heads[at]);
      }
      return 1 + first[node + 1] - first[node];
    });
    return reached;
  }
}
