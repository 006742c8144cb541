import { freeze } from 'immer';
import type { Observable, Subscription } from 'rxjs';
import type { Model, ModelTypes } from '../../engine/model.js';
import type { Status } from '../../engine/status.js';
import { checkEach, checkNumber, checkRecord, show } from '../../graph/checks.js';
import { arraysOf } from '../../graph/copy.js';
import type { InferenceEvent } from '../../graph/events.js';
import { toKey, type NodeId, type NodeKey } from '../../graph/ids.js';
import { LiveGraph, type GraphFollower } from '../../graph/live-graph.js';
import { checkLiveGraph, checkModel } from '../../live/argument-checks.js';
import type { Explanation } from '../../live/explain.js';
import type { EventOf } from '../../live/feed-items.js';
import { feed, type FeedOptions, type FeedSource } from '../../live/feed.js';
import { infer, MOST_FOLLOW_UP_ROUNDS } from '../../live/inference.js';
import {
  changedParams,
  checkBatch,
  checkedEvidence,
  checkFit,
  checkGraph,
  type Inputs,
  type ParamsChange,
} from '../../live/inputs.js';
import { checkOptions, type InferenceOptions } from '../../live/options.js';
import { Results } from '../../live/results.js';
import type { Update } from '../../live/update.js';
import type { Outcome } from '../../live/what-if.js';
import { Connection, startWorker, type AnyWorker } from './connection.js';
import { Mirror } from './mirror.js';
import { unpack } from './packed-marginals.js';
import type { Answer, Command, PackedOutcome, Question } from './protocol.js';
import { unpackOutcome } from './questions.js';
import { bareEvent, describeModel, paramsPatch } from './sendable.js';

export interface WorkerOptions extends Omit<InferenceOptions, 'scheduler'> {
  /** A worker whose script calls `serveInference`. The inference owns it, and terminates it on `dispose`. */
  readonly worker?: AnyWorker;
  /** Milliseconds that a worker may stay silent while it is awaited, before it counts as dead. */
  readonly timeout?: number;
}

const CALL = 'inferInWorker';
const DEFAULT_TIMEOUT = 60_000;

/** Like `infer`, with the engine in a Web Worker or a worker thread of Node. The graph stays here to be edited. */
export function inferInWorker<Types extends ModelTypes>(
  graph: LiveGraph,
  model: Model<Types>,
  options: WorkerOptions = {},
): WorkerInference<Types> {
  checkLiveGraph(CALL, graph);
  checkModel(CALL, model);
  checkRecord(CALL, 'options', options);
  if ('scheduler' in options) throw new TypeError(`${CALL}: a scheduler cannot cross to a worker; leave it out.`);
  if (options.worker !== undefined && typeof options.worker?.terminate !== 'function') {
    throw new TypeError(`${CALL}: worker is ${show(options.worker)}; give a Worker, or leave it out.`);
  }
  return new WorkerInference(graph, model, options);
}

type Observations<Types extends ModelTypes> = Iterable<readonly [NodeKey, Types['evidence'] | undefined]>;

/** The parameters come first, since evidence is checked against them. */
function inputEvents(patch: Record<string, unknown>, evidence: Observations<ModelTypes>): InferenceEvent[] {
  const events: InferenceEvent[] = Object.keys(patch).length > 0 ? [{ type: 'setParams', params: patch }] : [];
  for (const [id, value] of evidence) events.push({ type: 'observe', id, evidence: value });
  return events;
}

/** An `Inference` whose engine is in a worker. Input is checked here, so bad input throws at the call. */
export class WorkerInference<Types extends ModelTypes = ModelTypes> extends Results<Types> {
  readonly summary$: Observable<Readonly<Types['summary']>>;
  readonly status$: Observable<Status>;
  /** One update for each round from when the worker hears of the subscription. */
  readonly updates$: Observable<Update<Types>>;

  /** @internal */
  protected readonly published: Mirror<Types>;
  private readonly connection: Connection;
  /** All that the checks of input read from an engine, as it will be when the worker has caught up. */
  private readonly inputs: Inputs<Types>;
  private readonly follower: GraphFollower;
  private readonly following: Subscription;
  private readonly timeSlice: number;
  private editCount = 0;
  private questionCount = 0;
  private ending: 'disposed' | Error | undefined;

