import { availableParallelism, freemem } from 'node:os';
import type { Model, ModelTypes } from '../../engine/model.js';
import type { Settings } from '../../engine/settings.js';
import { checkNumber, checkRecord, show } from '../../graph/checks.js';
import type { NodeId } from '../../graph/ids.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { isJson, storedSettings } from '../../io/snapshot/header.js';
import { checkCallback, checkLiveGraph, checkModel, checkSignal } from '../../live/argument-checks.js';
import { checkedObservations, checkGraph } from '../../live/inputs.js';
import { checkOptions, SETTING_NAMES } from '../../live/options.js';
import { parseAddress } from '../redis/address.js';
import { runOnQueue } from '../redis/queue/submit.js';
import type { Grain } from './cut.js';
import type { Job, JobResult, Runner } from './job.js';
import { runLocally } from './run-locally.js';
import { ship, type Problem } from './shipment.js';
import { checkThreads } from './thread-count.js';

export interface ParallelProgress {
  /** Points finished, of `total`. */
  readonly done: number;
  readonly total: number;
  /** The threads in use or, with `redis`, the worker processes that are listening. */
  readonly workers: number;
}

export interface ParallelOptions<Types extends ModelTypes = ModelTypes> extends Partial<Settings> {
  /** The most threads, counting the caller's. By default one for each core, as far as memory allows. */
  readonly threads?: number;
  /** A URL such as redis://host:6379. The jobs then go to the workers that listen there. */
  readonly redis?: string;
  /** By default this follows from the size of the problem. */
  readonly pointsPerJob?: number;
  readonly evidence?: Iterable<readonly [NodeId, Types['evidence']]>;
  readonly onProgress?: (progress: ParallelProgress) => void;
  /** Hears what a user should know, such as that no worker is listening. By default it goes to standard error. */
  readonly onNote?: (note: string) => void;
  readonly signal?: AbortSignal;
}

/** What sets one job apart from the others of its run. */
export interface Part extends Pick<Job, 'params' | 'sweep' | 'marginals'> {
  readonly points: number;
}

const OPTIONS = ['threads', 'redis', 'pointsPerJob', 'evidence', 'onProgress', 'onNote', 'signal'];

/** A rough bound on what a thread needs: a fixed part, and a part for each node and edge that grows with the width. */
const THREAD_BYTES = 30e6;
const ITEM_BYTES = 100;
const ITEM_BYTES_PER_NUMBER = 40;

/** The checked arguments of a parallel call, and the way to run its jobs. */
export class ParallelRun {
  readonly problem: Problem;
  readonly grain: Grain;
  private readonly settings: Settings;
  private readonly remote: Runner | undefined;

  constructor(
    call: string,
    graph: LiveGraph,
    private readonly model: Model,
    private readonly options: ParallelOptions,
    moreOptions: readonly string[] = [],
  ) {
    checkLiveGraph(call, graph);
    checkModel(call, model);
    if (model.isUserDefined || !isJson(model.params)) {
      throw new TypeError(`${call}: ${show(model.name)} includes code, which cannot be shipped; use sweep instead.`);
    }
    const given = checkRecord(call, 'options', options, [...OPTIONS, ...moreOptions, ...SETTING_NAMES]);
    const { threads, redis, pointsPerJob, evidence = [], onProgress, onNote, signal } = options;
    if (threads !== undefined) checkThreads(call, threads);
    if (threads !== undefined && redis !== undefined) {
      throw new TypeError(`${call}: threads cannot go with redis, where each worker has its own; leave one out.`);
    }
    if (pointsPerJob !== undefined) checkNumber(call, 'pointsPerJob', pointsPerJob, { min: 1, integer: true });
    checkCallback(call, 'onProgress', onProgress);
    checkCallback(call, 'onNote', onNote);
    checkSignal(call, signal);
    checkGraph(call, model, model.params, graph.store);

    const settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, given[name]]));
    this.settings = checkOptions(call, settings, model, graph.directed).settings;
    this.grain = { loops: this.settings.loops, pointsPerJob };
    this.remote = redis === undefined ? undefined : runOnQueue.bind(null, parseAddress(`${call}: redis`, redis));
    this.problem = { graph, evidence: checkedObservations(call, model, evidence) };
  }

  /** `width` is how many numbers a message holds. The graph is copied before the first wait. */
  async complete(
    parts: readonly Part[],
    width: number,
    take: (index: number, result: JobResult) => void,
  ): Promise<void> {
    const { model, settings } = this;
    const { threads = this.defaultThreads(width), onProgress, onNote = console.warn, signal } = this.options;
    signal?.throwIfAborted();
    if (parts.length === 0) return;
    const common = { model: model.name, settings: storedSettings(settings) };
    const jobs = parts.map(({ params, sweep, marginals }): Job => ({ ...common, params, sweep, marginals }));

    const progress = { done: 0, total: parts.reduce((sum, { points }) => sum + points, 0), workers: 0 };
    const doneIn = parts.map(() => 0);
    function reach(index: number, points: number): void {
      if (points === doneIn[index]) return;
      progress.done += points - doneIn[index];
      doneIn[index] = points;
      onProgress?.({ ...progress });
    }

    const run = this.remote ?? runLocally.bind(null, threads);
    await run(await ship(this.problem), jobs, {
      signal,
      note: onNote,
      staffed(workers) {
        progress.workers = workers;
        onProgress?.({ ...progress });
      },
      advanced: (index) => reach(index, doneIn[index] + 1),
      finished(index, result) {
        take(index, result);
        reach(index, parts[index].points);
      },
    });
  }

  private defaultThreads(width: number): number {
    const { nodeCount, edgeCount } = this.problem.graph;
    const bytes = THREAD_BYTES + (nodeCount + edgeCount) * (ITEM_BYTES + ITEM_BYTES_PER_NUMBER * width);
    const room = Math.floor((process.availableMemory?.() || freemem()) / bytes);
    // Some systems count little as free, since they lend the rest to caches.
    return Math.min(availableParallelism(), Math.max(2, room));
  }
}
