/** Milliseconds. A longer delay overflows a timer, which then fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** Runs `task` as a task of the event loop, and returns the function that cancels it. */
export function deferToEventLoop(task: () => void): () => void {
  // A timer would wait a millisecond in Node and four in a browser, which is longer than most rounds.
  if (typeof globalThis.setImmediate === 'function') {
    const immediate = globalThis.setImmediate(task);
    return () => globalThis.clearImmediate(immediate);
  }
  // jsdom has neither.
  if (typeof MessageChannel !== 'function') {
    const timer = setTimeout(task);
    return () => clearTimeout(timer);
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(undefined);
  return () => {
    port1.onmessage = null;
    port1.close();
  };
}
