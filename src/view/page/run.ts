import type { InferenceEvent, LiveGraph, Update } from 'cavityflow';
import { inferInWorker, type WorkerInference } from 'cavityflow/worker';
import { catchError, EMPTY, startWith, Subject, switchMap, type Observable } from 'rxjs';
import type { Opening, Params } from '../scene.js';
import { formatNumber } from './format.js';
import { DESCRIPTORS, directedLoopsOf, headlineOf, type Descriptor, type Pin } from './models.js';
import { Movement } from './movement.js';

/** What the user has chosen for one model. It outlasts a run, so a model is found as it was left. */
export interface Choices {
  params: Params;
  loops: number;
  readonly evidence: Map<string, unknown>;
}

export interface Round {
  /** The nodes that were edited since the round before. */
  readonly origins: ReadonlySet<string>;
  /** How far each changed node's level has moved. */
  readonly shifts: ReadonlyMap<string, number>;
  /** The messages computed since the engine was last at rest. */
  readonly messages: number;
  /** How many nodes have moved noticeably since then. Undefined in a first solve, where there is no before. */
  readonly moved: number | undefined;
}

/** Notes what events do to parameters and evidence, and ignores the rest. */
export function remember(choices: Choices, events: readonly InferenceEvent[]): void {
  for (const event of events) {
    if (event.type === 'setParams') choices.params = { ...choices.params, ...event.params };
    if (event.type !== 'observe') continue;
    if (event.evidence === undefined || event.evidence === null) choices.evidence.delete(String(event.id));
    else choices.evidence.set(String(event.id), event.evidence);
  }
}

export function nodesOf(event: InferenceEvent): string[] {
  if ('source' in event) return [String(event.source), String(event.target)];
  return 'id' in event ? [String(event.id)] : [];
}

/** One model on one graph, solved in a worker. Its streams complete when it is disposed. */
export class Run {
  readonly descriptor: Descriptor;
  readonly live: WorkerInference;
  /** The updates, folded. */
  readonly marginals = new Map<string, unknown>();
  readonly round$ = new Subject<Round>();
  /** Each batch of events, as soon as it is accepted. */
  readonly edits$ = new Subject<readonly InferenceEvent[]>();
  /** Emits whenever what is on show may have changed. */
  readonly change$ = new Subject<void>();
  /** Emits when the values on show belong to all edits so far: now or soon, and again after each batch. */
  readonly solved$: Observable<unknown> = this.edits$.pipe(
    startWith(undefined),
    switchMap(() => this.live.settled()),
    // It is reported as `failure`.
    catchError(() => EMPTY),
  );
  /** Why the worker stopped, if it has. */
  failure: Error | undefined;

  private probed: number | undefined;
  private origins = new Set<string>();
  private messagesAtRest = 0;
  private readonly movement = new Movement();

  constructor(
    readonly graph: LiveGraph,
    readonly model: string,
    readonly choices: Choices,
    readonly options: Opening['options'],
  ) {
    this.descriptor = DESCRIPTORS[model];
    this.live = inferInWorker(graph, this.descriptor.create(choices.params as never), {
      ...options,
      loops: choices.loops,
    });
    choices.params = this.live.params as Params;
    for (const [id, evidence] of choices.evidence) this.live.observe(id, evidence);
    this.live.updates$.subscribe({
      next: (update) => this.take(update),
      error: (failure: Error) => {
        this.failure = failure;
        this.change$.next();
      },
    });
  }

  /** Whether the graph has arcs that the model takes for plain edges. */
  get ignoresDirection(): boolean {
    return this.graph.directed && directedLoopsOf(this.live.model) === undefined;
  }

  /** The spectrum's grid. Other models have none. */
  get grid(): readonly number[] {
    return (this.choices.params.x as number[] | undefined) ?? [];
  }

  /** The place on the grid that colours the nodes. */
  get probe(): number {
    return Math.min(this.probed ?? this.grid.length >> 1, this.grid.length - 1);
  }

  set probe(place: number) {
    this.probed = place;
    this.change$.next();
  }

  /** The model's summary as one number; undefined until the first round. */
  get headline(): number | undefined {
    return this.live.version === 0 ? undefined : headlineOf(this.descriptor, this.live.summary, this.probe);
  }

  levelOf(id: string): number | undefined {
    const marginal = this.marginals.get(id);
    return marginal === undefined ? undefined : this.descriptor.marginal.levelOf(marginal, this.probe);
  }

  describe(id: string): string {
    return this.marginals.has(id) ? this.describeMarginal(this.marginals.get(id)) : '–';
  }

  describeMarginal(marginal: unknown): string {
    const display = this.descriptor.marginal;
    return display.describe?.(marginal, formatNumber) ?? formatNumber(display.levelOf(marginal, this.probe));
  }

  pinsFor(id: string): Pin[] {
    const marginal = this.marginals.get(id);
    return marginal === undefined ? [] : (this.descriptor.marginal.pins?.(marginal) ?? []);
  }

  /** Applies all of the events, or throws and applies none. */
  apply(events: readonly InferenceEvent[]): void {
    if (events.length === 0) return;
    this.live.apply(events);
    remember(this.choices, events);
    for (const id of events.flatMap(nodesOf)) this.origins.add(id);
    this.edits$.next(events);
    this.change$.next();
  }

  dispose(): void {
    this.live.dispose();
    for (const stream of [this.round$, this.edits$, this.change$]) stream.complete();
  }

  private take(update: Update): void {
    const { origins, marginals, movement } = this;
    const { levelOf } = this.descriptor.marginal;
    const shifts = new Map<string, number>();
    for (const id of update.removed) {
      marginals.delete(id);
      movement.forget(id);
    }
    for (const [id, marginal] of update.changed) {
      if (origins.size > 0) shifts.set(id, Math.abs(levelOf(marginal, this.probe) - (this.levelOf(id) ?? 0)) || 0);
      movement.note(id, marginals.get(id), marginal);
      marginals.set(id, marginal);
    }
    const { state, messageUpdates } = update.status;
    const round = { origins, shifts, messages: messageUpdates - this.messagesAtRest, moved: movement.count };
    if (state !== 'running') {
      this.messagesAtRest = messageUpdates;
      movement.rest();
    }
    this.origins = new Set();
    this.round$.next(round);
    this.change$.next();
  }
}
