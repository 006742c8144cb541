// A React component that renders again only when its own node's marginal changes.
// In Node this prints the markup. Bundled for a page with a <div id="root">, it stays live.
import { infer, ising, LiveGraph, type Inference, type IsingTypes, type ModelTypes } from 'cavityflow';
import { createElement, useCallback, useSyncExternalStore, type ReactElement } from 'react';

/** `marginal` gives the same value, or object, until it changes, which is just what React asks of a snapshot. */
function useMarginal<Types extends ModelTypes>(live: Inference<Types>, id: string): Types['marginal'] | undefined {
  const subscribe = useCallback(
    (onChange: () => void) => {
      const subscription = live.marginal$(id).subscribe(onChange);
      return () => subscription.unsubscribe();
    },
    [live, id],
  );
  const read = (): Types['marginal'] | undefined => live.marginal(id);
  return useSyncExternalStore(subscribe, read, read);
}

function Member({ live, id }: { live: Inference<IsingTypes>; id: string }): ReactElement {
  const inFavour = useMarginal(live, id);
  return createElement('button', { id, onClick: () => live.observe(id, 1) }, `${id}: ${inFavour?.toFixed(3)}`);
}

const graph = new LiveGraph([
  ['first', 'second'],
  ['second', 'third'],
]);
const live = infer(graph, ising({ beta: 1 }));
await live.settled();
const members = graph.nodes().map((id) => createElement(Member, { live, id, key: id }));

if (typeof document === 'undefined') {
  const { renderToStaticMarkup } = await import('react-dom/server');
  console.log(renderToStaticMarkup(members));
} else {
  const { createRoot } = await import('react-dom/client');
  createRoot(document.querySelector('#root') as Element).render(members);
}
