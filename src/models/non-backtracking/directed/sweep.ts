import { inSteps, type Job } from '../../../engine/job.js';
import { ABSENT } from '../../../graph/ids.js';
import { sumOthers } from '../../common/vectors.js';
import type { Junctions } from './junctions.js';

/**
 * A better guess at the messages where cycles are long and run one way. A step of power iteration moves values by one
 * junction, but a sweep from upstream takes them all the way round.
 *
 * An error in `growth`, the estimate of log λ, compounds on the way. So each message carries the mean distance that it
 * has come, and all are corrected at the end by the rate that makes what came round equal to what set out.
 * Gives undefined if the numbers leave their range.
 */
export function* sweepRound(junctions: Junctions, sent: Float64Array, growth: number): Job<Float64Array | undefined> {
  const { starts, exits, origins, kinds, lengths } = junctions;
  const [swept, distances, arriving, moments] = Array.from({ length: 4 }, () => new Float64Array(sent.length));
  const goingRound: number[] = [];
  const send = (from: number, to: number): void => {
    for (let junction = from; junction < to; junction++) {
      const [first, end] = [starts[junction], starts[junction + 1]];
      for (let port = first; port < end; port++) {
        if (kinds[port] === 0) continue;
        const [origin, length] = [origins[port], lengths[kinds[port]]];
        if (origin >= first) goingRound.push(origin);
        arriving[port] = (origin < first ? swept : sent)[origin] * Math.exp(-length * growth);
        moments[port] = arriving[port] * (length + distances[origin]);
      }
      sumOthers(arriving, swept, first, end);
      sumOthers(moments, distances, first, end);
      for (let port = first; port < end; port++) distances[port] /= swept[port] || 1;
    }
  };
  yield* inSteps(starts.length - 1, send, 16 * sent.length);

  let [before, after, moment] = [0, 0, 0];
  for (const port of goingRound) {
    before += sent[port];
    after += swept[port];
    moment += swept[port] * distances[port];
  }
  const excess = (Math.log(after / before) * after) / moment;
  let total = 0;
  const correct = (from: number, to: number): void => {
    for (let port = from; port < to; port++) {
      total += swept[port] = exits[port] === ABSENT ? 0 : swept[port] * Math.exp(-excess * distances[port]);
    }
  };
  yield* inSteps(sent.length, correct, 4 * sent.length);
  return total > 0 && total < Infinity ? swept : undefined;
}
