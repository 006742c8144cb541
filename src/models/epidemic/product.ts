// The product of all that one person hears, over their histories.
//
// An infection needs at least one neighbour to have caused it. The paper writes that as the difference of two products,
// which loses every digit when the risk is small. Here each history carries two sums instead, `waiting` while no
// neighbour so far has infected, and `done` once one has:
//
//   waiting′ = waiting · spared
//   done′    = done · (spared + infected) + waiting · infected
//
// A history's weight is its last `done`. The message to a neighbour is the derivative of the total weight by what that
// neighbour said, so one pass backwards gives every message, with no subtraction and no division.
import { withRoom } from '../../graph/typed-arrays.js';
import type { Histories } from './histories.js';
import type { Link } from './link.js';

/** No message is worth more than 1, so products only shrink. After so many they are scaled up again. */
const LINKS_PER_RESCALING = 4;
const SMALL = 1e-30;

export class Product {
  /** The message that `leaveOut` has composed. */
  message = new Float64Array(0);

  private steps: readonly number[] = [];
  private count = 0;
  private linkCount = 0;
  /** The two sums, for each history: before each link, and after the last. */
  private waiting = new Float64Array(0);
  private done = new Float64Array(0);
  /** What a unit of either sum comes to after the links that were left out so far. */
  private waitingWorth = new Float64Array(0);
  private doneWorth = new Float64Array(0);
  /** Each link's tables over spans, end to end, and its worth for "never". */
  private spared = new Float64Array(0);
  private infected = new Float64Array(0);
  private never = new Float64Array(0);
  private tablesEnd = 0;
  /** For each link, and each of the person's steps and one more: how many of its meetings come before. */
  private meetingsBefore = new Int32Array(0);
  /** One link's weights over spans, on the way back. */
  private ifSpared = new Float64Array(0);
  private ifInfected = new Float64Array(0);
  private apart = new Float64Array(0);

  /** The weight of each history, once all links are taken in. */
  get weights(): Float64Array {
    return this.done.subarray(this.linkCount * this.count);
  }

  begin({ steps, count, weights }: Histories, degree: number): void {
    this.steps = steps;
    this.count = count;
    this.linkCount = this.tablesEnd = 0;
    const waiting = (this.waiting = withRoom(this.waiting, (degree + 1) * count));
    const done = (this.done = withRoom(this.done, (degree + 1) * count));
    this.never = withRoom(this.never, degree);
    this.meetingsBefore = withRoom(this.meetingsBefore, degree * (steps.length + 1));
    for (let history = 0; history < count; history++) {
      const needsNobody = history <= steps.length || history === count - 1;
      waiting[history] = needsNobody ? 0 : weights[history];
      done[history] = needsNobody ? weights[history] : 0;
    }
  }

  takeIn(link: Link, isUpward: boolean): void {
    const { side } = link;
    const { waiting, done, count, meetingsBefore, tablesEnd: table } = this;
    const last = this.steps.length;
    const index = this.linkCount++;
    this.tablesEnd += side * side;
    const spared = (this.spared = withRoom(this.spared, this.tablesEnd));
    const infected = (this.infected = withRoom(this.infected, this.tablesEnd));
    this.message = withRoom(this.message, side * side);
    this.never[index] = link.receive(isUpward, spared, infected, table, this.message);
    const before = this.alignWith(link, index);

    let at = index * count;
    for (let onset = 0; onset <= last; onset++) {
      const meetings = meetingsBefore[before + onset];
      const row = table + meetings * side;
      if (onset > 0 && meetings > meetingsBefore[before + onset - 1]) {
        for (let end = before + onset; end <= before + last; end++, at++) {
          const span = row + meetingsBefore[end];
          const stillWaiting = waiting[at];
          waiting[at + count] = stillWaiting * spared[span];
          done[at + count] = done[at] * (spared[span] + infected[span]) + stillWaiting * infected[span];
        }
      } else {
        // They did not meet in the step of this infection.
        for (let end = before + onset; end <= before + last; end++, at++) {
          const worth = spared[row + meetingsBefore[end]];
          waiting[at + count] = waiting[at] * worth;
          done[at + count] = done[at] * worth;
        }
      }
    }
    waiting[at + count] = 0;
    done[at + count] = done[at] * this.never[index];
    if (this.linkCount % LINKS_PER_RESCALING === 0) rescale(waiting, done, this.linkCount * count, count);
  }

