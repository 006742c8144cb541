// How the page of `cavityflow view` keeps up on the PGP network while its slider is dragged.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { dataFolder, median, quantile, report, skip } from './harness.js';

const COMMAND = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));
const DRAG = { steps: 240, interval: 33 };
const PATIENCE = 600_000;

interface Timings {
  /** How late each move of the slider was handled. */
  readonly delays: number[];
  /** From a move of the slider to a new figure on the page. */
  readonly answers: number[];
  readonly frames: number[];
}

/** Runs in the page. It moves the slider from 0.05 to 0.65 and back, through the events that a hand would cause. */
async function drag({ steps, interval }: typeof DRAG): Promise<Timings> {
  const slider = document.getElementById('slider-p') as HTMLInputElement;
  const timings: Timings = { delays: [], answers: [], frames: [] };
  let askedAt: number | undefined;
  const watcher = new MutationObserver(() => {
    if (askedAt !== undefined) timings.answers.push(performance.now() - askedAt);
    askedAt = undefined;
  });
  watcher.observe(document.getElementById('headline') as HTMLElement, { childList: true });

  let isDragging = true;
  const counting = (async () => {
    for (let last = performance.now(); isDragging; last = performance.now()) {
      await new Promise(requestAnimationFrame);
      timings.frames.push(performance.now() - last);
    }
  })();

  const start = performance.now();
  for (let step = 1; step <= steps; step++) {
    const due = start + step * interval;
    // As with a real pointer, the moves that a busy page has missed reach it together.
    if (due > performance.now()) await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    slider.valueAsNumber = 0.05 + Math.min(step, steps - step) * 0.005;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    timings.delays.push(Math.max(0, performance.now() - due));
    askedAt ??= due;
  }
  isDragging = false;
  await counting;
  watcher.disconnect();
  return timings;
}

async function measure(page: Page, url: string): Promise<void> {
  const start = performance.now();
  await page.goto(url);
  await page.waitForSelector('body[data-state=settled]');
  report('PGP: from opening the page to the first settled figure', performance.now() - start, 'ms');
  await page.waitForFunction(() => document.querySelector('[aria-busy=true]') === null, undefined, { polling: 250 });
  report('PGP: until the layout and the curve are done too', (performance.now() - start) / 1000, 's');

  const { delays, answers, frames } = await page.evaluate(drag, DRAG);
  report('PGP, dragging: delay of a move of the slider, median', median(delays), 'ms');
  report('PGP, dragging: delay of a move of the slider, 95th percentile', quantile(delays, 0.95), 'ms', {
    atMost: 100,
  });
  report('PGP, dragging: from a move to a new figure, median', median(answers), 'ms');
  report('PGP, dragging: time between frames, median', median(frames), 'ms');
  report('PGP, dragging: time between frames, longest', quantile(frames, 1), 'ms');
}

export async function run(): Promise<void> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (dataFolder === undefined) return skip('PGP', 'CAVITYFLOW_DATA is not set');
  if (executablePath === undefined) return skip('PGP', 'chromium is not on the PATH');

  const file = join(dataFolder, 'networks', 'PGPgiantcompo.graph');
  // The flag allows WebGL on a machine without a graphics card, where drawing takes most of the time.
  const browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
  const server = spawn(process.execPath, [COMMAND, 'view', 'percolation', file, '--p', '0.05'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [url] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(PATIENCE);
    await measure(page, String(url).trim());
  } finally {
    server.kill();
    await browser.close();
  }
}
