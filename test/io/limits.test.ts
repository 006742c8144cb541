import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readGraph } from '../../src/io/index.js';
import { edges, expectRefusal, read } from './helpers.js';

/** Input that never ends, so that only a refusal can end the test. */
async function* endless(start, unit) {
  yield start;
  for (const block = unit.repeat(65_536 / unit.length); ;) yield block;
}

it.each([
  ['a row', '1 2\n', 'x', 2],
  ['a line', '*Vertices 2\n', '1 ', 2],
  ['a quoted cell', 'source,target\n"', 'a,b\n', 2],
  ['a JSON string', '{"nodes":\n"', '\\n', 2],
  ['a GML string', 'graph [\nlabel "', 'x\n', 2],
  ['an XML attribute', '<graphml a="', 'x', 1],
  ['XML text', '<graphml><graph><node id="a"><data key="k">', 'x', 1],
  ['JSON nesting', '{"nodes":', '[', 1],
  ['GML nesting', 'graph [ ', 'a [ ', 1],
  ['XML nesting', '<graphml>', '<a>', 1],
  ['JSON values', '{"graph":{"x":[', '0,', 1],
])('refuses endless %s', (_, start, unit, line) => expectRefusal(readGraph(endless(start, unit)), line, /limit/));

it.each([
  ['*Vertices 99999999999\n', 1],
  ['*Vertices 3000000\n', 1],
  ['%%MatrixMarket matrix coordinate real general\n5 5 99999999999\n', 2],
  ['%%MatrixMarket matrix array real general\n900000 900000\n', 2],
  ['MARKOV\n99999999999\n', 2],
  ['MARKOV\n1\n99999\n', 3],
  ['MARKOV\n2\n4000 4000\n1\n2 0 1\n', 5],
])('refuses the counts in %j', (text, line) => expectRefusal(read(text), line, /limit/));

it('refuses a gzip bomb', async () => {
  const member = gzipSync(`# ${'x'.repeat(1000)}\n`.repeat(10_000));
  await expectRefusal(read(Buffer.concat(Array(1000).fill(member))), undefined, /200 times/);
});

it('neither expands nor fetches the entities of a DTD', async () => {
  const file = (entity, id) =>
    `<!DOCTYPE graphml [${entity}]>\n<graphml><graph><edge source="a" target="${id}"/></graph></graphml>`;
  await expectRefusal(read(file('<!ENTITY a "ha"><!ENTITY b "&a;&a;">', '&b;')), 2, /never expanded/);
  await expectRefusal(read(file('<!ENTITY b SYSTEM "other.xml">', '&b;')), 2, /never expanded/);
  expect(await edges(file('<!ENTITY b "unused">', '&lt;&#98;'))).toEqual(['<b-a']);
});
