import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, it, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const CONTENT_TYPES = { '.js': 'text/javascript', '.css': 'text/css' };

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find(existsSync);

let launched;
afterAll(async () => (await launched)?.close());

/**
 * A test that gets `{ page, errors }`: a new page, and the errors that it throws or logs. One browser serves a file.
 * Without Chromium the test is skipped, except in CI, where that is a failure.
 */
export function itInChromium(name, test) {
  it(name, async ({ skip }) => {
    if (executablePath === undefined) {
      const reason = `none of ${NAMES.join(', ')} is on the PATH`;
      if (process.env.CI === 'true') throw new Error(`CI must run the browser tests, but ${reason}.`);
      skip(reason);
    }
    // The flag allows WebGL on a machine without a graphics card.
    const browser = await (launched ??= chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] }));
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    try {
      await test({ page, errors });
    } finally {
      await page.context().close();
    }
  });
}

/** Serves texts by path, such as `{ '/': html, '/main.js': code }`, until the test ends. Returns the address. */
export async function serve(files) {
  const server = createServer(({ url }, response) => {
    const status = Object.hasOwn(files, url) ? 200 : url === '/favicon.ico' ? 204 : 404;
    response.writeHead(status, { 'content-type': CONTENT_TYPES[extname(url)] ?? 'text/html' }).end(files[url]);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
