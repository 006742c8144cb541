import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { ising, LiveGraph, nonBacktracking, percolation } from '../../src/index.js';
import { Broadcast } from '../../src/view/broadcast.js';
import { itInChromium } from '../support/chromium.js';
import { solved } from '../support/compare.js';
import { colorAt, drop, eventually, expectShown, follow, openBroadcast, placeOf, textOf } from './support.js';

const ARCS = ['ab', 'ba', 'bc', 'cb', 'ca', 'ac', 'cd', 'ea', 'af', 'fa', 'bf', 'fb'].map((pair) => [...pair]);
const model = percolation({ p: 0.9 });
const directed = (arcs) => new LiveGraph(arcs, { directed: true });
const networkOf = (graph, more = {}) => ({ name: 'arcs', graph, labels: new Map(), ...more });
const giant = (graph) => solved(graph, model).summary.giantFraction;

const show = (page, network) => openBroadcast(page, new Broadcast(network, model, {}));

/** The point that lies `along` pixels from one place towards another, and `aside` pixels off that line. */
function between(from, to, along, aside = 0) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const [x, y] = [(to.x - from.x) / length, (to.y - from.y) / length];
  return { x: from.x + along * x - aside * y, y: from.y + along * y + aside * x };
}

describe('a directed scene', () => {
  it('is sent as directed, and an undirected one says nothing of direction', async () => {
    const sceneOf = async (graph) => (await firstValueFrom(new Broadcast(networkOf(graph), model, {}).messages$)).scene;
    expect(await sceneOf(directed(ARCS))).toMatchObject({ directed: true, edges: { length: ARCS.length } });
    expect(await sceneOf(new LiveGraph(ARCS))).not.toHaveProperty('directed');
    expect(() => new Broadcast(networkOf(directed(ARCS)), model, { loops: 3 })).toThrow('on a directed graph');
  });

  itInChromium('has its arcs added and cut one at a time, by click, by card and by feed', async ({ page, errors }) => {
    const graph = directed(ARCS);
    const broadcast = await show(page, networkOf(directed(ARCS)));
    await textOf(page, '#size').toBe('6 nodes · 12 arcs');
    await expectShown(page, '#headline', giant(graph));
    const [b, d, c] = [await placeOf(page, 'b'), await placeOf(page, 'd'), await placeOf(page, 'c')];
    const chips = () => eventually(() => page.locator('#edges li button:first-child').allTextContents());
    await chips().toEqual(['→ a', '← a', '→ b', '← b', '→ d']);
    await textOf(page, '#node-degree').toBe('2 arcs in, 3 out');

    await page.getByRole('radio', { name: 'Link' }).check();
    await page.mouse.click(d.x, d.y);
    await textOf(page, '#hint').toBe('Join d to…');
    await page.mouse.click(c.x, c.y);
    await chips().toEqual(['→ a', '← a', '→ b', '← b', '→ d', '← d']);

    await page.getByRole('radio', { name: 'Cut' }).check();
    await page.waitForSelector('#network[aria-busy=false]');
    const nearB = between(b, c, 30);
    await page.mouse.move(nearB.x, nearB.y);
    await eventually(() => page.locator('#network').evaluate((stage) => getComputedStyle(stage).cursor)).toBe(
      'pointer',
    );
    await page.mouse.click(nearB.x, nearB.y);
    await chips().toEqual(['→ a', '← a', '← b', '→ d', '← d']);

    await page.getByLabel('Cut the arc from a').click();
    broadcast.apply([{ type: 'addEdge', source: 'c', target: 'e' }]);
    broadcast.flush();
    await chips().toEqual(['→ a', '← b', '→ d', '← d', '→ e']);
    const edited = directed(
      ['ab', 'ba', 'bc', 'ca', 'cd', 'dc', 'ce', 'ea', 'af', 'fa', 'bf', 'fb'].map((pair) => [...pair]),
    );
    await expectShown(page, '#headline', giant(edited));
    expect(errors).toEqual([]);
  });

  itInChromium('has an arrowhead wherever an arc ends', async ({ page, errors }) => {
    // A label could cover a head.
    const labels = new Map(ARCS.flat().map((id) => [id, '']));
    await show(page, networkOf(directed(ARCS), { labels }));
    const places = {};
    for (const id of 'abcd') places[id] = await placeOf(page, id);
    await page.getByLabel('Stop following').click();
    // Unlike a line that passes by, a head shows on both sides.
    async function hasHead(from, to) {
      for (let along = 12; along <= 20; along += 2) {
        const sides = [];
        for (const aside of [-2, 2]) sides.push(await colorAt(page, between(places[to], places[from], along, aside)));
        if (sides.every((color) => Math.max(...color) > 70)) return true;
      }
      return false;
    }
    expect([await hasHead('c', 'd'), await hasHead('d', 'c')]).toEqual([true, false]);
    expect([await hasHead('a', 'b'), await hasHead('b', 'a')]).toEqual([true, true]);
    expect(errors).toEqual([]);
  });

  itInChromium(
    'says when the model ignores direction, and reads a dropped file as arcs too',
    async ({ page, errors }) => {
      const broadcast = await show(page, networkOf(directed(ARCS)));
      const thresholds = (graph) => solved(graph, nonBacktracking()).summary;
      await textOf(page, '#threshold').toBe(`threshold ${thresholds(directed(ARCS)).percolationThreshold.toFixed(3)}`);
      expect([await page.isVisible('#direction-note'), await page.isVisible('#slider-loops')]).toEqual([false, false]);

      await page.getByLabel('Model').selectOption('ising');
      await expectShown(page, '#headline', solved(new LiveGraph(ARCS), ising({ beta: 0.35 })).summary.magnetization);
      expect(await page.isVisible('#direction-note')).toBe(true);

      broadcast.replace(networkOf(new LiveGraph(ARCS.slice(0, 4) as [string, string][])));
      await textOf(page, '#size').toBe('3 nodes · 2 edges');
      await page.getByLabel('Model').selectOption('ising');
      expect(await page.isVisible('#direction-note')).toBe(false);

      await drop(page, 'plain.txt', 'x y\ny z\n');
      await textOf(page, '#size').toBe('3 nodes · 2 arcs');
      expect(await page.isVisible('#direction-note')).toBe(true);
      const { x, y } = await placeOf(page, 'x');
      await follow(page, 'z');
      await page.mouse.click(x, y);
      await textOf(page, '#node-name').toBe('x');
      expect(errors).toEqual([]);
    },
  );

  itInChromium('is replayed with an expiry for each arc', async ({ page, errors }) => {
    const contacts = [
      [0, 'a', 'b'],
      [60, 'b', 'a'],
      [100, 'a', 'c'],
    ];
    const rows = contacts.map(([time, source, target]) => [time, { type: 'addEdge', source, target }]);
    await show(page, networkOf(directed([]), { recording: { rows, window: 80 } }));
    await page.getByRole('button', { name: 'Pause' }).click();
    await follow(page, 'a');
    const chips = () => eventually(() => page.locator('#edges li button:first-child').allTextContents());
    await page.locator('#scrubber').fill('1');
    await chips().toEqual(['← b', '→ c']);
    await page.locator('#scrubber').fill('0.7');
    await chips().toEqual(['→ b', '← b']);
    expect(errors).toEqual([]);
  });
});
