import { withRoom } from '../../graph/typed-arrays.js';
import { stepOf, type EpidemicParams, type State, type Test } from './params.js';
import { historiesOver } from './room.js';

/**
 * The likelihood of a history that a test without error rules out. With 0, messages round a cycle could keep each
 * other's zeros alive after the test was retracted, and tests that cannot all be true would leave no belief at all.
 */
const RULED_OUT = 1e-50;

/**
 * One person's possible histories, and what they weigh before any neighbour is heard.
 *
 * Only the K steps in which the person met someone or was tested tell histories apart. So a history is an `onset` and
 * an `end` with 0 ≤ onset ≤ end ≤ K: they are infectious in those of the K steps from the one up to the other. Onset 0 is
 * a first case, and any other is infection in the step before it. They are listed by onset, and "never" comes last.
 */
export class Histories {
  steps: readonly number[] = [];
  count = 0;
  weights = new Float64Array(0);
  /** 1 for a history that a test rules out. */
  isRuledOut = new Uint8Array(0);

  private start: State = [1, 0, 0];
  private first = 0;
  /** The log of the chance to stay infectious for one step. */
  private logStaying = 0;
  /** For each step, the likelihood of its tests if the person is infectious, and if not. */
  private ifInfectious = new Float64Array(0);
  private ifNot = new Float64Array(0);
  /** For each step, the likelihood of the tests from it on if the person is not infectious. */
  private ifNotFrom = new Float64Array(0);
  /** For each step, the chance to have recovered since the one before, and the chance not to have. */
  private recovering = new Float64Array(0);
  private staying = new Float64Array(0);

  /** `start` is the state at the start of the step `first`. No test may lie before that. */
  weigh(
    meetings: readonly number[],
    tests: readonly Test[],
    start: State,
    first: number,
    params: EpidemicParams,
  ): void {
    this.start = start;
    this.first = first;
    this.logStaying = Math.log1p(-params.recovery);
    this.steps = stepsWith(meetings, tests, params);
    this.makeRoom();
    this.readTests(tests, params);

    const { steps, weights, isRuledOut, ifInfectious, ifNot, ifNotFrom, recovering, staying } = this;
    const { length } = steps;
    for (let at = 1; at < length; at++) {
      recovering[at] = this.recoveryIn(steps[at] - steps[at - 1]);
      staying[at] = this.stayingFor(steps[at] - steps[at - 1]);
    }
    let history = 0;
    let before = 1;
    for (let onset = 0; onset <= length; onset++) {
      const wait = onset < length ? steps[onset] - this.infectiousFrom(onset) : 0;
      recovering[onset] = this.recoveryIn(wait);
      staying[onset] = this.stayingFor(wait);
      let chance = onset === 0 ? start[1] : start[0];
      let likelihood = before;
      for (let end = onset; end <= length; end++, history++) {
        const alreadyRecovered = history === 0 ? start[2] : 0;
        const whole = likelihood * ifNotFrom[end];
        weights[history] =
          ((end < length ? chance * recovering[end] : chance) + alreadyRecovered) * (whole || RULED_OUT);
        isRuledOut[history] = whole === 0 ? 1 : 0;
        if (end === length) continue;
        chance *= staying[end];
        likelihood *= ifInfectious[end];
      }
      if (onset < length) before *= ifNot[onset];
    }
    weights[history] = start[0] * (before || RULED_OUT);
    isRuledOut[history] = before === 0 ? 1 : 0;
  }

