import { describe, expect, it } from 'vitest';
import { readStream } from '../../src/io/index.js';
import { bytes, edges, edgesOf, expectRefusal, inPieces, read, rows, rowsOf } from './helpers.js';

it('keeps the two sides of a two-mode network apart', async () => {
  expect(await edges('% bip unweighted\n1 1\n1 2\n')).toEqual(['L1-R1', 'L1-R2']);
});

describe('a dynamic network', () => {
  const story = (found) => found.map(({ time, event }) => [time, ...Object.values(event)].join(' '));
  // 1–2 comes and goes, with its removal listed first. 2–3 comes in both directions, and goes in one.
  const ROWS = '1 2 -1 30\n1 2 +1 10\n2 3 1 20\n3 2 +1 40\n2 3 -1 50\n3 4 +1 60\n';

  it.each([{}, { weighted: true }, { weighted: false }, { columns: 'source,target,weight,time' }])(
    'is the graph after its last change in time, with %j',
    async (options) => {
      const file = await read(`% sym dynamic\n${ROWS}`, options);
      expect([edgesOf(file), file.graph.nodeCount, file.weighted]).toEqual([['3-4'], 4, false]);
    },
  );

  it('keeps an edge while either direction is left, if it is directed', async () => {
    const file = await read(`% asym dynamic\n${ROWS}`);
    expect([edgesOf(file), file.directed]).toEqual([['2-3', '3-4'], true]);
    expect(await edges(`% asym dynamic\n${ROWS}3 2 -1 70\n`)).toEqual(['3-4']);
  });

  it('streams as events in order of time', async () => {
    const stream = await readStream(bytes(`% asym dynamic\n${ROWS}`));
    expect([stream.kind, stream.timed]).toEqual(['events', true]);
    expect(story(await rowsOf(stream))).toEqual([
      '10 addEdge 1 2',
      '20 addEdge 2 3',
      '30 removeEdge 1 2',
      '40 addEdge 3 2',
      '60 addEdge 3 4',
    ]);
  });

  it('streams from a pipe, with two modes', async () => {
    const stream = await readStream(inPieces('% bip dynamic\n1 1 +1 5\n1 1 -1 6\n', 3));
    expect(story(await rowsOf(stream))).toEqual(['5 addEdge L1 R1', '6 removeEdge L1 R1']);
  });

  it('is contacts if the columns leave out the sign', async () => {
    const found = await rows('% sym dynamic\n1 2 -1 5\n', { columns: 'source,target,_,time' });
    expect(found).toEqual([{ source: '1', target: '2', time: 5, line: 2 }]);
  });

  it('is not what a signed network is', async () => {
    expect(await edges('% sym signed\n1 2 -1 5\n')).toEqual(['1-2:-1']);
  });

  it.each([
    ['1 2 1 5\n1 2 2 6\n', 3, /-1 to remove it, not "2"/],
    ['1 2 -1\n', 2, /need a time/],
  ])('refuses %j', (text, line, cause) => expectRefusal(read(`% sym dynamic\n${text}`), line, cause));
});
