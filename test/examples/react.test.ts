import { expect, it } from 'vitest';
import { bundle } from '../support/bundle.js';
import { itInChromium, serve } from '../support/chromium.js';
import { runScript } from '../support/run-script.js';

it('react renders on a server', async () => {
  expect(await runScript('examples/react.ts')).toContain('<button id="third">third: 0.500</button>');
});

itInChromium('react follows a click through the graph, to the closed form of a chain', async ({ page, errors }) => {
  const html = '<div id="root"></div><script type="module" src="/main.js"></script>';
  await page.goto(
    await serve({ '/': html, '/main.js': await bundle(`import './examples/react.ts';`, { ignoreAnnotations: true }) }),
  );
  await page.click('#first');
  await page.getByText('first: 1.000').waitFor();
  expect(await page.textContent('#third')).toBe(`third: ${((1 + Math.tanh(1) ** 2) / 2).toFixed(3)}`);
  expect(errors).toEqual([]);
});
