import { concatMap, filter, tap, timer, type Observable, type OperatorFunction } from 'rxjs';

/** Two frames at 60 Hz, which is what `whenIdle` measures if painting costs nothing. */
const TWO_FRAMES = 34;

function nextFrame(): Promise<number> {
  return new Promise(requestAnimationFrame);
}

/** Gives a function that asks for `paint` to run, once, in the next frame. For what is cheap to paint. */
export function inNextFrame(paint: () => void): () => void {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      paint();
    });
  };
}

/**
 * Gives a function that asks for `paint` to run. Requests are merged, and after a slow paint the page rests for twice
 * as long, so that a large network is drawn less often and the controls keep their share of the time.
 */
export function whenIdle(paint: () => void, onCost?: (milliseconds: number) => void): () => void {
  let isWanted = false;
  let isRunning = false;
  let lastCost = 0;

  async function run(): Promise<void> {
    while (isWanted) {
      await nextFrame();
      const start = performance.now();
      isWanted = false;
      paint();
      // The cost of drawing shows only in how late the following frames come.
      await nextFrame();
      await nextFrame();
      const cost = performance.now() - start - TWO_FRAMES;
      // One slow paint, such as the first with its shaders to compile, says nothing about the next.
      const usualCost = Math.min(cost, lastCost);
      lastCost = cost;
      onCost?.(usualCost);
      await new Promise((resolve) => setTimeout(resolve, 2 * usualCost));
    }
  }

  return () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    void run().finally(() => (isRunning = false));
  };
}

/** Does `work` again after each change. Changes in the meantime are merged, so even an endless feed gets results. */
export function redo<Result>(work: () => Observable<Result>, delay: number): OperatorFunction<unknown, Result> {
  let isQueued = false;
  return (changes) =>
    changes.pipe(
      filter(() => !isQueued),
      tap(() => (isQueued = true)),
      concatMap(() =>
        timer(delay).pipe(
          tap(() => (isQueued = false)),
          concatMap(work),
        ),
      ),
    );
}
