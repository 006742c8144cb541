// A server that takes events by POST and pushes marginals to every client as server-sent events.
//   node --import ./register.js examples/server-sent-events.ts [PORT]
//   curl -N localhost:8080
//   curl localhost:8080 -d '[{"type":"addEdge","source":"a","target":"b"},{"type":"observe","id":"a","evidence":1}]'
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { infer, ising, LiveGraph } from 'cavityflow';

const live = infer(new LiveGraph(), ising({ beta: 0.5 }));

/** The first update holds every marginal. While a slow client's socket is full, its updates merge instead of piling up. */
async function push(response: ServerResponse): Promise<void> {
  const leaving = new AbortController();
  const { signal } = leaving;
  response.on('close', () => leaving.abort());
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  try {
    for await (const { changed, removed, summary, status } of live.updates({ signal })) {
      const data = JSON.stringify({ changed: [...changed], removed, summary, status });
      if (!response.write(`data: ${data}\n\n`)) await once(response, 'drain', { signal });
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

async function accept(request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    live.apply(JSON.parse(await text(request)));
    response.writeHead(204).end();
  } catch (error) {
    response.writeHead(400, { 'content-type': 'text/plain' }).end(`${(error as Error).message}\n`);
  }
}

const server = createServer((request, response) =>
  request.method === 'POST' ? accept(request, response) : push(response),
);
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
