import { checkNumber, checkRecord, checkSwitch, isRecord, PROBABILITY, show } from '../../graph/checks.js';
import type { EpidemicEvent } from './event-types.js';

/** The probabilities of being susceptible, infectious and recovered. */
export type State = readonly [susceptible: number, infectious: number, recovered: number];

export interface EpidemicOptions {
  /** The length of a step, in the unit of the contacts' times. */
  readonly step: number;
  /** The probability that one contact with an infectious person infects. */
  readonly transmission: number;
  /** The probability that an infectious person recovers in one step. With 0 nobody ever does. */
  readonly recovery: number;
  /** The probability that a person is infectious at the start of the first step. */
  readonly prior: number;
  /** The probability that an infectious person tests positive. Default: 1. */
  readonly sensitivity?: number;
  /** The probability that anyone else tests negative. Default: 1. */
  readonly specificity?: number;
  /** Counts a contact as many times as its weight. */
  readonly weighted?: boolean;
  /** Keeps contacts at least this long, and at most twice as long. Older ones are folded into the starting states. */
  readonly window?: number;
}

export type EpidemicParams = Required<Omit<EpidemicOptions, 'window'>> & Pick<EpidemicOptions, 'window'>;

export interface Test {
  readonly time: number;
  /** `true` is positive. */
  readonly result: 'positive' | 'negative' | boolean;
}

export interface EpidemicTypes {
  params: EpidemicParams;
  /** At the end of the latest step. */
  marginal: State;
  /** Expected numbers of people. */
  summary: { susceptible: number; infectious: number; recovered: number };
  /** The sender's marginal, had the two never met. */
  message: State;
  evidence: readonly Test[];
  event: EpidemicEvent;
}

const NAMES = ['step', 'transmission', 'recovery', 'prior', 'sensitivity', 'specificity', 'weighted', 'window'];

const RESULTS = new Map<unknown, Test['result']>([
  ['positive', 'positive'],
  ['negative', 'negative'],
  [true, 'positive'],
  [false, 'negative'],
]);

export function checkParams(call: string, params: unknown): EpidemicParams {
  const given = checkRecord(call, 'params', params, NAMES);
  const probability = (name: string, usual?: number): number =>
    checkNumber(call, name, given[name] ?? usual, PROBABILITY);
  const step = checkNumber(call, 'step', given.step, { above: 0 });
  return {
    step,
    transmission: probability('transmission'),
    recovery: probability('recovery'),
    prior: probability('prior'),
    sensitivity: probability('sensitivity', 1),
    specificity: probability('specificity', 1),
    weighted: checkSwitch(call, 'weighted', given.weighted),
    ...(given.window !== undefined && { window: checkNumber(call, 'window', given.window, { min: step }) }),
  };
}

export function stepOf(time: number, step: number): number {
  // Adding 0 turns −0 into 0.
  return Math.floor(time / step) + 0;
}

export function checkTime(call: string, name: string, value: unknown, step: number): number {
  const time = checkNumber(call, name, value);
  if (Number.isSafeInteger(2 * stepOf(time, step))) return time;
  throw new RangeError(`${call}: ${name} is ${time}, which is too many steps of ${step} to count; give a longer step.`);
}

export function checkTests(call: string, evidence: unknown, { step }: EpidemicParams): readonly Test[] {
  const example = '[{ time: 86400, result: "positive" }]';
  if (!Array.isArray(evidence)) {
    throw new TypeError(`${call}: evidence is ${show(evidence)}; give a list of tests, such as ${example}.`);
  }
  return Array.from(evidence, (test: unknown, at) => {
    const name = `evidence[${at}]`;
    if (!isRecord(test)) throw new TypeError(`${call}: ${name} is ${show(test)}; give a test, as in ${example}.`);
    const result = RESULTS.get(test.result);
    if (result === undefined) {
      throw new RangeError(`${call}: ${name}.result is ${show(test.result)}; give "positive" or "negative".`);
    }
    return { time: checkTime(call, `${name}.time`, test.time, step), result };
  });
}
