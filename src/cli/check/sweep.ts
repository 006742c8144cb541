import type { Examination, Subject } from '../../check/examine.js';
import { subjectOfSolution } from '../../check/subject.js';
import { gravest } from '../../check/verdict.js';
import type { SweepPoint } from '../../live/sweep.js';
import { descriptorOf } from '../../models/registry.js';
import type { OutputFlags } from '../flags/output.js';
import type { Result } from '../output/result.js';
import { readable } from '../output/text.js';
import type { Sweep } from '../solve/setup.js';
import type { Task } from '../solve/task.js';
import type { Terminal } from '../terminal.js';
import { alongCurve, withCheck } from './additions.js';
import { budgetFor } from './budget.js';
import { isChecked } from './checked.js';
import { Checker } from './checker.js';

/** Errors are largest where a curve is on its way up, so the quick check looks at these shares of its rise. */
const QUICK_LEVELS = [0.25, 0.55, 0.85];
const MOST_THOROUGH_POINTS = 41;

interface Visit {
  readonly place: number;
  readonly subject: Subject;
  readonly examination: Examination;
}

/** Checks a few points of a sweep, or with --check up to `MOST_THOROUGH_POINTS`. The gravest verdict stands for all. */
export async function checkedSweep(
  result: Result,
  task: Task,
  { parameter, values }: Sweep,
  points: readonly SweepPoint[],
  flags: OutputFlags,
  terminal: Terminal,
): Promise<Result> {
  if (!isChecked(task.model, flags)) return result;
  const { key } = descriptorOf(task.model).headline;
  const heights = points.map(({ summary }) => Reflect.get(summary, key) as number);
  const places = flags.check ? evenly(points.length, MOST_THOROUGH_POINTS) : alongRise(heights);
  const checker = new Checker(
    budgetFor({ ...task, ...points[points.length - 1] }, flags),
    task.options,
    flags,
    terminal,
  );
  const visits: Visit[] = [];
  for (const place of places) {
    const subject = subjectOfSolution({ ...task, ...points[place] });
    visits.push({ place, subject, examination: await checker.examine(subject, 1 / places.length) });
  }

  const worst = gravest(
    visits.map((visit) => {
      return { ...visit, verdict: visit.examination.check.verdict, gap: visit.examination.grounds?.judgement.gap ?? 0 };
    }),
  );
  const { method, verdict, reason, summary } = worst.examination.check;
  const where = `at ${parameter} = ${readable(values[worst.place])} `;
  if (verdict === 'differs') await checker.warn(worst.subject, worst.examination, where);
  const scope = `${places.length} of ${points.length} points checked`;
  const check = {
    method,
    verdict,
    reason: method === 'exact' ? reason : `${where}${reason} (${scope})`,
    summary,
    points: visits.map(({ place, examination }) => ({ [parameter]: values[place], ...examination.check })),
  };
  const comparisons = points.map((_, at) => visits.find(({ place }) => place === at)?.examination.check.summary);
  return withCheck(result, check, flags.check ? alongCurve(values, comparisons) : undefined);
}

function evenly(count: number, most: number): number[] {
  const taken = Math.min(count, most);
  return Array.from({ length: taken }, (_, at) => Math.round((at * (count - 1)) / Math.max(1, taken - 1)));
}

function alongRise(heights: readonly number[]): number[] {
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  if (low === high) return evenly(heights.length, QUICK_LEVELS.length);
  const unused = [...heights.keys()];
  const places = QUICK_LEVELS.flatMap((level) => {
    const distance = (place: number): number => Math.abs(heights[place] - low - level * (high - low));
    return unused.sort((one, other) => distance(one) - distance(other)).splice(0, 1);
  });
  return places.sort((one, other) => one - other);
}
