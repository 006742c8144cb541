import { expect } from 'vitest';
import { contactTable, scratch } from '../cli/harness.js';
import { itInChromium } from '../support/chromium.js';
import { range } from '../support/random.js';
import { EDGES, giant } from './networks.js';
import { eventually, expectShown, follow, frames, lineOf, openView, textOf } from './support.js';

/** With a window of 300, the graph is there until 300, empty until 700, and then there again. */
const TIMES = [0, 700, 1000];
const contacts = () =>
  scratch(
    'contacts.csv',
    contactTable(TIMES.flatMap((time) => EDGES.map(([source, target]) => [source, target, time]))),
  );

async function openPaused(page, ...flags) {
  // The recording starts by itself, and at this speed it stays at its start.
  await page.addInitScript(() => addEventListener('DOMContentLoaded', () => (window.speed.value = '0.05')));
  await openView(page, 'percolation', contacts(), '--p', 0.7, ...flags);
  await page.getByRole('button', { name: 'Pause' }).click();
}

/** For each tenth of a chart's width, whether its middle has any of the line. */
async function inkOf(page, chart) {
  const columns = await lineOf(page, chart);
  const middleOf = (tenth) => columns[Math.floor((columns.length * (tenth + 0.5)) / 10)];
  return range(10)
    .map((tenth) => (middleOf(tenth).length > 0 ? '#' : '.'))
    .join('');
}

itInChromium('the charts over time hold only what was played', async ({ page, errors }) => {
  await openPaused(page, '--window', '300s');
  await follow(page, 'a');
  const expectInk = async (summary, node) => {
    await eventually(() => inkOf(page, '#history')).toBe(summary);
    await eventually(() => inkOf(page, '#node-history')).toBe(node);
  };
  await page.locator('#scrubber').fill('0.6');
  await expectShown(page, '#headline', 0);
  await page.getByLabel('Speed').selectOption('16');
  await page.getByRole('button', { name: 'Play' }).click();
  await textOf(page, '#clock').toBe('t = 1,000 s');
  await expectInk('......####', '.......###');

  await page.locator('#scrubber').fill('0.8');
  await expectInk('......##..', '.......#..');
  await page.locator('#scrubber').fill('1');
  await frames(page);
  await expectInk('......##..', '.......#..');
  await page.getByLabel('Edges last').selectOption('');
  await expectInk('..........', '..........');
  expect(errors).toEqual([]);
});

itInChromium('a stage with nothing on it says why', async ({ page, errors }) => {
  await openPaused(page, '--window', '300s');
  await page.locator('#scrubber').fill('0.5');
  await textOf(page, '#blank').toBe('There are no nodes at this time.');
  await page.locator('#scrubber').fill('0.8');
  await expectShown(page, '#headline', giant(EDGES, 0.7));
  await textOf(page, '#blank').toBe('');

  for (let press = 0; press < 20; press++) await page.locator('#network').press('ArrowLeft');
  await textOf(page, '#blank').toContain('out of sight');
  await page.getByLabel('Fit the network').click();
  await textOf(page, '#blank').toBe('');

  const graphics = await page
    .locator('#network canvas')
    .first()
    .evaluateHandle((canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context'));
  await graphics.evaluate((context) => context.loseContext());
  await textOf(page, '#blank').toBe('Drawing the network…');
  await graphics.evaluate((context) => context.restoreContext());
  await textOf(page, '#blank').toBe('');
  expect(errors).toEqual([]);
});

itInChromium('the clock tells the time in the unit of the stream', async ({ page }) => {
  for (const [unit, clock] of [
    ['d', 't = 500 d'],
    ['m', 't = 500 min'],
    ['ms', 't = 500 ms'],
  ]) {
    await openPaused(page, '--time-unit', unit);
    await page.locator('#scrubber').fill('0.5');
    await textOf(page, '#clock').toBe(clock);
  }
});

itInChromium('with --count-contacts, an edge weighs the contacts that its window holds', async ({ page, errors }) => {
  const file = scratch('calls.csv', contactTable([0, 400, 500, 1000].map((time) => ['a', 'b', time])));
  const pins = scratch('pins.csv', 'id,spin\na,up\n');
  await openView(page, 'ising', file, '--count-contacts', '--beta', 0.2, '--evidence', pins);
  await page.getByRole('button', { name: 'Pause' }).click();
  const expectCount = (count) => expectShown(page, '#headline', (1 + Math.tanh(0.2 * count)) / 2);
  await page.locator('#scrubber').fill('1');
  await expectCount(4);
  await page.locator('#scrubber').fill('0.7');
  await expectCount(3);
  await page.getByLabel('Edges last').selectOption('600');
  await expectCount(2);
  expect(errors).toEqual([]);
});
