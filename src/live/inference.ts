import { freeze } from 'immer';
import type { Observable } from 'rxjs';
import { Engine } from '../engine/engine.js';
import type { Model, ModelTypes } from '../engine/model.js';
import type { Status } from '../engine/status.js';
import { checkEach } from '../graph/checks.js';
import { ABSENT, toKey, type NodeId, type NodeKey } from '../graph/ids.js';
import type { GraphFollower, LiveGraph } from '../graph/live-graph.js';
import { checkLiveGraph, checkModel } from './argument-checks.js';
import { explain, type Explanation } from './explain.js';
import type { EventOf } from './feed-items.js';
import { feed, type FeedOptions, type FeedSource } from './feed.js';
import {
  changedParams,
  checkBatch,
  checkedEvidence,
  checkFit,
  checkGraph,
  takeInputs,
  type ParamsChange,
} from './inputs.js';
import { checkOptions, type InferenceOptions } from './options.js';
import { Pacer } from './pacer.js';
import { withPresent } from './present-mark.js';
import { wholeThenUpdates } from './present.js';
import { Publisher } from './publisher.js';
import { Results } from './results.js';
import type { Update } from './update.js';
import { whatIf, type Outcome } from './what-if.js';

/** How many rounds `settled` follows when subscribers keep editing. Without a limit it could wait for ever. */
export const MOST_FOLLOW_UP_ROUNDS = 100;

/** Keeps the marginals of `model` current while `graph` changes. The first round starts by itself. */
export function infer<Types extends ModelTypes>(
  graph: LiveGraph,
  model: Model<Types>,
  options: InferenceOptions = {},
): Inference<Types> {
  checkLiveGraph('infer', graph);
  checkModel('infer', model);
  return new Inference(graph, model, options);
}

/** A model's results on a changing graph. Reads give the last published round; edits open the next. */
export class Inference<Types extends ModelTypes = ModelTypes> extends Results<Types> {
  readonly summary$: Observable<Readonly<Types['summary']>>;
  readonly status$: Observable<Status>;
  /** One update for each round from now on. */
  readonly updates$: Observable<Update<Types>>;

  /** @internal */
  protected readonly published: Publisher<Types>;
  /** Undefined once disposed, so that the memory can go. */
  private running: { readonly engine: Engine<Types>; readonly pacer: Pacer } | undefined;
  private readonly follower: GraphFollower;
  private readonly timeSlice: number;
  private waiting: { resolve: (status: Status) => void; followUps: number }[] = [];

  /** @internal */
  constructor(
    readonly graph: LiveGraph,
    readonly model: Model<Types>,
    options: InferenceOptions,
  ) {
    super();
    const { settings, timing } = checkOptions('infer', options, model, graph.directed);
    checkGraph('infer', model, model.params, graph.store);
    const engine = new Engine(graph.store, model, freeze(model.params, true), settings);
    this.running = { engine, pacer: new Pacer(engine, timing, () => this.publish()) };
    this.timeSlice = timing.timeSlice;
    const present$ = wholeThenUpdates(this);
    this.published = new Publisher(engine, present$);
    this.summary$ = this.published.cells.watch('rounds', () => this.summary);
    this.status$ = this.published.cells.watch('rounds', () => this.status);
    this.updates$ = withPresent(this.published.updates.asObservable(), present$);
    this.follower = {
      checkWeight: (call, weight) => model.checkWeight?.(call, weight, this.engine(call).params),
      checkSize: (call, size) => model.checkSize?.(call, size, this.engine(call).params),
      edited: () => this.running?.pacer.request(),
    };
    graph.followers.add(this.follower);
    this.follower.edited();
  }

  marginal(id: NodeId): Types['marginal'] | undefined {
    return this.marginalOf(toKey('marginal', id));
  }

  /** Builds a map of every node when one has changed, so prefer `marginal` or `updates$` in a busy loop. */
  marginals(): ReadonlyMap<string, Types['marginal']> {
    return (this.published.marginals ??= freeze(this.running?.engine.marginals.toMap() ?? new Map()));
  }

  /** Gives undefined while the node is absent. */
  marginal$(id: NodeId): Observable<Types['marginal'] | undefined> {
    const key = toKey('marginal$', id);
    return this.published.cells.watch([key], (node) =>
      node === ABSENT ? this.marginalOf(key) : this.running?.engine.marginals.at(node),
    );
  }

  /** Several marginals from one round. The map leaves out absent nodes. */
  marginals$(ids: Iterable<NodeId>): Observable<ReadonlyMap<string, Types['marginal']>> {
    const keys = checkEach('marginals$', 'ids', ids, toKey);
    return this.published.cells.watch(keys, () => {
      const marginals = new Map<string, Types['marginal']>();
      for (const key of keys) {
        const marginal = this.marginalOf(key);
        if (marginal !== undefined) marginals.set(String(key), marginal);
      }
      return freeze(marginals);
    });
  }

