import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ReadError, readGraph, readNodeTable, readStream, readUai } from '../../src/io/index.js';
import { FORMATS } from '../../src/io/types.js';
import { edgesOf, inPieces, rowsOf } from './helpers.js';
import { SAMPLES, UAI } from './samples.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 100);
const SEEDS = {
  ...SAMPLES,
  uai: UAI,
  contacts: 'Log\nTime;From;To;Weight\n13/02/2024 10:00;"a";b;0,5\n01/02/2024 09:00;b;c;1\n',
  records: '[{"source":"a","target":"b","time":2},\n{"source":"b","target":"c","time":"2024-01-31"}]',
  dicts: "% bip\na b {'weight': 2}\nb c {}\n",
  matrix: '*Network x\n*Vertices 3 1\n*Matrix\n0 4\n*Arcslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n',
  dense: '%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n',
};
const PIECES = [
  ...'\n\r\t "\',;|#%*&<>/\\[]{}():=-.0179e\0\xff',
  ...['', 'null', '[]', '{}', 'NaN', '1e999', '-1', '99999999999', '__proto__', 'constructor', 'hasOwnProperty'],
  ...['&#x110000;', '<!--', '<![CDATA[', 'node', 'edge', 'graph', 'source', 'time', '*Edges', '\xef\xbb\xbf'],
];

const edit = fc.record({
  at: fc.nat(),
  cut: fc.constantFrom(0, 0, 1, 1, 2, 5, 30, 1000),
  put: fc.oneof(fc.constantFrom(...PIECES), fc.nat()),
});
const options = fc.record(
  {
    weighted: fc.boolean(),
    timed: fc.boolean(),
    header: fc.boolean(),
    format: fc.oneof(
      { arbitrary: fc.constant(undefined), weight: 4 },
      { arbitrary: fc.constantFrom(...FORMATS), weight: 1 },
    ),
    columns: fc.constantFrom(undefined, undefined, 'source,target,time', 'weight=3'),
  },
  { requiredKeys: [] },
);

/** An edit puts in a troublesome piece, or a stretch from elsewhere in the file. */
function damaged(text, edits) {
  let result = Buffer.from(text).toString('latin1');
  for (const { at, cut, put } of edits) {
    const place = at % (result.length + 1);
    const piece = typeof put === 'string' ? put : text.slice(put % text.length).slice(0, put % 40);
    result = result.slice(0, place) + piece + result.slice(place + cut);
  }
  return Buffer.from(result, 'latin1');
}

/** The result, or undefined after a proper refusal. Any other error fails the test. */
function outcome(reading) {
  return reading.catch((error) => {
    if (!(error instanceof ReadError)) throw error;
    expect(error.message).not.toMatch(/(?<! is )undefined|\[object|\p{Cc}/u);
    expect(error.line ?? 1).toBeGreaterThanOrEqual(1);
  });
}

it.each(Object.entries(SEEDS))('damaged %s is read or refused, and never crashes', async (name, text) => {
  const edits = fc.array(edit, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(edits, options, fc.integer({ min: 3, max: 60 }), async (changes, chosen, size) => {
    const content = damaged(text, changes);
    const settings = { ...chosen, name: `file.${name}`, encoding: 'windows-1252' };
    const whole = await outcome(readGraph(content, settings).then(edgesOf));
    expect(await outcome(readGraph(inPieces(content, size), settings).then(edgesOf))).toEqual(whole);

    const times = (await outcome(readStream(content, chosen).then(rowsOf)))?.flatMap(({ time }) => time ?? []) ?? [];
    expect(times).toEqual(times.filter(Number.isFinite).sort((a, b) => a - b || 0));
    await outcome(readStream(inPieces(content, size), chosen).then(rowsOf));
    await outcome((name === 'uai' ? readUai : readNodeTable)(content, chosen));
  });
  await fc.assert(property, { seed: 6, numRuns: RUNS });
});

it('damaged gzip is read or refused', async () => {
  const packed = gzipSync(SAMPLES.gml);
  const property = fc.asyncProperty(fc.nat(packed.length - 1), fc.nat(255), async (at, byte) => {
    const result = await outcome(readGraph(inPieces(Buffer.from(packed).fill(byte, at, at + 1), 16)));
    if (result && at > 1) expect(result.graph.edgeCount).toBe(2);
  });
  await fc.assert(property, { seed: 7, numRuns: RUNS });
});