  /**
   * From weights over the histories, writes the state at the start of a step. Returns the share of the weight that
   * tests rule out, which is left out unless nothing else is there.
   */
  stateAt(step: number, weights: Float64Array, state: Float64Array): number {
    const { steps, isRuledOut, count } = this;
    let possible = 0;
    let ruledOut = 0;
    for (let history = 0; history < count; history++) {
      if (isRuledOut[history] === 1) ruledOut += weights[history];
      else possible += weights[history];
    }
    if (possible + ruledOut === 0) {
      state.set(this.start);
      return 1;
    }
    const skipsRuledOut = possible > 0;
    let susceptible = skipsRuledOut && isRuledOut[count - 1] === 1 ? 0 : weights[count - 1];
    let infectious = 0;
    let recovered = 0;
    for (let onset = 0, history = 0; onset <= steps.length; onset++) {
      const isInfected = this.infectiousFrom(onset) <= step;
      for (let end = onset; end <= steps.length; end++, history++) {
        const weight = weights[history];
        if (weight === 0 || (skipsRuledOut && isRuledOut[history] === 1)) continue;
        const share = !isInfected || (end < steps.length && steps[end] <= step) ? 0 : this.shareLeft(onset, end, step);
        if (isInfected) recovered += weight * (1 - share);
        else susceptible += weight;
        infectious += weight * share;
      }
    }
    const total = susceptible + infectious + recovered;
    state[0] = susceptible / total;
    state[1] = infectious / total;
    state[2] = recovered / total;
    return ruledOut / (possible + ruledOut);
  }

  /** The share of a history that is still infectious at the start of a step between its infection and its end. */
  private shareLeft(onset: number, end: number, step: number): number {
    const { steps, start } = this;
    const lastSeen = end === onset ? this.infectiousFrom(onset) : steps[end - 1];
    const from = Math.max(step, lastSeen);
    const [left, all] = [from, lastSeen].map((at) => (end < steps.length ? this.recoveryIn(steps[end] - at) : 1));
    // The first history also holds those who had recovered before the start.
    const [infected, immune] = end === 0 ? [start[1], start[2]] : [1, 0];
    return (infected * this.stayingFor(from - lastSeen) * left) / (infected * all + immune);
  }

  private infectiousFrom(onset: number): number {
    return onset === 0 ? this.first : this.steps[onset - 1] + 1;
  }

  private stayingFor(steps: number): number {
    return steps === 0 ? 1 : Math.exp(steps * this.logStaying);
  }

  private recoveryIn(steps: number): number {
    return steps === 0 ? 0 : -Math.expm1(steps * this.logStaying);
  }

  private makeRoom(): void {
    const size = this.steps.length + 1;
    // As a whole number, so that the loops over histories do not index by floats.
    this.count = historiesOver(this.steps.length) | 0;
    this.weights = withRoom(this.weights, this.count);
    this.isRuledOut = withRoom(this.isRuledOut, this.count);
    this.ifInfectious = withRoom(this.ifInfectious, size).fill(1, 0, size);
    this.ifNot = withRoom(this.ifNot, size).fill(1, 0, size);
    this.ifNotFrom = withRoom(this.ifNotFrom, size).fill(1, 0, size);
    this.recovering = withRoom(this.recovering, size);
    this.staying = withRoom(this.staying, size);
  }

  private readTests(tests: readonly Test[], { step, sensitivity, specificity }: EpidemicParams): void {
    const { steps, ifInfectious, ifNot, ifNotFrom } = this;
    for (const { time, result } of tests) {
      const at = steps.indexOf(stepOf(time, step));
      ifInfectious[at] *= result === 'positive' ? sensitivity : 1 - sensitivity;
      ifNot[at] *= result === 'positive' ? 1 - specificity : specificity;
      // Only their ratio matters, and many tests would underflow.
      const larger = Math.max(ifInfectious[at], ifNot[at]) || 1;
      ifInfectious[at] /= larger;
      ifNot[at] /= larger;
    }
    for (let at = steps.length - 1; at >= 0; at--) ifNotFrom[at] = ifNot[at] * ifNotFrom[at + 1];
  }
}

/** The steps in which a person met someone or was tested, in order. */
export function stepsWith(
  meetings: readonly number[],
  tests: readonly Test[],
  { step }: EpidemicParams,
): readonly number[] {
  if (tests.length === 0) return meetings;
  return [...new Set([...meetings, ...tests.map(({ time }) => stepOf(time, step))])].sort((one, other) => one - other);
}