  /** @internal */
  constructor(
    readonly graph: LiveGraph,
    readonly model: Model<Types>,
    { worker, timeout = DEFAULT_TIMEOUT, ...inferenceOptions }: WorkerOptions,
  ) {
    super();
    const { directed } = graph;
    const { settings, timing } = checkOptions(CALL, inferenceOptions, model, directed);
    if (timeout !== Infinity) checkNumber(CALL, 'timeout', timeout, { above: 0 });
    checkGraph(CALL, model, model.params, graph.store);
    const options = { ...settings, timeSlice: timing.timeSlice, maxLatency: timing.maxLatency };
    const sentModel = describeModel(CALL, model, worker !== undefined);
    this.timeSlice = timing.timeSlice;

    // What stands before the first round is the same for every graph of a kind.
    const empty = infer(new LiveGraph(undefined, { directed }), model, options);
    empty.dispose();
    this.inputs = { model, graph: graph.store, params: empty.params, evidence: new Map() };
    this.published = new Mirror(empty.params, empty.summary, empty.status, (command) => this.connection.send(command));
    this.summary$ = this.published.everyRound(() => this.summary);
    this.status$ = this.published.everyRound(() => this.status);
    this.updates$ = this.published.updates$;

    this.connection = new Connection(CALL, worker ?? startWorker(CALL), timeout, {
      report: (report) => this.published.receive(report),
      failure: (error) => this.end(error),
    });
    const { contents } = graph.store;
    const sentGraph = contents ? { contents: contents.save() } : { graph: arraysOf(graph.store) };
    this.edit({ type: 'start', setup: { ...sentGraph, directed, model: sentModel, options } });
    this.follower = {
      checkWeight: (call, weight) => model.checkWeight?.(call, weight, this.inputs.params),
      checkSize: (call, size) => model.checkSize?.(call, size, this.inputs.params),
      edited: () => undefined,
    };
    graph.followers.add(this.follower);
    this.following = graph.events$.subscribe((event) => this.forward(event));
  }

  /** Fetches the last published marginal. */
  async marginal(id: NodeId): Promise<Types['marginal'] | undefined> {
    const key = toKey('marginal', id);
    return freeze(await this.ask((remote) => remote.marginal(key)), true);
  }

  /** Fetches every marginal of the last published round. */
  async marginals(): Promise<ReadonlyMap<string, Types['marginal']>> {
    const packed = await this.ask((remote) => remote.marginals());
    return freeze(unpack(packed ?? { ids: [], values: [] }));
  }

  /** Fetches what `from` tells `to`. While a round runs, it is the value in flight. */
  async message(from: NodeId, to: NodeId): Promise<Types['message'] | undefined> {
    const ends = { from: toKey('message', from, 'from'), to: toKey('message', to, 'to') };
    return freeze(await this.inquire({ kind: 'message', ...ends }), true);
  }

  /** The evidence in force at the call. */
  async evidence(id: NodeId): Promise<Types['evidence'] | undefined> {
    const key = toKey('evidence', id);
    if (this.ending instanceof Error) throw this.ending;
    return freeze(this.inputs.evidence.get(key), true);
  }

  /** Which neighbours and which observed nodes put a marginal where it is. Gives undefined for an absent node. */
  async explain(id: NodeId): Promise<Explanation<Types> | undefined> {
    this.current('explain');
    const explanation = await this.inquire({ kind: 'explain', key: toKey('explain', id) });
    // A `dispose` meanwhile must not pass for an absent node.
    if (explanation === undefined) this.current('explain');
    return freeze(explanation as Explanation<Types> | undefined, true);
  }

  /** The results as they would be once these events were applied and settled. Nothing changes, and nobody hears. */
  async whatIf(events: Iterable<EventOf<Types>>): Promise<Outcome<Types>> {
    const inputs = this.current('whatIf');
    const { graphEvents, params, evidence } = checkBatch('whatIf', events, this.graph, inputs);
    this.graph.checkRoom('whatIf', graphEvents);
    const patch = params === inputs.params ? {} : paramsPatch('whatIf', inputs.params, params);
    const trial = inputEvents(patch, evidence).concat(graphEvents.map(bareEvent));
    const outcome = await this.inquire({ kind: 'whatIf', events: trial });
    if (outcome === undefined) this.current('whatIf');
    return unpackOutcome(outcome as PackedOutcome);
  }

  /** The first value comes when the worker has answered, not during `subscribe`. */
  marginal$(id: NodeId): Observable<Types['marginal'] | undefined> {
    return this.published.watch({ kind: 'marginal', key: toKey('marginal$', id) });
  }

  marginals$(ids: Iterable<NodeId>): Observable<ReadonlyMap<string, Types['marginal']>> {
    return this.published.watch({ kind: 'marginals', keys: checkEach('marginals$', 'ids', ids, toKey) });
  }

