import { LiveGraph, type InferenceEvent } from 'cavityflow';
import { BehaviorSubject, ReplaySubject, startWith, Subject, switchMap, map, type Observable } from 'rxjs';
import { checkSize, type Opening, type Params, type Scene } from '../scene.js';
import { Editor } from './editor.js';
import { startingParams } from './models.js';
import { remember, Run, type Choices } from './run.js';

/** How a recording came to its time, if not by playing: it `skipped` there, or its past was `rewritten`. */
export type Leap = 'skipped' | 'rewritten';

/** A scene that is on show. */
export interface Network {
  readonly scene: Scene;
  readonly graph: LiveGraph;
  /** The graph to lay out. For a recording it holds every edge there will ever be, so that nodes keep their places. */
  readonly outline: LiveGraph;
  readonly labels: ReadonlyMap<string, string>;
  /** The model that the scene's own parameters and evidence are meant for. */
  readonly model: string;
}

export function graphOf({ nodes, edges, directed }: Pick<Scene, 'nodes' | 'edges' | 'directed'>): LiveGraph {
  const graph = new LiveGraph(edges, { directed });
  for (const id of nodes) graph.addNode(id);
  return graph;
}

function networkOf(scene: Scene, model: string): Network {
  const graph = graphOf(scene);
  const outline = scene.recording ? new LiveGraph([], { directed: scene.directed }) : graph;
  for (const [, event] of scene.recording?.rows ?? []) {
    if ('source' in event && !event.type.startsWith('remove')) outline.addEdge(event.source, event.target);
    if ('id' in event && ['addNode', 'setPrior'].includes(event.type)) outline.addNode(event.id);
  }
  checkSize(scene.name, outline);
  return { scene, graph, outline, labels: new Map(scene.labels), model };
}

/** The state of the page: a network, a model running on it, and a node to follow. A method that throws changes nothing. */
export class Session {
  readonly network$ = new ReplaySubject<Network>(1);
  readonly run$ = new ReplaySubject<Run>(1);
  /** The current run, whenever anything about it changes. */
  readonly state$: Observable<Run> = this.run$.pipe(
    switchMap((run) =>
      run.change$.pipe(
        startWith(undefined),
        map(() => run),
      ),
    ),
  );
  readonly followed$ = new BehaviorSubject<string | undefined>(undefined);
  readonly editor = new Editor(this);
  /** Emits once the events of the leap are applied. */
  readonly leap$ = new Subject<Leap>();
  /** The time that a recording or a timed pipe has reached. */
  time: number | undefined;
  /** Whether events have come from a pipe, which waits for no model. */
  isFed = false;
  network!: Network;
  run!: Run;

  private choices = new Map<string, Choices>();
  private readonly options: Opening['options'];

  constructor({ scene, model, params, options }: Opening) {
    this.options = options;
    this.open(scene, model, params, options.loops);
  }

  /** Shows another network. By default it keeps the model and its parameters. */
  open(
    scene: Scene,
    model = this.run.model,
    params = this.portableParams(),
    loops = this.choices.get(model)?.loops ?? 2,
  ): void {
    const network = networkOf(scene, model);
    const choices = { params, loops, evidence: new Map() };
    const run = new Run(network.graph, model, choices, this.options);
    try {
      run.apply(scene.inputs);
    } catch (error) {
      run.dispose();
      throw error;
    }
    this.network = network;
    this.choices = new Map();
    this.time = undefined;
    this.isFed = false;
    this.adopt(run);
    this.editor.forgetAll();
    this.editor.hear(scene.inputs);
    this.followed$.next(undefined);
    this.network$.next(network);
  }

  chooseModel(model: string): void {
    this.adopt(new Run(this.network.graph, model, this.choicesFor(model), this.options));
    this.editor.forgetPins();
  }

  /** The neighbourhoods belong to an inference for good, so this takes a new one. */
  chooseLoops(loops: number): void {
    const { graph, model, choices } = this.run;
    this.adopt(new Run(graph, model, { ...choices, loops }, this.options));
  }

  /** Applies events of the scene's own. While another model is on show, its parameters and evidence are kept for later. */
  play(events: readonly InferenceEvent[], time: number | undefined): void {
    this.time = time;
    this.isFed = this.network.scene.recording === undefined;
    this.editor.hear(events);
    // Time that passes without events is news to the charts.
    if (events.length === 0) return this.run.change$.next();
    if (this.run.model === this.network.model) return this.run.apply(events);
    remember(this.choicesFor(this.network.model), events);
    this.run.apply(events.filter(({ type }) => type !== 'setParams' && type !== 'observe'));
  }

  nameOf(id: string): string {
    return this.network.labels.get(id) ?? id;
  }

  private choicesFor(model: string): Choices {
    const choices = this.choices.get(model) ?? { params: this.firstParams(model), loops: 2, evidence: new Map() };
    this.choices.set(model, choices);
    return choices;
  }

  private firstParams(model: string): Params {
    const weighted = [...this.choices.values()].some(({ params }) => params.weighted);
    return startingParams(model, weighted);
  }

  /** Tables for single edges, as a UAI file has them, mean nothing on another network. */
  private portableParams(): Params {
    const { model, choices } = this.run;
    return choices.params.edges ? startingParams(model) : choices.params;
  }

  private adopt(run: Run): void {
    this.run?.dispose();
    this.run = run;
    this.choices.set(run.model, run.choices);
    this.run$.next(run);
  }
}
