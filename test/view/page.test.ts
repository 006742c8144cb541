import { describe, expect } from 'vitest';
import { blockModel, ising, nonBacktracking, percolation, spectrum } from '../../src/index.js';
import { sampleNetwork } from '../../src/view/sample.js';
import { contactTable, edgeList, ndjson, randomContacts, scratch } from '../cli/harness.js';
import { itInChromium } from '../support/chromium.js';
import { clique } from '../support/shapes.js';
import { EDGES, giant, network, solved, without } from './networks.js';
import { colorAt, drop, eventually, expectShown, follow, frames, openView, placeOf, textOf } from './support.js';

describe('editing', () => {
  itInChromium('cutting and adding an edge by click shows what the library computes', async ({ page, errors }) => {
    await openView(page, 'percolation', network(), '--p', 0.7);
    await expectShown(page, '#headline', giant(EDGES, 0.7));
    const [i, h, a] = [await placeOf(page, 'i'), await placeOf(page, 'h'), await placeOf(page, 'a')];

    await page.getByRole('radio', { name: 'Link' }).check();
    await page.mouse.click(a.x, a.y);
    await textOf(page, '#hint').toBe('Join a to…');
    await page.mouse.click(i.x, i.y);
    const live = solved(EDGES, percolation({ p: 0.7 }));
    live.graph.addEdge('a', 'i');
    live.settle();
    await expectShown(page, '#headline', live.summary.giantFraction);

    await page.getByRole('radio', { name: 'Cut' }).check();
    await page.mouse.move((h.x + i.x) / 2, (h.y + i.y) / 2);
    await eventually(() => page.locator('#network').evaluate((stage) => getComputedStyle(stage).cursor)).toBe(
      'pointer',
    );
    await page.mouse.click((h.x + i.x) / 2, (h.y + i.y) / 2);
    const before = live.status.messageUpdates;
    live.graph.removeEdge('h', 'i');
    live.settle();
    await expectShown(page, '#headline', live.summary.giantFraction);
    await expectShown(page, '#node-value', live.marginal('a'));
    // The page's copy numbers its nodes in another order, so it takes the same work only roughly.
    const messages = async () => Number((await page.textContent('#messages')).replaceAll(',', ''));
    const expected = live.status.messageUpdates - before;
    await eventually(async () => Math.abs(Math.log2((await messages()) / expected))).toBeLessThan(1);
    expect(errors).toEqual([]);
  });

  itInChromium('clicks step a node through its pins, and it takes their colours', async ({ page, errors }) => {
    await openView(page, 'ising', network(), '--beta', 0.3);
    const { x, y } = await placeOf(page, 'a');
    await page.getByRole('radio', { name: 'Pin' }).check();
    const steps = [
      { pins: { a: 1 }, color: [0xff, 0xc4, 0x70] },
      { pins: { a: -1 }, color: [0x7c, 0xc8, 0xff] },
      { pins: {}, color: [0x56, 0x60, 0x78] },
    ];
    for (const { pins, color } of steps) {
      await page.mouse.click(x, y);
      await eventually(() => colorAt(page, { x, y })).toEqual(color);
      await expectShown(page, '#headline', solved(EDGES, ising({ beta: 0.3 }), { pins }).summary.magnetization);
    }
    expect(errors).toEqual([]);
  });

  itInChromium('the keyboard alone moves a slider, finds a node, pins it and edits its edges', async ({ page }) => {
    await openView(page, 'ising', network(), '--beta', 0.3);
    await textOf(page, '#status').toBe('Settled');
    async function tabTo(selector) {
      for (let presses = 0; presses < 40; presses++) {
        await page.keyboard.press('Tab');
        if (await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
      }
      throw new Error(`The Tab key does not reach ${selector}.`);
    }
    const expected = (edges) => solved(edges, ising({ beta: 0.305 }), { pins: { d: 1 } }).summary.magnetization;

    await tabTo('#slider-beta');
    await page.keyboard.press('ArrowRight');
    await tabTo('#search-box');
    await page.keyboard.type('d\n');
    await tabTo('#pins button:nth-child(2)');
    await page.keyboard.press('Space');
    await expectShown(page, '#headline', expected(EDGES));
    await tabTo('[aria-label="Cut the edge to e"]');
    await page.keyboard.press('Enter');
    await expectShown(page, '#headline', expected(without('d', 'e')));
    await tabTo('#join input');
    await page.keyboard.type('i\n');
    await expectShown(page, '#headline', expected([...without('d', 'e'), ['d', 'i']]));
  });
});

describe('the controls', () => {
  itInChromium(
    'the slider crosses the transition and comes back, with nothing from elsewhere',
    async ({ page, errors }) => {
      const origins = new Set();
      page.on('request', (request) => origins.add(new URL(request.url()).origin));
      const { url } = await openView(page, 'percolation');
      const graph = sampleNetwork();
      const threshold = solved(graph, nonBacktracking()).summary.percolationThreshold;
      expect(giant(graph, 0.15)).toBeLessThan(1e-6);
      expect(giant(graph, 0.4)).toBeGreaterThan(0.5);

      for (const p of [0.4, 0.15, 0.8, 0.4]) {
        await page.locator('#slider-p').fill(String(p));
        await expectShown(page, '#headline', giant(graph, p));
      }
      await textOf(page, '#threshold').toBe(`threshold ${threshold.toFixed(3)}`);
      await page.waitForSelector('#curve[aria-busy=false]:not([data-failure])');
      await page.waitForSelector('#spectrum[aria-busy=false]:not([data-failure])');
      expect([...origins]).toEqual([new URL(url).origin]);
      expect(errors).toEqual([]);
    },
  );

  itInChromium('loops and every model can be chosen, and a model is found as it was left', async ({ page, errors }) => {
    await openView(page, 'percolation', network(), '--p', 0.7);
    await page.locator('#slider-loops').fill('4');
    await expectShown(page, '#headline', giant(EDGES, 0.7, { loops: 4 }));
    const headlines = {
      ising: solved(EDGES, ising({ beta: 0.35 })).summary.magnetization,
      giantComponent: 1,
      nonBacktracking: solved(EDGES, nonBacktracking()).summary.eigenvalue,
      spectrum: solved(EDGES, spectrum({ x: [0], eta: 0.15 })).summary.density[0],
      blockModel: solved(EDGES, blockModel({})).summary.groups,
      // With uniform messages, each node gives 3 states and each edge the mean of its table.
      pairwise: 9 * Math.log(3) + EDGES.length * Math.log(4 / 3),
      kCore: 8 / 9,
      gaussian: 0,
      percolation: giant(EDGES, 0.7, { loops: 4 }),
    };
    for (const [model, headline] of Object.entries(headlines)) {
      await page.getByLabel('Model').selectOption(model);
      await expectShown(page, '#headline', headline);
    }

    await page.getByLabel('Edge probability p, exact value').fill('7');
    await page.keyboard.press('Enter');
    await textOf(page, '#notice-text').toContain('p is 7');
    expect(await page.inputValue('#slider-p')).toBe('0.7');
    expect(errors).toEqual([]);
  });

  itInChromium('a sketch stands in for slow drawing while a slider moves', async ({ page, errors }) => {
    await page.addInitScript(() => {
      const { clear } = WebGL2RenderingContext.prototype;
      WebGL2RenderingContext.prototype.clear = function (mask) {
        for (const end = performance.now() + 100; performance.now() < end;);
        clear.call(this, mask);
      };
    });
    await openView(page, 'percolation', network(), '--p', 0.7);
    await textOf(page, '#status').toBe('Settled');
    await page.evaluate(async () => {
      const slider = document.getElementById('slider-p');
      for (let move = 0; document.getElementById('sketch').hidden; move++) {
        slider.value = move % 2 ? '0.8' : '0.9';
        slider.dispatchEvent(new Event('input', { bubbles: true }));
        await new Promise(requestAnimationFrame);
      }
    });
    await page.waitForSelector('#sketch', { state: 'hidden' });
    await expectShown(page, '#headline', giant(EDGES, Number(await page.inputValue('#slider-p'))));
    expect(errors).toEqual([]);
  });

  itInChromium('a round that does not converge says so', async ({ page }) => {
    await openView(page, 'percolation', network(), '--p', 0.5, '--max-sweeps', 1);
    await textOf(page, '#status').toBe('Not converged');
    expect(await page.innerText('#warning')).toContain('not a solution');
  });
});

describe('marginals that are not probabilities', () => {
  itInChromium('the core follows its slider and a cut', async ({ page, errors }) => {
    await openView(page, 'core', network(), '--k', 1);
    await expectShown(page, '#headline', 1);
    await page.locator('#slider-k').fill('3');
    await expectShown(page, '#headline', 8 / 9);
    await follow(page, 'a');
    await textOf(page, '#node-value').toBe('inside');
    await page.getByLabel('Cut the edge to b').click();
    await expectShown(page, '#headline', 4 / 9);
    await textOf(page, '#node-value').toBe('outside');
    await page.waitForSelector('#curve[aria-busy=false]:not([data-failure])');
    expect(errors).toEqual([]);
  });

  itInChromium('a Gaussian node is pinned at any value, and is unknown once cut off', async ({ page, errors }) => {
    const readings = scratch('readings.csv', 'id,mean,variance\na,1020,4\n');
    await openView(page, 'gaussian', scratch('path.txt', 'a b\nb c\n'), '--evidence', readings);
    await follow(page, 'c');
    await textOf(page, '#node-value').toBe('1,020.0 ± 2.4495');
    await page.getByLabel('Pin at a value').fill('1026');
    await page.keyboard.press('Enter');
    await eventually(() => page.locator('#legend .ticks span').allTextContents()).toEqual(['1024', '1025', '1026']);
    await eventually(async () => colorAt(page, await placeOf(page, 'c'))).toEqual([0xfd, 0xe8, 0x4a]);

    await page.getByRole('button', { name: 'free' }).click();
    await page.getByLabel('Cut the edge to b').click();
    await textOf(page, '#node-value').toBe('unknown');
    await textOf(page, '#warning').toContain('"c"');
    // A part without an anchor is no solution, so the grey of an unknown node is dimmed with the rest.
    await textOf(page, '#status').toBe('Not converged');
    await eventually(async () => colorAt(page, await placeOf(page, 'c'))).toEqual([0x34, 0x3b, 0x4f]);
    expect(errors).toEqual([]);
  });
});

describe('streams', () => {
  itInChromium('a timed file plays through its window, pauses and goes back', async ({ page, errors }) => {
    const contacts = randomContacts(200, 20);
    const [start, end] = [contacts[0][2], contacts.at(-1)[2]];
    const edgesAt = (now) =>
      contacts.filter(([, , time]) => time > now - 40 && time <= now).map((row) => row.slice(0, 2));
    await openView(page, 'percolation', scratch('contacts.csv', contactTable(contacts)), '--window', '40s', '--p', 0.6);

    await page.getByLabel('Speed').selectOption('16');
    await textOf(page, '#clock').toBe(`t = ${end.toLocaleString('en')} s`);
    await textOf(page, '#play').toBe('Play');
    await expectShown(page, '#headline', giant(edgesAt(end), 0.6));

    await page.locator('#scrubber').fill('0.5');
    await expectShown(page, '#headline', giant(edgesAt((start + end) / 2), 0.6));

    await page.getByLabel('Speed').selectOption('0.05');
    await page.getByRole('button', { name: 'Play' }).click();
    await eventually(async () => Number(await page.inputValue('#scrubber'))).toBeGreaterThan(0.5);
    await page.getByRole('button', { name: 'Pause' }).click();
    const paused = await page.textContent('#clock');
    await frames(page, 10);
    expect(await page.textContent('#clock')).toBe(paused);
    expect(errors).toEqual([]);
  });

  itInChromium('events on standard input arrive live, and a bad one loses nothing', async ({ page, errors }) => {
    const { stdin } = await openView(page, 'percolation', '--p', 0.7);
    await textOf(page, '#name').toBe('Generated network');
    stdin.write(ndjson(...EDGES.map(([source, target]) => ({ type: 'addEdge', source, target }))));
    await expectShown(page, '#headline', giant(EDGES, 0.7));

    stdin.write(ndjson({ type: 'removeEdge', source: 'a', target: 'b' }, { type: 'setParams', params: { p: 0.9 } }));
    await expectShown(page, '#headline', giant(without('a', 'b'), 0.9));
    expect(await page.inputValue('#slider-p')).toBe('0.9');

    stdin.write(ndjson({ type: 'setParams', params: { p: 2 } }));
    await textOf(page, '#notice-text').toContain('standard input, line 17: p is 2');
    await page.reload();
    await expectShown(page, '#headline', giant(without('a', 'b'), 0.9));
    expect(errors).toEqual([]);
  });
});

describe('a dropped file', () => {
  itInChromium(
    'shows its error and keeps the graph if it is bad, and replaces the graph if not',
    async ({ page, errors }) => {
      const weighted = scratch('weighted.txt', EDGES.map((edge) => `${edge[0]} ${edge[1]} 1\n`).join(''));
      await openView(page, 'percolation', weighted, '--p', 0.7, '--weighted');
      await expectShown(page, '#headline', giant(EDGES, 0.7));
      const bad = [
        ['broken.gml', 'graph [\n node [ id 1 ]\n edge [ source 1', 'broken.gml'],
        ['signed.csv', 'source,target,weight\na,b,-1\n', 'weight is -1'],
        ['pins.ndjson', ndjson({ type: 'addNode', id: 'a' }, { type: 'observe', id: 'a', evidence: 1 }), 'takes none'],
      ];
      for (const [name, content, error] of bad) {
        await drop(page, name, content);
        await textOf(page, '#notice[data-kind=error]').toContain(error);
        expect(await page.textContent('#size')).toBe('9 nodes · 14 edges');
      }
      await page.locator('#slider-p').fill('0.8');
      await expectShown(page, '#headline', giant(EDGES, 0.8));

      await drop(page, 'smaller.txt', edgeList(without('a', 'b')));
      await expectShown(page, '#headline', giant(without('a', 'b'), 0.8));
      await drop(page, 'contacts.csv', 'source,target,time\nx,y,1\ny,z,100\n');
      await page.locator('#scrubber').fill('1');
      await textOf(page, '#size').toBe('3 nodes · 2 edges');
      expect(errors).toEqual([]);
    },
  );

  itInChromium('keeps its names as text', async ({ page, errors }) => {
    const markup = '<img src=x onerror=alert(1)>';
    const names = [markup, '__proto__', 'constructor', 'toString'];
    const dialogs = [];
    page.on('dialog', (dialog) => dialogs.push(dialog.message()));
    await openView(page, 'percolation', network(), '--p', 0.7);
    await textOf(page, '#status').toBe('Settled');
    await drop(page, `${markup}.csv`, ['source,target,weight', ...clique(names)].join('\n'));
    await textOf(page, '#size').toBe('4 nodes · 6 edges');

    for (const name of names) {
      await placeOf(page, name);
      await textOf(page, '#node-name').toBe(name);
      await textOf(page, '#followed-tag span').toBe(name);
      await expectShown(page, '#node-value', giant(clique(names), 0.7));
    }
    await follow(page, 'onerror');
    await textOf(page, '#node-name').toBe(markup);
    expect(await page.textContent('#name')).toBe(`${markup}.csv`);
    expect(await page.locator('img').count()).toBe(1);
    expect([dialogs, errors]).toEqual([[], []]);
  });
});

itInChromium('without WebGL the page says so, and its controls and figures still work', async ({ page, errors }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind.includes('webgl') ? null : getContext.call(this, kind, ...rest);
    };
  });
  await openView(page, 'percolation', network(), '--p', 0.7);
  await textOf(page, '#notice-text').toContain('no WebGL 2');
  await expectShown(page, '#headline', giant(EDGES, 0.7));
  await page.locator('#slider-p').fill('0.9');
  await follow(page, 'd');
  await page.getByLabel('Cut the edge to e').click();
  await expectShown(page, '#headline', giant(without('d', 'e'), 0.9));
  await textOf(page, '#threshold').toBe('threshold 0.500');
  expect(await page.locator('#tools').isVisible()).toBe(false);
  expect(errors).toEqual([]);
});
