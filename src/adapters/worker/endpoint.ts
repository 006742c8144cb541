import type * as WorkerThreads from 'node:worker_threads';
import type { Endpoint } from 'comlink';

/** A worker thread of Node, or its port. */
export interface NodePort {
  postMessage(message: unknown, transfer?: never): void;
  on(event: string, listener: (value: unknown) => void): unknown;
}

/** Asked for at run time, so that a bundler for the browser never sees a Node import. @internal */
export function nodeThreads(): typeof WorkerThreads | undefined {
  return globalThis.process?.getBuiltinModule?.('node:worker_threads');
}

/** Gives a Node port the form of a web one. Listeners last as long as the thread, so none is ever removed. */
export function endpointOf(port: NodePort): Endpoint {
  return {
    postMessage: (message, transfer) => port.postMessage(message, transfer as never),
    addEventListener: (type, listener) => port.on(type, (data) => (listener as (event: object) => void)({ data })),
    removeEventListener: () => undefined,
  };
}