  /** Prepares for `leaveOut`, which must get the links from the last to the first. */
  turnBack(): void {
    const { count } = this;
    this.waitingWorth = withRoom(this.waitingWorth, count).fill(0, 0, count);
    this.doneWorth = withRoom(this.doneWorth, count).fill(1, 0, count);
  }

  /** The weight of each history without the link that is next to be left out. */
  weightsApart(): Float64Array {
    const { count, waiting, done, waitingWorth, doneWorth } = this;
    const apart = (this.apart = withRoom(this.apart, count));
    for (let history = 0, at = (this.linkCount - 1) * count; history < count; history++, at++) {
      apart[history] = waitingWorth[history] * waiting[at] + doneWorth[history] * done[at];
    }
    return apart;
  }

  /** Composes the message along this link from all the others. */
  leaveOut(link: Link): void {
    const { side } = link;
    const { waiting, done, waitingWorth, doneWorth, spared, infected, count, meetingsBefore } = this;
    const last = this.steps.length;
    const index = --this.linkCount;
    const table = (this.tablesEnd -= side * side);
    const before = index * (last + 1);
    const ifSpared = (this.ifSpared = withRoom(this.ifSpared, side * side));
    const ifInfected = (this.ifInfected = withRoom(this.ifInfected, side * side));
    for (let span = 0; span < side * side; span++) ifSpared[span] = ifInfected[span] = 0;

    const first = index * count;
    let history = 0;
    for (let onset = 0; onset <= last; onset++) {
      const meetings = meetingsBefore[before + onset];
      const row = meetings * side;
      if (onset > 0 && meetings > meetingsBefore[before + onset - 1]) {
        for (let end = before + onset; end <= before + last; end++, history++) {
          const span = row + meetingsBefore[end];
          const perWaiting = waitingWorth[history];
          const perDone = doneWorth[history];
          ifSpared[span] += perWaiting * waiting[first + history] + perDone * done[first + history];
          ifInfected[span] += perDone * (waiting[first + history] + done[first + history]);
          waitingWorth[history] = perWaiting * spared[table + span] + perDone * infected[table + span];
          doneWorth[history] = perDone * (spared[table + span] + infected[table + span]);
        }
      } else {
        for (let end = before + onset; end <= before + last; end++, history++) {
          const span = row + meetingsBefore[end];
          const perWaiting = waitingWorth[history];
          const perDone = doneWorth[history];
          ifSpared[span] += perWaiting * waiting[first + history] + perDone * done[first + history];
          waitingWorth[history] = perWaiting * spared[table + span];
          doneWorth[history] = perDone * spared[table + span];
        }
      }
    }
    link.compose(ifSpared, ifInfected, doneWorth[history] * done[first + history], this.message);
    doneWorth[history] *= this.never[index];
    if (index > 0 && index % LINKS_PER_RESCALING === 0) rescale(waitingWorth, doneWorth, 0, count);
  }

  /** Fills the link's part of `meetingsBefore`, and returns where that begins. */
  private alignWith({ steps: meetings }: Link, index: number): number {
    const { steps, meetingsBefore } = this;
    const first = index * (steps.length + 1);
    let passed = 0;
    for (let at = 0; at < steps.length; at++) {
      meetingsBefore[first + at] = passed;
      if (passed < meetings.length && meetings[passed] === steps[at]) passed++;
    }
    meetingsBefore[first + steps.length] = passed;
    return first;
  }
}

function rescale(one: Float64Array, other: Float64Array, first: number, count: number): void {
  let largest = 0;
  for (let at = first + count - 1; at >= first; at--) {
    largest = Math.max(largest, one[at], other[at]);
    if (largest > SMALL) return;
  }
  for (let at = first; largest > 0 && at < first + count; at++) {
    one[at] /= largest;
    other[at] /= largest;
  }
}
