import { inSteps, type Job } from '../../../engine/job.js';
import { ABSENT } from '../../../graph/ids.js';
import { sumOthers, tabulate } from '../../common/vectors.js';
import type { Junctions } from './junctions.js';
import { sweepRound } from './sweep.js';

/** Each step keeps this share of the old vector, or a periodic graph would pass its values round for ever. */
const KEPT = 1 / 3;
/** A small part starts cold: that costs little, and clusters that tie within it share alike whatever came before. */
const SMALLEST_WARM_START = 256;
/** A warm start is lifted to this share of its largest entry, so that a rival that has arisen far away grows in time. */
const WARM_FLOOR = 1e-6;
/** A smaller entry may have lost digits to underflow. */
const NEGLIGIBLE = 1e-250;

/** Power iteration on the junctions of one part. A chain of length n passes on λ⁻ⁿ of what enters it. */
export class Iteration {
  /** The estimate of log λ, and a bound that log λ is proved not to exceed. */
  growth = 0;
  ceiling = Infinity;
  /** The largest rise of an entry as a share of itself, or fall as a share of the largest. */
  residual = Infinity;
  /** By port: the message that leaves through it. */
  sent: Float64Array = new Float64Array(0);
  private readonly arriving: Float64Array;
  private readonly onward: Float64Array;

  constructor(readonly junctions: Junctions) {
    this.arriving = new Float64Array(junctions.exits.length);
    this.onward = new Float64Array(junctions.exits.length);
  }

  /** `messages` are those of the last solve, by slot. */
  *start(messages: Float64Array): Job {
    const { exits } = this.junctions;
    let largest = 0;
    const last = yield* tabulate(exits.length, (port) => {
      const message = exits[port] === ABSENT ? 0 : messages[exits[port]];
      largest = Math.max(largest, message);
      return message;
    });
    const isWarm = largest > 0 && exits.length >= SMALLEST_WARM_START;
    this.sent = yield* tabulate(exits.length, (port) => {
      if (exits[port] === ABSENT) return 0;
      return isWarm ? Math.max(WARM_FLOOR, last[port] / largest) : 1;
    });
  }

  /** Only `step` judges the result. */
  *sweep(): Job {
    const { sent } = this;
    const swept = yield* sweepRound(this.junctions, sent, this.growth);
    if (swept === undefined) return;
    this.sent = yield* tabulate(sent.length, (port) => KEPT * sent[port] + (1 - KEPT) * swept[port]);
  }

  *step(): Job {
    const { starts, exits, origins, kinds, branches, lengths } = this.junctions;
    const { sent, arriving, onward } = this;
    const flows = new Float64Array(lengths.length);
    let total = 0;
    yield* inSteps(sent.length, (from, to) => {
      let sum = 0;
      for (let port = from; port < to; port++) {
        arriving[port] = sent[origins[port]];
        flows[kinds[port]] += branches[port] * arriving[port];
        sum += sent[port];
      }
      total += sum;
    });
    this.growth = balancingGrowth(lengths, flows, total);

    const shares = Float64Array.from(lengths, (length, kind) => (kind === 0 ? 0 : Math.exp(-length * this.growth)));
    const extremes = { rise: 0, fall: 0, largest: 0 };
    const send = (from: number, to: number): void => {
      let { rise, fall, largest } = extremes;
      for (let port = starts[from]; port < starts[to]; port++) arriving[port] *= shares[kinds[port]];
      for (let at = from; at < to; at++) sumOthers(arriving, onward, starts[at], starts[at + 1]);
      for (let port = starts[from]; port < starts[to]; port++) {
        if (exits[port] === ABSENT) continue;
        const change = onward[port] - sent[port];
        rise = Math.max(rise, change / (sent[port] + NEGLIGIBLE));
        fall = Math.max(fall, -change);
        largest = Math.max(largest, (sent[port] += (1 - KEPT) * change));
      }
      Object.assign(extremes, { rise, fall, largest });
    };
    yield* inSteps(starts.length - 1, send, 4 * sent.length);
    // Collatz and Wielandt: no eigenvalue exceeds the largest factor by which an entry of a positive vector grows.
    this.ceiling = this.growth + Math.log1p(extremes.rise);
    this.residual = Math.max(extremes.rise, extremes.fall / extremes.largest);
  }
}

/** The log λ at which a step keeps the total. The log of the new total is convex, so Newton's method rises to it. */
function balancingGrowth(lengths: readonly number[], flows: Float64Array, total: number): number {
  for (let growth = 0; ;) {
    let sum = 0;
    let slope = 0;
    for (let kind = 1; kind < lengths.length; kind++) {
      const flow = flows[kind] * Math.exp(-lengths[kind] * growth);
      sum += flow;
      slope += lengths[kind] * flow;
    }
    const next = growth + (Math.log(sum / total) * sum) / slope;
    if (!(next > growth)) return growth;
    growth = next;
  }
}
