import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Observable } from 'rxjs';
import type { Message } from './scene.js';

export interface ViewServer {
  readonly url: string;
  close(): Promise<void>;
}

interface Asset {
  readonly type: string;
  readonly body: Buffer;
}

const LOOPBACK = '127.0.0.1';
/** Another site can point its own name at this address, but cannot send one of these. Any port passes, for tunnels. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
/** Bytes that a page may fall behind. It is then cut off, reconnects by itself, and gets the present state. */
const LONGEST_BACKLOG = 32e6;

const CONTENT_TYPES = new Map([
  ['.html', 'text/html'],
  ['.css', 'text/css'],
  ['.js', 'text/javascript'],
  ['.svg', 'image/svg+xml'],
]);

const HEADERS = new Map([
  ['content-security-policy', "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"],
  ['cross-origin-resource-policy', 'same-origin'],
  ['x-content-type-options', 'nosniff'],
  ['cache-control', 'no-store'],
]);

/** Serves the page, and `messages$` to each page that opens. Port 0 means any free one. */
export async function serveView(messages$: Observable<Message>, port: number): Promise<ViewServer> {
  const assets = await loadAssets();

  function respond({ method, headers, url = '' }: IncomingMessage, response: ServerResponse): void {
    response.setHeaders(HEADERS);
    if (!OWN_HOST.test(headers.host ?? '')) return refuse(response, 403, `Open this page as ${LOOPBACK} or localhost.`);
    if (method !== 'GET' && method !== 'HEAD') {
      return refuse(response.setHeader('allow', 'GET, HEAD'), 405, 'This server takes no writes.');
    }
    const [path] = url.split('?');
    if (path === '/feed' && method === 'GET') return stream(messages$, response);
    const asset = assets.get(path);
    if (asset === undefined) return refuse(response, 404, 'There is no such page.');
    response.writeHead(200, { 'content-type': `${asset.type}; charset=utf-8` }).end(asset.body);
  }

  const server = createServer(respond).listen(port, LOOPBACK);
  await once(server, 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'it is in use' : message;
    throw new Error(`cannot listen on port ${port}: ${cause}; give another --port, or leave it out for a free one.`);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

/** Read once, by URL path, so that no request ever leads to the file system. */
async function loadAssets(): Promise<Map<string, Asset>> {
  const folder = join(createRequire(import.meta.url).resolve('cavityflow/package.json'), '../dist/page');
  const names = await readdir(folder).catch(() => {
    throw new Error(`the page is missing from ${folder}; build it with "npm run build".`);
  });
  const assets = new Map<string, Asset>();
  for (const name of names) {
    const asset = { type: CONTENT_TYPES.get(extname(name)) ?? 'text/plain', body: await readFile(join(folder, name)) };
    assets.set(name === 'index.html' ? '/' : `/${name}`, asset);
  }
  return assets;
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

function stream(messages$: Observable<Message>, response: ServerResponse): void {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  let allowance = LONGEST_BACKLOG;
  const subscription = messages$.subscribe((message) => {
    if (response.writableLength > allowance) return void response.destroy();
    const bytes = Buffer.from(`data: ${JSON.stringify(message)}\n\n`);
    if (message.type === 'opening') allowance = LONGEST_BACKLOG + bytes.length;
    response.write(bytes);
  });
  response.on('close', () => subscription.unsubscribe());
}
