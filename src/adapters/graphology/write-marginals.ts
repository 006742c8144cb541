import type { Observable, Subscription } from 'rxjs';
import type { ModelTypes } from '../../engine/model.js';
import { checkRecord, show } from '../../graph/checks.js';
import type { Update } from '../../live/update.js';
import { checkGraphology, listen, type Attributes, type Graphology } from './source.js';

export interface WriteOptions {
  /** The node attribute to write. */
  readonly attribute?: string;
}

type Marginals = ReadonlyMap<string, unknown>;

/** An inference, here or in a worker. */
interface Results<Types extends ModelTypes> {
  readonly updates$: Observable<Update<Types>>;
  marginals(): Marginals | Promise<Marginals>;
}

const CALL = 'writeMarginals';

/** Keeps a node attribute of a graphology graph equal to each node's marginal, until unsubscribed or disposed. */
export function writeMarginals<Types extends ModelTypes>(
  live: Results<Types>,
  target: Graphology,
  options: WriteOptions = {},
): Subscription {
  if (typeof live?.marginals !== 'function') {
    throw new TypeError(`${CALL}: the inference is ${show(live)}; give what infer returns.`);
  }
  checkGraphology(CALL, target);
  const { attribute = 'marginal' } = checkRecord(CALL, 'options', options, ['attribute']);
  if (typeof attribute !== 'string') throw new TypeError(`${CALL}: attribute is ${show(attribute)}; give a name.`);

  const marginals = new Map<string, unknown>();
  /** A node that is dropped and added again within a round has lost its attribute, though no update names it. */
  const due = new Set<string>();
  const writing = listen(target, { nodeAdded: ({ key }) => void (marginals.has(key) && due.add(key)) });

  const take = (changed: Marginals, removed: readonly string[] = []): void => {
    changed.forEach((marginal, id) => {
      marginals.set(id, marginal);
      due.add(id);
    });
    for (const id of removed) {
      marginals.delete(id);
      if (target.hasNode(id)) target.removeNodeAttribute(id, attribute as never);
    }
    const ids = [...due].filter((id) => marginals.has(id));
    due.clear();
    if (ids.length > target.order / 2) return writeAll(target, attribute, marginals);
    for (const id of ids) {
      if (target.hasNode(id)) target.setNodeAttribute(id, attribute as never, marginals.get(id) as never);
    }
  };

  // A worker's failure reaches whoever waits on the inference; here it only ends the writing.
  const stop = (): void => writing.unsubscribe();
  writing.add(
    live.updates$.subscribe({ next: ({ changed, removed }) => take(changed, removed), error: stop, complete: stop }),
  );
  const published = live.marginals();
  if (published instanceof Promise) published.then((all) => writing.closed || take(all), stop);
  else take(published);
  return writing;
}

/** One event for the whole graph spares a renderer an event for each node. */
function writeAll(target: Graphology, attribute: string, marginals: Marginals): void {
  const updater = (id: string, attributes: Attributes): Attributes => {
    if (marginals.has(id)) attributes[attribute] = marginals.get(id);
    return attributes;
  };
  target.updateEachNodeAttributes(updater as never, { attributes: [attribute] } as never);
}
