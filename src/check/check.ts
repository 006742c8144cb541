import type { ModelTypes } from '../engine/model.js';
import { checkNumber, checkRecord, isRecord, show } from '../graph/checks.js';
import { checkSignal } from '../live/argument-checks.js';
import { Inference } from '../live/inference.js';
import { CALL } from './estimate.js';
import { CHECKED_MODELS, examine, quickBudget, type Subject } from './examine.js';
import { inSlices } from './slices.js';
import { subjectOfInference, subjectOfSolution } from './subject.js';
import type { Check, CheckOptions, Solution } from './types.js';

/** How many rounds to wait for a moment at which no edit is pending. */
const MOST_ROUNDS = 10;

/**
 * Estimates what a result says without passing messages, and tells whether the two agree.
 *
 * An inference is checked as it stands once it has settled. It may be edited, or disposed of, while the check runs.
 */
export async function check<Types extends ModelTypes>(
  result: Inference<Types> | Solution<Types>,
  options: CheckOptions = {},
): Promise<Check<Types>> {
  checkRecord(CALL, 'options', options, ['effort', 'seed', 'timeSlice', 'signal']);
  const { effort = 1, seed = 0, timeSlice = 8, signal } = options;
  checkNumber(CALL, 'effort', effort, { above: 0 });
  checkNumber(CALL, 'seed', seed, { integer: true });
  if (timeSlice !== Infinity) checkNumber(CALL, 'timeSlice', timeSlice, { above: 0 });
  checkSignal(CALL, signal);
  signal?.throwIfAborted();
  if (!isRecord(result)) throw new TypeError(`${CALL}: the result is ${show(result)}; give what infer returned.`);

  const read = (): Subject =>
    result instanceof Inference ? subjectOfInference(result as never) : subjectOfSolution(result);
  let subject = read();
  refuseUnchecked(subject);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (!(result instanceof Inference) || subject.status.state !== 'running') break;
    await unlessAborted(result.settled(), signal);
    subject = read();
  }
  const work = examine(subject, effort * quickBudget(subject.graph), seed);
  const examination = 'check' in work ? work : (await inSlices(work, { timeSlice, signal })).result;
  return examination.check as Check<Types>;
}

function refuseUnchecked({ model }: Subject): void {
  if (CHECKED_MODELS.includes(model.name) && !model.isUserDefined) return;
  const name = model.isUserDefined ? 'a model of your own' : model.name;
  throw new TypeError(`${CALL}: there is no check for ${name}; give a result of ${CHECKED_MODELS.join(', ')}.`);
}

function unlessAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}
