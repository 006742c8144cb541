import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { root } from '../support/run-script.js';

async function listen(address) {
  const body = Readable.fromWeb((await fetch(address)).body);
  const lines = createInterface(body)[Symbol.asyncIterator]();
  const next = async () => {
    const { value } = await lines.next();
    return value === '' ? next() : JSON.parse(value.replace(/^data: /, ''));
  };
  return { next, leave: () => body.destroy() };
}

it('server-sent-events pushes changes, gives a late client everything, and outlives bad input', async () => {
  const server = spawn(process.execPath, ['--import', './register.js', 'examples/server-sent-events.ts', '0'], {
    cwd: root,
  });
  onTestFinished(() => void server.kill());
  const [greeting] = await once(createInterface(server.stdout), 'line');
  const address = greeting.split(' ').at(-1);
  const post = (events) => fetch(address, { method: 'POST', body: JSON.stringify(events) });

  const early = await listen(address);
  expect((await early.next()).changed).toEqual([]);
  await post([
    { type: 'addEdge', source: 'a', target: 'b' },
    { type: 'observe', id: 'a', evidence: 1 },
  ]);
  const expected = { a: 1, b: expect.closeTo((1 + Math.tanh(0.5)) / 2, 6) };
  expect(Object.fromEntries((await early.next()).changed)).toEqual(expected);
  early.leave();

  const refused = await post([{ type: 'addEdge', source: 'a' }]);
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringMatching(/target of addEdge/)]);

  const late = await listen(address);
  expect(Object.fromEntries((await late.next()).changed)).toEqual(expected);
  await post([{ type: 'removeNode', id: 'b' }]);
  expect((await late.next()).removed).toEqual(['b']);
  late.leave();
});