  message$(from: NodeId, to: NodeId): Observable<Types['message'] | undefined> {
    const ends = { from: toKey('message$', from, 'from'), to: toKey('message$', to, 'to') };
    return this.published.watch({ kind: 'message', ...ends });
  }

  /** A recipe runs in this thread, and only its result crosses over. */
  setParams(change: ParamsChange<Types['params']>): void {
    const inputs = this.current('setParams');
    const params = changedParams('setParams', this.model, inputs.params, change);
    checkFit('setParams', inputs, params);
    this.takeInputs(params, paramsPatch('setParams', inputs.params, params), []);
  }

  observe(id: NodeId, evidence: Types['evidence'] | undefined): void {
    const { params } = this.current('observe');
    const key = toKey('observe', id);
    this.graph.checkCall({ type: 'observe', id, evidence });
    this.takeInputs(params, {}, [[key, checkedEvidence('observe', this.model, params, key, evidence)]]);
  }

  /** Applies events for the graph and for this inference, or, if one is bad, none of them. */
  apply(events: Iterable<EventOf<Types>>): void {
    const inputs = this.current('apply');
    const { graphEvents, params, evidence } = checkBatch('apply', events, this.graph, inputs);
    const patch = params === inputs.params ? {} : paramsPatch('apply', inputs.params, params);
    this.graph.applyChecked(graphEvents, () => this.takeInputs(params, patch, evidence));
  }

  /** Applies what `source` gives. One that can be paused is pulled no faster than the worker takes its events. */
  feed(source: FeedSource<Types>, options: FeedOptions = {}): Promise<Status> {
    // The worker may still be on one slice while the next is pulled, but no further behind.
    let caughtUp: Promise<unknown> = Promise.resolve();
    const ready = async (): Promise<void> => {
      await caughtUp;
      caughtUp = this.connection.ask((remote) => remote.ping());
    };
    return feed<Types>(this, source, options, { timeSlice: this.timeSlice, ready });
  }

  /** Waits for the edits so far, and for the rounds that subscribers open by editing. */
  async settled(): Promise<Status> {
    for (let round = 0, edits = -1; round <= MOST_FOLLOW_UP_ROUNDS && edits !== this.editCount; round++) {
      edits = this.editCount;
      await this.ask((remote) => remote.settled());
    }
    return this.status;
  }

  /** Solves from cold in the next round. */
  restart(): void {
    this.current('restart');
    this.edit({ type: 'restart' });
  }

  /** Completes every stream, stops following the graph and terminates the worker. */
  dispose(): void {
    if (this.ending !== undefined) return;
    this.connection.close();
    this.end('disposed');
  }

  private current(call: string): Inputs<Types> {
    if (this.ending instanceof Error) throw this.ending;
    if (this.ending) throw new Error(`${call}: this inference is disposed; make a new one with ${CALL}.`);
    return this.inputs;
  }

  private readonly ask: Connection['ask'] = async (question) => {
    const answer = await this.connection.ask(question);
    if (this.ending instanceof Error) throw this.ending;
    return answer;
  };

  /** Gives undefined if the inference is disposed first. */
  private async inquire(question: Question): Promise<unknown> {
    const ticket = this.questionCount++;
    this.connection.send({ type: 'ask', ticket, question });
    const answer = await this.ask<Answer | undefined>((remote) => remote.collect(ticket));
    if (answer?.error !== undefined) throw new Error(answer.error);
    return answer?.value;
  }

  private edit(command: Command): void {
    this.editCount++;
    this.connection.send(command);
  }

  /** Graph events share a command, but not with new parameters, which would be checked against the graph before. */
  private forward(event: InferenceEvent): void {
    const last = this.connection.lastQueued;
    if (last?.type !== 'apply' || last.events[0].type === 'setParams') {
      return this.edit({ type: 'apply', events: [event] });
    }
    this.editCount++;
    last.events.push(event);
  }

  private takeInputs(params: Types['params'], patch: Record<string, unknown>, evidence: Observations<Types>): void {
    if (Object.keys(patch).length > 0) {
      this.inputs.params = params;
      this.published.expectParams(this.connection.nextBatch, params);
    }
    for (const [key, value] of evidence) {
      if (value === undefined) this.inputs.evidence.delete(key);
      else this.inputs.evidence.set(key, value);
    }
    const events = inputEvents(patch, evidence);
    if (events.length > 0) this.edit({ type: 'apply', events });
  }

  private end(ending: 'disposed' | Error): void {
    this.ending = ending;
    this.following.unsubscribe();
    this.graph.followers.delete(this.follower);
    this.inputs.evidence.clear();
    this.published.end(ending === 'disposed' ? undefined : ending);
  }
}
