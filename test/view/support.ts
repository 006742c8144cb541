// These tests serve the page from dist/, which `npm test` builds.
import { expect, onTestFinished } from 'vitest';
import { serveView } from '../../src/view/server.js';
import { start } from '../cli/harness.js';

/** A guard against hangs. Every wait ends as soon as the page shows what is expected. */
export const PATIENCE = 150_000;

/** Starts `cavityflow view` in this process, until the test ends. */
export async function startView(...args) {
  const command = start(['view', ...args.map(String)]);
  onTestFinished(async () => {
    command.interrupt();
    await command.ended;
  });
  await Promise.race([
    command.stdout.until((text) => text.endsWith('\n')),
    command.ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return { ...command, url: command.stdout.text.trim() };
}

export async function visit(page, url) {
  page.setDefaultTimeout(PATIENCE);
  // Without a graphics card, every pixel costs.
  await page.setViewportSize({ width: 900, height: 560 });
  await page.goto(url);
  // Until the network has arrived, the controls are there but do nothing.
  await page.waitForSelector('#name:not(:empty)');
}

/** Serves what a `Broadcast` holds, until the test ends. */
export async function openBroadcast(page, broadcast) {
  const server = await serveView(broadcast.messages$, 0);
  onTestFinished(() => server.close());
  await visit(page, server.url);
  return broadcast;
}

export async function openView(page, ...args) {
  const view = await startView(...args);
  await visit(page, view.url);
  return view;
}

export function eventually(read) {
  return expect.poll(read, { timeout: PATIENCE });
}

export function textOf(page, selector) {
  return eventually(() => page.textContent(selector));
}

/** The page shows four decimals. */
export function expectShown(page, selector, value) {
  const read = async () => Number((await page.textContent(selector)).replace('−', '-').replaceAll(',', ''));
  return eventually(async () => Math.abs((await read()) - value)).toBeLessThan(1e-4);
}

export async function follow(page, name) {
  await page.getByLabel('Find a node').fill(name);
  await page.keyboard.press('Enter');
}

/** Where a node is drawn, once the layout has come to rest. */
export async function placeOf(page, id) {
  await follow(page, id);
  const place = await page.waitForFunction(() => {
    const tag = document.querySelector('#network[aria-busy=false] ~ #followed-tag:not([hidden])');
    const { x, y } = tag?.getBoundingClientRect() ?? {};
    return tag && { x, y };
  });
  return place.jsonValue();
}

export async function drop(page, name, content) {
  await page.evaluate(
    ([name, content]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([content], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, content],
  );
}

/** The colour that the screen shows at a point, as red, green and blue. */
export async function colorAt(page, { x, y }) {
  const picture = await page.screenshot({ clip: { x: Math.floor(x), y: Math.floor(y), width: 1, height: 1 } });
  return page.evaluate(
    async (bytes) => {
      const pen = new OffscreenCanvas(1, 1).getContext('2d');
      pen.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
      return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    },
    [...picture],
  );
}

/** For each column of pixels between a chart's axes, the rows in which its line shows. */
export function lineOf(page, chart) {
  return page.locator(`${chart} .u-over`).evaluate((area) => {
    const pen = area.parentElement.querySelector('canvas').getContext('2d');
    const rows = [...Array(area.offsetTop + area.offsetHeight).keys()];
    const { data, width } = pen.getImageData(area.offsetLeft, 0, area.offsetWidth, rows.length);
    const isLine = (at) => data[at] < 100 && data[at + 1] > 190 && data[at + 3] > 100;
    return Array.from({ length: width }, (_, x) => rows.filter((y) => isLine(4 * (y * width + x))));
  });
}

/** Call it before the page opens. It gives what reads the labels that a chart has last drawn on its x or y axis. */
export async function spyOnTicks(page) {
  await page.addInitScript(() => {
    const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...area) {
      this.canvas.ticks = { x: [], y: [] };
      clearRect.apply(this, area);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      this.canvas.ticks?.[this.textAlign === 'right' ? 'y' : 'x'].push(text);
      fillText.call(this, text, ...place);
    };
  });
  return (chart, axis) => page.locator(`${chart} canvas`).evaluate((canvas, axis) => canvas.ticks?.[axis], axis);
}

/** Waits for the page to draw a few times. */
export function frames(page, count = 3) {
  return page.evaluate(async (count) => {
    for (let frame = 0; frame < count; frame++) await new Promise(requestAnimationFrame);
  }, count);
}
