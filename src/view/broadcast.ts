import { defer, startWith, Subject, type Observable } from 'rxjs';
import type { Model } from '../engine/model.js';
import type { InferenceEvent } from '../graph/events.js';
import { toKey, type NodeKey } from '../graph/ids.js';
import type { GraphFile } from '../io/types.js';
import { checkBatch, checkGraph } from '../live/inputs.js';
import { checkDirectedLoops } from '../live/options.js';
import { logOf } from '../models/epidemic/contact-log.js';
import { eventsOf } from '../models/epidemic/saved-log.js';
import { checkSize, shapeOf, type Message, type Opening, type Params, type Scene } from './scene.js';

export type Network = Pick<GraphFile, 'name' | 'graph' | 'labels'> & Pick<Scene, 'recording' | 'timeUnit'>;

/**
 * What the pages are shown. It keeps the present state rather than the events that led to it, so an endless pipe
 * takes no more memory than its graph, and a page that opens late starts from now.
 */
export class Broadcast {
  /** The present state, then each change. */
  readonly messages$: Observable<Message>;

  private readonly changes = new Subject<Message>();
  private readonly observed = new Map<NodeKey, unknown>();
  private params: object;
  private unsent: InferenceEvent[] = [];
  private ending: Message | undefined;

  constructor(
    private network: Network,
    readonly model: Model,
    private readonly options: Opening['options'],
  ) {
    checkSize(network.name, network.graph);
    checkDirectedLoops(network.name, model, options.loops ?? 2, network.graph.directed);
    checkGraph(network.name, model, model.params, network.graph.store);
    this.params = model.params;
    this.messages$ = defer(() => this.changes.pipe(startWith(this.opening(), ...(this.ending ? [this.ending] : []))));
  }

  get graph(): Network['graph'] {
    return this.network.graph;
  }

  evidence(id: string): unknown {
    return this.observed.get(toKey('evidence', id));
  }

  replace(network: Network): void {
    checkGraph(network.name, this.model, this.params, network.graph.store);
    this.network = network;
    this.changes.next(this.opening());
  }

  label(labels: Network['labels']): void {
    this.replace({ ...this.network, labels: new Map([...this.network.labels, ...labels]) });
  }

  /** Takes events for the next `flush`. They are checked here, so that no page is sent one that it would refuse. */
  apply(events: readonly InferenceEvent[]): void {
    const { model, params, observed: evidence } = this;
    const { name, graph } = this.network;
    const batch = checkBatch('apply', events, graph, { model, params, evidence, graph: graph.store });
    for (const event of batch.graphEvents) {
      if (event.type === 'addEdge') model.checkWeight?.('apply', event.weight ?? 1, batch.params);
    }
    graph.applyChecked(batch.graphEvents);
    this.params = batch.params;
    for (const [key, value] of batch.evidence) {
      if (value === undefined) evidence.delete(key);
      else evidence.set(key, value);
    }
    for (const event of events) this.unsent.push(event);
    checkSize(name, graph);
  }

  flush(time: number | null = null): void {
    if (this.unsent.length > 0) this.changes.next({ type: 'events', events: this.unsent, time });
    this.unsent = [];
  }

  /** Says that no more events will come. */
  end(error?: string): void {
    this.flush();
    this.ending = { type: 'end', error };
    this.changes.next(this.ending);
  }

  private opening(): Opening {
    const { name, graph, labels, recording, timeUnit } = this.network;
    const inputs = [...this.observed].map(([id, evidence]): InferenceEvent => ({ type: 'observe', id, evidence }));
    // Edges would not say when people met.
    const log = logOf(graph.store);
    const contacts = log && { edges: [], inputs: [...(eventsOf(log) as never[]), ...inputs] };
    return {
      type: 'opening',
      model: this.model.name,
      params: this.params as Params,
      options: this.options,
      scene: { name, ...shapeOf(graph), labels: [...labels], inputs, recording, timeUnit, ...contacts },
    };
  }
}
