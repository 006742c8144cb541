// Each of these checks a result unless --no-check is given, warns if it is off, and adds what it found.
import type { Examination, Subject } from '../../check/examine.js';
import { subjectOfInference, subjectOfSolution } from '../../check/subject.js';
import type { Solution } from '../../check/types.js';
import type { Model } from '../../engine/model.js';
import type { Inference } from '../../live/inference.js';
import type { InferenceOptions } from '../../live/options.js';
import { descriptorOf } from '../../models/registry.js';
import type { OutputFlags } from '../flags/output.js';
import type { Result } from '../output/result.js';
import type { Task } from '../solve/task.js';
import type { Terminal } from '../terminal.js';
import { alongCurve, withCheck } from './additions.js';
import { budgetFor } from './budget.js';
import { Checker } from './checker.js';
import { nodeEstimates } from './node-estimates.js';

export function isChecked(model: Model, flags: OutputFlags): boolean {
  return flags.check !== false && descriptorOf(model).isChecked === true;
}

/** For one solve, shown node by node. `logConstant` is what the command adds to the model's log partition. */
export async function checked(
  result: Result,
  live: Inference,
  flags: OutputFlags,
  terminal: Terminal,
  logConstant = 0,
): Promise<Result> {
  if (!isChecked(live.model, flags)) return result;
  const { check } = await checkOne(subjectOfInference(live), live.engine('check').settings, flags, terminal);
  const summary = check.summary && {
    ...check.summary,
    value: check.summary.value + logConstant,
    estimate: check.summary.estimate + logConstant,
  };
  const shown = { ...check, summary };
  return withCheck(result, shown, flags.check && check.nodes ? nodeEstimates(live, check) : undefined);
}

export async function checkedSpectrum(
  result: Result,
  task: Task,
  found: Pick<Solution, 'status' | 'summary' | 'marginals'>,
  flags: OutputFlags,
  terminal: Terminal,
): Promise<Result> {
  if (!isChecked(task.model, flags)) return result;
  const { check } = await checkOne(subjectOfSolution({ ...task, ...found }), task.options, flags, terminal);
  const { points } = check;
  if (!flags.check || !points) return withCheck(result, check);
  const places = points.map(({ x }) => x as number);
  return withCheck(result, check, alongCurve(places, points));
}

async function checkOne(
  subject: Subject,
  options: InferenceOptions,
  flags: OutputFlags,
  terminal: Terminal,
): Promise<Examination> {
  const checker = new Checker(budgetFor(subject, flags), options, flags, terminal);
  const examination = await checker.examine(subject);
  if (examination.check.verdict === 'differs') await checker.warn(subject, examination);
  return examination;
}
