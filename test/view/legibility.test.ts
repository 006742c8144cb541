import { expect } from 'vitest';
import { spectrum } from '../../src/index.js';
import { Broadcast } from '../../src/view/broadcast.js';
import { sampleNetwork } from '../../src/view/sample.js';
import { edgeList, scratch } from '../cli/harness.js';
import { itInChromium } from '../support/chromium.js';
import { range } from '../support/random.js';
import { clique } from '../support/shapes.js';
import { EDGES, network } from './networks.js';
import { eventually, follow, frames, lineOf, openBroadcast, openView, placeOf, spyOnTicks, textOf } from './support.js';

/** Cliques of these sizes, with no edge between them. */
const cliques = (sizes) =>
  scratch(
    'cliques.txt',
    edgeList(sizes.flatMap((size, group) => clique(Array.from({ length: size }, (_, at) => `n${group}_${at}`)))),
  );

itInChromium('on a phone, the caption of every node stays on the screen', async ({ page }) => {
  const long = (id) => `${id}_with_a_name_that_goes_on_and_on`;
  const file = scratch('long.txt', edgeList(EDGES.map((edge) => edge.map(long))));
  await openView(page, 'communities', file, '--groups', 2);
  await page.setViewportSize({ width: 390, height: 700 });
  await frames(page);
  await textOf(page, '#status').toBe('Settled');
  for (const id of 'abcdefghi') {
    await placeOf(page, long(id));
    // Each frame brings a new caption, so it is found and measured in one turn of the page.
    const { x, width } = await page.evaluate(() =>
      document.querySelector('#followed-tag p').getBoundingClientRect().toJSON(),
    );
    expect(x).toBeGreaterThanOrEqual(0);
    expect(x + width).toBeLessThanOrEqual(390);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

itInChromium('the ticks of a narrow range all read differently', async ({ page }) => {
  const ticksOf = await spyOnTicks(page);
  const readings = scratch('readings.csv', 'id,mean,variance\na,1020,4\n');
  await openView(page, 'gaussian', scratch('path.txt', 'a b\n'), '--evidence', readings);
  await follow(page, 'a');
  await textOf(page, '#headline').toBe('1,020.0');
  // Values that follow each other within a moment are merged, so the first must have lasted long enough to show.
  await eventually(async () => (await lineOf(page, '#history')).flat()).not.toEqual([]);
  await page.getByLabel('Pin at a value').fill('1020.04');
  await page.keyboard.press('Enter');
  await eventually(() => ticksOf('#history', 'y')).toEqual(['1020', '1020.02', '1020.04']);
});

itInChromium('the axis of k has whole numbers only, at any width', async ({ page }) => {
  const ticksOf = await spyOnTicks(page);
  await openView(page, 'core', network());
  for (const width of [1280, 790, 600, 390, 320]) {
    await page.setViewportSize({ width, height: 700 });
    await frames(page);
    await eventually(async () => (await ticksOf('#curve', 'x'))?.join(' ')).toMatch(/^0( \d+){2,}$/);
  }
  await page.getByLabel('Neighbours needed k, exact value').fill('30');
  await page.keyboard.press('Enter');
  await eventually(() => ticksOf('#curve', 'x')).toContain('30');
});

itInChromium('the chart over time leaves out the values of an unfinished first solve', async ({ page }) => {
  await page.addInitScript(() => {
    window.shown = new Set();
    const note = () => window.shown.add(document.getElementById('headline')?.textContent);
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
  });
  const model = spectrum({ x: range(41).map((step) => (step - 20) / 8), eta: 0.02 });
  const scene = { name: 'sample', graph: sampleNetwork(), labels: new Map() };
  await openBroadcast(page, new Broadcast(scene, model, { maxLatency: 0 }));
  await textOf(page, '#status').toBe('Settled');
  const figures = await page.evaluate(() => [...window.shown].map(Number).filter(Number.isFinite));
  expect(Math.max(...figures) - Math.min(...figures)).toBeGreaterThan(0.05);

  const rowsOfLine = async () => new Set((await lineOf(page, '#history')).flat()).size;
  await eventually(rowsOfLine).toBeGreaterThan(0);
  expect(await rowsOfLine()).toBeLessThanOrEqual(3);
});

itInChromium('the card of a node has its whole name, and its neighbours in order of theirs', async ({ page }) => {
  const nodes = ['Tyrion Lannister', 'Sansa', 'Bronn'].map((label, id) => `node [ id ${id} label "${label}" ]`);
  const gml = `graph [ ${nodes.join(' ')} edge [ source 0 target 1 ] edge [ source 0 target 2 ] ]`;
  await openView(page, 'gaussian', scratch('names.gml', gml));
  await follow(page, 'Tyrion');
  await textOf(page, '#node-value').toContain('±');
  expect(await page.locator('#edges li button:first-child').allTextContents()).toEqual(['Bronn', 'Sansa']);
  expect(await page.locator('#node-name').evaluate((name) => name.scrollWidth - name.clientWidth)).toBe(0);
});

itInChromium('a legend of many groups leaves the network free, and the panel lists them', async ({ page }) => {
  await openView(page, 'communities', cliques(Array(12).fill(5)), '--groups', 5);
  const keys = () =>
    page.evaluate(() =>
      ['#legend .swatch', '#classes .swatch'].map(
        (swatches) => [...document.querySelectorAll(swatches)].filter((swatch) => swatch.checkVisibility()).length,
      ),
    );
  await eventually(async () => (await keys())[0]).toBe(6);
  await page.locator('#slider-groups').fill('12');
  await eventually(keys).toEqual([0, 12]);
});

itInChromium('communities lead with the groups and their sizes', async ({ page, errors }) => {
  await openView(page, 'communities', cliques([8, 10, 12]), '--groups', 3);
  await textOf(page, '#status').toBe('Settled');
  expect([await page.textContent('#headline-name'), await page.textContent('#headline')]).toEqual(['Groups', '3']);
  const sizes = async () => (await page.locator('#classes b').allTextContents()).sort();
  await eventually(sizes).toEqual(['10 nodes', '12 nodes', '8 nodes']);
  expect(await page.textContent('#details')).toContain('Free energy');
  expect(errors).toEqual([]);
});

itInChromium('no two of the most groups there can be have colours that look alike', async ({ page }) => {
  await openView(page, 'communities', cliques(Array(32).fill(3)), '--groups', 32, '--max-sweeps', 1);
  await eventually(() => page.locator('#legend .swatch').count()).toBe(33);
  // Found and read in one turn of the page, since a swatch that a new legend has replaced has no colour.
  const colors = await page.evaluate(() =>
    Array.from(document.querySelectorAll('#legend .swatch'), (swatch) => {
      swatch.style.color = `lab(from ${swatch.style.backgroundColor} l a b)`;
      return getComputedStyle(swatch).color.slice(4, -1).split(' ').map(Number);
    }),
  );
  expect(colors).toHaveLength(33);
  const leastGapIn = (some) =>
    Math.min(
      ...some.flatMap((one, at) => some.slice(0, at).map((other) => Math.hypot(...one.map((v, i) => v - other[i])))),
    );
  // In CIELAB, a distance of about 2 is just noticeable.
  expect(leastGapIn(colors.slice(0, 12))).toBeGreaterThan(35);
  expect(leastGapIn(colors)).toBeGreaterThan(20);
});
