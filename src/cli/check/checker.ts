import { examine, type Examination, type Grounds, type Subject } from '../../check/examine.js';
import { short } from '../../check/words.js';
import type { Job } from '../../engine/job.js';
import type { InferenceOptions } from '../../live/options.js';
import type { OutputFlags } from '../flags/output.js';
import type { Terminal } from '../terminal.js';
import { tryLoops, type Improvement } from './trial.js';

/** The checks of one command, which share a budget. */
export class Checker {
  private spent = 0;

  constructor(
    private readonly budget: number,
    private readonly options: InferenceOptions,
    private readonly flags: OutputFlags,
    private readonly terminal: Terminal,
  ) {}

  async examine(subject: Subject, share = 1): Promise<Examination> {
    const work = examine(subject, share * this.budget, this.options.seed ?? 0);
    return 'check' in work ? work : this.run('checking', work);
  }

  /** Says that the result is off, and what to do about it. */
  async warn(subject: Subject, { check, grounds }: Examination, where = ''): Promise<void> {
    const isMendable = grounds !== undefined && grounds.estimate.refutation === undefined;
    const remedy = isMendable ? `; ${await this.remedy(subject, grounds)}` : '';
    this.terminal.note(`this result is off: ${where}${check.reason}${remedy}`);
  }

  private async remedy(subject: Subject, grounds: Grounds): Promise<string> {
    const isSummed = grounds.estimate.method === 'elimination' && subject.model.name !== 'ising';
    if (isSummed) return `use --exact${(this.options.loops ?? 2) > 2 ? ' in place of --loops' : ''}`;
    const left = this.budget - this.spent;
    const trial = await this.run('trying loops', tryLoops(subject, this.options, grounds, left));
    if (typeof trial === 'object') return adviceOn(trial);
    const advice = grounds.judgement.restsOnNodes
      ? 'use the estimates that --check --out FILE writes'
      : 'use that estimate';
    return trial === 'unfinished' && !this.flags.check ? `${advice}, or let --check try whether --loops helps` : advice;
  }

  private async run<Result>(label: string, job: Job<Result>): Promise<Result> {
    const { progress } = this.terminal;
    const onProgress = (spent: number): void => progress.show(label, (this.spent + spent) / this.budget);
    const { result, spent } = await this.terminal.run(job, onProgress);
    this.spent += spent;
    return result;
  }
}

function adviceOn({ loops, judgement: { summary, nodes, restsOnNodes } }: Improvement): string {
  const outcome = restsOnNodes
    ? `brings the mean difference to ${short(nodes?.meanDifference ?? 0)}`
    : `gives about ${short(summary?.value ?? 0)}`;
  return `use --loops ${loops}, which ${outcome}`;
}
