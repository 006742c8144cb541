import { Observable, type OperatorFunction } from 'rxjs';
import type { Model, ModelTypes } from '../src/engine/model.js';
import { checkRecord, checkSwitch } from '../src/graph/checks.js';
import { copyOf } from '../src/graph/copy.js';
import { LiveGraph } from '../src/graph/live-graph.js';
import { checkCallback, checkLiveGraph, checkModel } from '../src/live/argument-checks.js';
import { applyItem, type BadEventHandler, type FeedItem } from '../src/live/feed-items.js';
import { infer, type Inference } from '../src/live/inference.js';
import { checkOptions, type InferenceOptions, type Timing } from '../src/live/options.js';
import { subscribeWithin } from '../src/live/subscribe-within.js';
import type { Update } from '../src/live/update.js';
import { holdsArc, undirectedStreams } from './window/direction.js';

export interface PropagateOptions extends InferenceOptions {
  /** Hears of each bad event, which is then skipped. Without it a bad event is the stream's error. */
  readonly onError?: BadEventHandler;
  /** Each subscription starts with a copy of this graph as it then stands, rather than with an empty one. */
  readonly initial?: LiveGraph;
  /** Keeps a → b and b → a apart. By default the graph is directed if `initial` is. */
  readonly directed?: boolean;
}

const CALL = 'propagate';

/**
 * Turns events, or arrays of them, into updates. Each subscription has a graph and an engine of its own, and frees
 * them when it ends. When the source completes, the last round settles and is emitted first.
 */
export function propagate<Types extends ModelTypes>(
  model: Model<Types>,
  options: PropagateOptions = {},
): OperatorFunction<FeedItem<Types>, Update<Types>> {
  checkModel(CALL, model);
  checkRecord(CALL, 'options', options);
  const { onError, initial, directed: asked, ...inferenceOptions } = options;
  checkCallback(CALL, 'onError', onError);
  if (initial !== undefined) checkLiveGraph(CALL, initial, 'initial');
  const directed = directionOf(asked, initial);
  const { timing } = checkOptions(CALL, inferenceOptions, model, directed);
  const remedy = initial === undefined ? `give ${CALL} directed: true` : 'give a directed graph as initial';

  return (items) =>
    new Observable<Update<Types>>((subscriber) => {
      if (directed && undirectedStreams.has(items)) {
        throw new TypeError(
          `${CALL}: the graph is directed, but the window is not; give slidingWindow directed: true.`,
        );
      }
      let live: Inference<Types> | undefined;
      let position = 0;
      let hasEnded = false;

      const completeIfDone = (): void => {
        if (hasEnded && !subscriber.closed && !live?.engine(CALL).isOpen) subscriber.complete();
      };

      const start = (): Inference<Types> => {
        const graph = initial === undefined ? new LiveGraph(undefined, { directed }) : copyOf(initial.store);
        const started = infer(graph, model, inferenceOptions);
        started.updates$.subscribe((update) => {
          subscriber.next(update);
          completeIfDone();
        });
        subscriber.add(() => started.dispose());
        return started;
      };

      // Otherwise the first item starts it, so that a silent source gives no update of an empty graph.
      if (initial !== undefined) live = start();
      subscribeWithin(subscriber, items, {
        next: (item) => {
          // This is no bad event for `onError` to skip: every edge would be one.
          if (!directed && holdsArc(item)) {
            throw new TypeError(`${CALL}: the events are directed, but the graph is not; ${remedy}.`);
          }
          applyItem<Types>(CALL, (live ??= start()), item, position++, onError);
        },
        complete: () => {
          hasEnded = true;
          settleIfQuick((live ??= start()), timing);
          completeIfDone();
        },
      });
    });
}

function directionOf(asked: unknown, initial: LiveGraph | undefined): boolean {
  if (asked === undefined) return initial?.directed ?? false;
  const directed = checkSwitch(CALL, 'directed', asked);
  if (initial === undefined || initial.directed === directed) return directed;
  const kind = directed ? 'an undirected' : 'a directed';
  throw new TypeError(`${CALL}: directed is ${directed}, but initial is ${kind} graph; leave one out.`);
}

/** Completes the open round now if one time slice is enough. A longer round goes on in slices, like any other. */
function settleIfQuick<Types extends ModelTypes>(live: Inference<Types>, { scheduler, timeSlice }: Timing): void {
  const engine = live.engine(CALL);
  const clock = scheduler ?? performance;
  const start = clock.now();
  while (engine.isOpen && clock.now() - start < timeSlice) if (engine.advance()) return void live.settle();
}
