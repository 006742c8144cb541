import { expose, type Endpoint } from 'comlink';
import { map, type Observable, type Subscription } from 'rxjs';
import type { Model } from '../../engine/model.js';
import { checkEach, checkRecord, show } from '../../graph/checks.js';
import type { NodeKey } from '../../graph/ids.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { checkModel } from '../../live/argument-checks.js';
import { infer, type Inference } from '../../live/inference.js';
import { wholeThenUpdates } from '../../live/present.js';
import type { Update } from '../../live/update.js';
import { MODEL_NAMES, modelByName } from '../../models/registry.js';
import { endpointOf, nodeThreads } from './endpoint.js';
import { pack, type PackedMarginals } from './packed-marginals.js';
import type {
  Answer,
  Command,
  ModelDescription,
  PackedUpdate,
  Report,
  Round,
  Service,
  Setup,
  Topic,
} from './protocol.js';
import { answerTo } from './questions.js';

export interface ServeOptions {
  /** Models that hold functions, which cannot cross threads. They are found by name, before the built-in ones. */
  readonly models?: Iterable<Model>;
}

const CALL = 'serveInference';

/** Makes this worker the far end of `inferInWorker`. Call it at the top of the worker's script, before any await. */
export function serveInference(options: ServeOptions = {}): void {
  const { models = [] } = checkRecord(CALL, 'options', options, ['models']);
  const checked = checkEach(CALL, 'models', models, (call, model) => {
    checkModel(call, model);
    return model as Model;
  });
  const port = nodeThreads()?.parentPort;
  if (!port && !('WorkerGlobalScope' in globalThis)) {
    throw new Error(`${CALL}: this is the main thread; call it in the script of a worker.`);
  }
  const endpoint = port ? endpointOf(port) : (globalThis as Endpoint);
  expose(new InferenceService(checked, (report) => endpoint.postMessage(report)), endpoint);
}

class InferenceService implements Service {
  private started: Inference | undefined;
  private batches = 0;
  private readonly watches = new Map<number, Subscription>();
  private readonly answers = new Map<number, Answer>();
  private values: Report['values'] = [];
  /** All watches of one update share its packed form, which then crosses over once. */
  private readonly packed = new WeakMap<Update, PackedUpdate>();

  constructor(
    private readonly models: readonly Model[],
    private readonly post: (report: Report) => void,
  ) {}

  run(commands: Command[]): void {
    for (const command of commands) this.obey(command);
    this.batches++;
    this.report();
  }

  marginal(key: NodeKey): unknown {
    return this.live.marginal(key);
  }

  marginals(): PackedMarginals {
    return pack(this.live.marginals());
  }

  collect(ticket: number): Answer | undefined {
    const answer = this.answers.get(ticket);
    this.answers.delete(ticket);
    return answer;
  }

  settled(): Promise<unknown> {
    return this.live.settled();
  }

  ping(): void {
    // The answer is all that matters.
  }

  holdLock(name: string): Promise<void> {
    return new Promise((held, failed) => {
      navigator.locks.request(name, () => new Promise(() => held())).catch(failed);
    });
  }

  private get live(): Inference {
    if (this.started === undefined) throw new Error('it has no inference');
    return this.started;
  }

  private obey(command: Command): void {
    switch (command.type) {
      case 'start':
        return this.start(command.setup);
      case 'apply':
        return this.live.apply(command.events);
      case 'restart':
        return this.live.restart();
      case 'ask':
        return void this.answers.set(command.ticket, answerTo(this.live, command.question));
      case 'watch': {
        const { watch, topic } = command;
        const subscription = this.streamOf(topic).subscribe((value) => this.values.push([watch, value]));
        return void this.watches.set(watch, subscription);
      }
      case 'unwatch':
        this.watches.get(command.watch)?.unsubscribe();
        return void this.watches.delete(command.watch);
    }
  }

  private start({ graph, contents, directed, model, options }: Setup): void {
    const liveGraph = graph ? LiveGraph.fromArrays(graph, { directed }) : new LiveGraph([], { directed });
    this.started = infer(liveGraph, this.modelOf(model), options);
    liveGraph.store.contents?.load(CALL, contents);
    // The watches hear of a round after this does, so the report waits for them.
    this.started.updates$.subscribe(({ version, summary, status }) => {
      queueMicrotask(() => this.report({ version, summary, status }));
    });
  }

  private modelOf({ name, params, functions, isUserDefined }: ModelDescription): Model {
    const own = this.models.find((model) => model.name === name);
    const ownFunctions = Object.entries(own?.params ?? {}).filter(
      ([key, value]) => functions.includes(key) && typeof value === 'function',
    );
    if (ownFunctions.length === functions.length) {
      if (own) return { ...own, params: own.checkParams(CALL, { ...params, ...Object.fromEntries(ownFunctions) }) };
      if (!isUserDefined && (MODEL_NAMES as string[]).includes(name)) return modelByName(CALL, name, params);
    }
    const needs = functions.length > 0 ? ` with a function as ${functions.join(', ')}` : '';
    throw new Error(`it has no model ${show(name)}${needs}; list that in ${CALL}({ models }) in the worker's script`);
  }

  private streamOf(topic: Topic): Observable<unknown> {
    const { live } = this;
    switch (topic.kind) {
      case 'marginal':
        return live.marginal$(topic.key);
      case 'marginals':
        return live.marginals$(topic.keys);
      case 'message':
        return live.message$(topic.from, topic.to);
      case 'updates':
        return (topic.startsWhole ? wholeThenUpdates(live) : live.updates$).pipe(map((update) => this.pack(update)));
    }
  }

  private pack(update: Update): PackedUpdate {
    const packed = this.packed.get(update) ?? { ...update, changed: pack(update.changed) };
    this.packed.set(update, packed);
    return packed;
  }

  private report(round?: Round): void {
    const { batches, values } = this;
    this.values = [];
    this.post({ cavityflow: 'report', isOpen: this.live.engine(CALL).isOpen, batches, round, values });
  }
}
