import { Engine } from '../../engine/engine.js';
import { PIECE, STEP, type Job } from '../../engine/job.js';
import type { Model } from '../../engine/model.js';
import type { Workspace } from '../../engine/workspace.js';
import type { NodeKey } from '../../graph/ids.js';
import { GraphStore } from '../../graph/store.js';
import { JobRunner } from '../common/job-runner.js';
import { ContactLog } from './contact-log.js';
import { checkParams, stepOf, type EpidemicTypes, type State, type Test } from './params.js';
import type { Past } from './past.js';
import type { People } from './people.js';

const CONTACT_COST = STEP / 64;

/**
 * Folds what has expired into each person's starting state, a stretch at a time.
 *
 * A stretch is solved as an epidemic of its own, with its contacts and its tests, and its marginals start the next.
 * Later tests take no part, since they will count in their own stretch. All that is lost is how people's states depend
 * on each other at the cut. Folding step by step would lose that at every step, and count repeated contacts with one
 * uncertain case as contacts with many.
 */
export class Folding {
  /** Whether a round has ended since the last fold. Until then, that fold's fault is handed on to the next. */
  isPastReported = false;
  private readonly job = new JobRunner();

  constructor(
    private readonly log: ContactLog,
    private readonly people: People,
    private readonly workspace: Workspace,
    private readonly createKernel: Model<EpidemicTypes>['createKernel'],
  ) {}

  get isInFlight(): boolean {
    return this.job.isBusy;
  }

  /** Does a step, and returns its cost: 0 once nothing is left to fold. */
  advance(): number {
    const { log } = this;
    if (!this.job.isBusy) {
      const { first, last } = this.people.span();
      if (log.expired.length === 0 && (first >= log.cut || last < first)) return 0;
      this.job.start(this.foldAll());
    }
    return this.job.step();
  }

  /** The stretch in flight is begun again. */
  abandon(): void {
    this.job.drop();
  }

  private *foldAll(): Job {
    do yield* this.foldStretch();
    while ((this.log.past as Past).step < this.log.cut);
  }

  private *foldStretch(): Job {
    const { log, people, workspace } = this;
    const { step } = log;
    const { first, end } = this.nextStretch();
    const isBeforeEnd = ({ time }: { time: number }): boolean => stepOf(time, step) < end;

    const graph = new GraphStore();
    const part = new ContactLog(graph, { step });
    const params = { ...people.params, window: undefined };
    const model = { name: 'epidemic', params, checkParams, createKernel: this.createKernel };
    const engine = new Engine<EpidemicTypes>(graph, model, params, workspace.settings);
    part.past = { origin: log.past?.origin ?? first, step: first };
    part.lastMark = end - 1;
    // Noted now, since a test that comes while the stretch is being solved has missed it.
    const foldedTests = new Map<NodeKey, readonly Test[]>();
    workspace.forEachNode((node) => {
      const key = log.graph.ids.keyOf(node);
      const tests = people.countedTests(node).filter(isBeforeEnd);
      foldedTests.set(key, tests);
      part.starts.set(graph.ensureNode(key), { state: people.startOf(node) });
      if (tests.length > 0) engine.observe(key, tests);
    });
    for (const contact of log.expired.filter(isBeforeEnd)) {
      part.add(contact);
      yield CONTACT_COST;
    }
    while (!engine.advance()) yield PIECE;

    const { messageUpdates, ...status } = engine.publish().status;
    const fault =
      (this.isPastReported ? undefined : log.past?.fault) ?? (status.state === 'settled' ? undefined : status);
    const starts = Array.from(
      foldedTests,
      ([key, tests]) => [key, { state: engine.marginals.get(key) as State, tests }] as const,
    );
    log.fold({ origin: part.past.origin, step: end, ...(fault && { fault }) }, starts);
    workspace.messageUpdates += messageUpdates;
    this.isPastReported = false;
  }

  /** The steps to fold next. They reach over any stretches in which nothing happened. */
  private nextStretch(): { first: number; end: number } {
    const { log, people } = this;
    let earliest = log.cut;
    for (const events of [log.expired, ...people.tests.values()]) {
      for (const { time } of events) {
        const step = stepOf(time, log.step);
        if (step >= (log.past?.step ?? -Infinity)) earliest = Math.min(earliest, step);
      }
    }
    const end = Math.min(log.cut, (Math.floor(earliest / log.stretch) + 1) * log.stretch);
    return { first: log.past?.step ?? Math.min(earliest, log.first), end };
  }
}