  /** What `from` tells `to`: its marginal if `to` were gone. Gives undefined while there is no such message. */
  message$(from: NodeId, to: NodeId): Observable<Types['message'] | undefined> {
    const sender = toKey('message$', from, 'from');
    const receiver = toKey('message$', to, 'to');
    return this.published.cells.watch([sender], () => freeze(this.running?.engine.message(sender, receiver), true));
  }

  /** What `from` tells `to`, or undefined. While a round runs, it is the value in flight. */
  message(from: NodeId, to: NodeId): Types['message'] | undefined {
    return freeze(this.running?.engine.message(toKey('message', from, 'from'), toKey('message', to, 'to')), true);
  }

  /** The evidence in force, from the moment that it is given. */
  evidence(id: NodeId): Types['evidence'] | undefined {
    return freeze(this.running?.engine.evidence.get(toKey('evidence', id)), true);
  }

  /** Which neighbours and which observed nodes put a marginal where it is. Gives undefined for an absent node. */
  explain(id: NodeId): Explanation<Types> | undefined {
    return explain(this.engine('explain'), toKey('explain', id));
  }

  /** The results as they would be once these events were applied and settled. Nothing changes, and nobody hears. */
  whatIf(events: Iterable<EventOf<Types>>): Outcome<Types> {
    const engine = this.engine('whatIf');
    return whatIf(this.graph, engine, this.published, checkBatch('whatIf', events, this.graph, engine));
  }

  setParams(change: ParamsChange<Types['params']>): void {
    const engine = this.engine('setParams');
    const params = changedParams('setParams', this.model, engine.params, change);
    checkFit('setParams', engine, params);
    takeInputs(engine, params, []);
    this.follower.edited();
  }

  /** Sets what is known of a node; undefined retracts it. Evidence belongs to the id, with or without its node. */
  observe(id: NodeId, evidence: Types['evidence'] | undefined): void {
    const engine = this.engine('observe');
    const key = toKey('observe', id);
    this.graph.checkCall({ type: 'observe', id, evidence });
    const checked = checkedEvidence('observe', this.model, engine.params, key, evidence);
    takeInputs(engine, engine.params, [[key, checked]]);
    this.follower.edited();
  }

  /** Applies events for the graph and for this inference, or, if one is bad, none of them. */
  apply(events: Iterable<EventOf<Types>>): void {
    const engine = this.engine('apply');
    const { graphEvents, params, evidence } = checkBatch('apply', events, this.graph, engine);
    this.graph.applyChecked(graphEvents, () => takeInputs(engine, params, evidence));
    this.follower.edited();
  }

  /** Applies what a source gives, pulling no faster than the event loop allows. Resolves once all has settled. */
  feed(source: FeedSource<Types>, options: FeedOptions = {}): Promise<Status> {
    return feed<Types>(this, source, options, { timeSlice: this.timeSlice });
  }

  /** Completes the open round now. Inside a subscriber it only gives the status. */
  settle(): Status {
    this.running?.pacer.finishRound();
    return this.status;
  }

  /** Waits for the open round, and for those that its subscribers open by editing. */
  settled(): Promise<Status> {
    if (!this.running?.engine.isOpen) return Promise.resolve(this.status);
    return new Promise((resolve) => this.waiting.push({ resolve, followUps: 0 }));
  }

  /** Solves from cold in the next round. */
  restart(): void {
    this.engine('restart').restart();
    this.follower.edited();
  }

  /** Completes every stream, stops following the graph and frees the memory. The summary and status stay readable. */
  dispose(): void {
    const { running } = this;
    if (running === undefined) return;
    this.running = undefined;
    running.pacer.stop();
    running.engine.release();
    this.graph.followers.delete(this.follower);
    this.published.complete();
    for (const { resolve } of this.waiting.splice(0)) resolve(this.status);
  }

  /** @internal */
  engine(call: string): Engine<Types> {
    if (this.running === undefined) throw new Error(`${call}: this inference is disposed; make a new one with infer.`);
    this.graph.checkOutsideTrial(call);
    return this.running.engine;
  }

  private marginalOf(key: NodeKey): Types['marginal'] | undefined {
    return this.running?.engine.marginals.get(key);
  }

  private publish(): void {
    const engine = this.engine('publish');
    this.published.publish(engine);
    if (this.status.state === 'running') return;
    this.waiting = this.waiting.filter((waiter) => {
      const waitsOn = engine.isOpen && waiter.followUps++ < MOST_FOLLOW_UP_ROUNDS;
      if (!waitsOn) waiter.resolve(this.status);
      return waitsOn;
    });
  }
}
