import { describe, expect, it } from 'vitest';
import { LiveGraph } from '../../src/index.js';
import { plainPercolation } from '../support/plain-solvers.js';
import { seededRandom } from '../support/random.js';
import { clique, componentsOf } from '../support/shapes.js';
import { argv, cli, contactTable, edgeList, jsonLines, ndjson, randomContacts, scratch, start } from './harness.js';

const sizes = (lines) => lines.map(({ time, nodes, edges }) => [time, nodes, edges]);
const addEdge = ([source, target], more = {}) => ({ type: 'addEdge', source, target, ...more });
const K4 = clique(['a', 'b', 'c', 'd']);
const WATCH = argv`watch percolation --p 0.7 --json`;

describe('a window', () => {
  const contacts = randomContacts(600, 30);
  const args = argv`${WATCH} --window 1m --every 25s`;

  it('holds, at each report, what a cold solve of (T − duration, T] gives', async () => {
    const { code, lines } = await cli([...args, scratch('contacts.csv', contactTable(contacts))]);
    const [first, last] = [contacts[0][2], contacts.at(-1)[2]];
    const times = [];
    for (let time = first + 25; time < last; time += 25) times.push(time);
    expect([code, ...lines.map(({ time }) => time)]).toEqual([0, ...times, last]);
    for (const line of lines) {
      expect(Object.keys(line)).toEqual(['time', 'nodes', 'edges', 'status', 'summary']);
      const inside = contacts.filter(([, , time]) => time > line.time - 60 && time <= line.time);
      const graph = new LiveGraph(inside.map(([source, target]) => [source, target]));
      const { marginals } = plainPercolation(graph, { p: 0.7 });
      const giant = componentsOf(graph)[0].reduce((sum, id) => sum + marginals.get(id), 0);
      expect([line.nodes, line.edges]).toEqual([graph.nodeCount, graph.edgeCount]);
      expect(line.summary.giantFraction).toBeCloseTo(giant / graph.nodeCount, 4);
    }
  });

  it('finds both of its ends among decimal times', async () => {
    const input = contactTable([
      ['a', 'b', 0.1],
      ['b', 'c', 0.2],
      ['c', 'd', 0.8],
      ['d', 'e', 0.9],
    ]);
    const { lines } = await cli(argv`${WATCH} --window 600ms --every 700ms`, input);
    expect(sizes(lines)).toEqual([
      [0.8, 2, 1],
      [0.9, 3, 2],
    ]);
  });

  it('includes its end, leaves out its start, and reports through a gap', async () => {
    const input = contactTable([
      ['a', 'b', 0],
      ['b', 'c', 10],
      ['c', 'd', 10],
      ['x', 'y', 40],
    ]);
    const { lines } = await cli(argv`${WATCH} --window 10 --every 10`, input);
    expect(sizes(lines)).toEqual([
      [10, 3, 2],
      [20, 0, 0],
      [30, 0, 0],
      [40, 2, 1],
    ]);
  });

  it('gives the same for a jumbled file, and for a jumbled pipe within --lateness', async () => {
    const random = seededRandom(2);
    const jumbled = contacts
      .map((row) => [row[2] + 8 * random(), row])
      .sort((a, b) => a[0] - b[0])
      .map(([, row]) => row);
    const expected = sizes((await cli(args, contactTable(contacts))).lines);
    expect(sizes((await cli([...args, scratch('jumbled.csv', contactTable(jumbled))])).lines)).toEqual(expected);
    const piped = await cli([...args, '--lateness', '8s'], contactTable(jumbled));
    expect([sizes(piped.lines), piped.stderr]).toEqual([expected, '']);
  });

  it('says which rows of a pipe came too late', async () => {
    const input = contactTable([
      ['a', 'b', 0],
      ['b', 'c', 30],
      ['x', 'y', 5],
      ['y', 'z', 6],
    ]);
    const { lines, stderr } = await cli(argv`${WATCH} --window 100`, input);
    expect(sizes(lines).at(-1)).toEqual([30, 3, 2]);
    expect(stderr).toMatch(/line 4: dropped a row.*--lateness.*\n.*dropped 2 late rows/);
    const endless = await cli(argv`${WATCH} --every 20`, input);
    expect(sizes(endless.lines)).toEqual([
      [20, 2, 1],
      [30, 6, 4],
    ]);
    expect(endless.stderr).toContain('line 4: a report has missed this row');
  });

  it('weighs edges by their contacts', async () => {
    const input = contactTable([0, 5, 6, 12].map((time) => ['a', 'b', time]));
    const { lines } = await cli(argv`watch ising --beta 0.5 --window 10 --count-contacts --json`, input);
    expect(lines.at(-1).summary.logPartition).toBeCloseTo(Math.log(4 * Math.cosh(0.5 * 3)), 6);
  });

  it('asks for --columns rather than guess that a third column is the time', async () => {
    const { code, stderr } = await cli(args, 'a b 5\nb c 9\n');
    expect([code, stderr]).toEqual([1, expect.stringContaining('--columns source,target,time')]);
  });
});

describe('events', () => {
  it('follows edits, parameters and evidence that have no times', async () => {
    const input = ndjson(
      ...K4.map((edge) => addEdge(edge)),
      { type: 'removeNode', id: 'd' },
      { type: 'removeEdge', source: 'a', target: 'c' },
      { type: 'setParams', params: { beta: 0.5 } },
      { type: 'observe', id: 'a', evidence: -1 },
    );
    const { lines } = await cli(argv`watch ising --beta 9 --node b --node d --json`, input);
    expect(sizes(lines)).toEqual([[null, 3, 2]]);
    expect(lines[0].marginals).toEqual({ b: expect.closeTo((1 - Math.tanh(0.5)) / 2, 6), d: null });
  });

  it('puts timed events in their place among the reports', async () => {
    const input = ndjson(
      ...K4.map((edge) => addEdge(edge, { time: 0 })),
      { type: 'setParams', params: { p: 1 }, time: 15 },
      { type: 'addNode', id: 'e', time: 21 },
    );
    const { lines } = await cli(argv`watch percolation --p 0 --every 10 --window 21 --json`, input);
    expect(lines.map(({ summary }) => summary.giantFraction)).toEqual([0, 1, 0]);
    expect(sizes(lines)).toEqual([
      [10, 4, 6],
      [20, 4, 6],
      [21, 1, 0],
    ]);
  });

  it.each([
    [[], { type: 'setParams', params: { p: 2 } }, 'line 2: p is 2'],
    [[], { type: 'addEdge', source: 'a' }, 'line 2: bad event'],
    [['--window', '5'], { type: 'removeNode', id: 'a', time: 2 }, 'line 2: a removeNode event cannot go with --window'],
  ])('with %j names the line of %j', async (flags, event, message) => {
    const { code, stderr } = await cli([...WATCH, ...flags], ndjson(addEdge(['a', 'b'], { time: 1 }), event));
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});

describe('a pipe', () => {
  it.each([
    [
      'pauses',
      [],
      ['a b\n', 'b c\n'],
      [
        [null, 2, 1],
        [null, 3, 2],
      ],
    ],
    [
      'passes a report time',
      ['--every', '10'],
      ['source,target,time\na,b,0\nb,c,11\n', 'c,d,21\n'],
      [
        [10, 2, 1],
        [20, 3, 2],
        [21, 4, 3],
      ],
    ],
  ])('gets a report as soon as it %s', async (_, flags, chunks, expected) => {
    const { stdin, stdout, ended } = start([...WATCH, ...flags]);
    for (const [at, chunk] of chunks.entries()) {
      stdin.write(chunk);
      await stdout.until((text) => jsonLines(text).length > at);
    }
    stdin.end();
    expect(sizes((await ended).lines)).toEqual(expected);
  });

  it('can be interrupted among endless reports', async () => {
    const { stdin, stdout, ended, interrupt } = start(argv`${WATCH} --every 1`);
    stdin.write(
      contactTable([
        ['a', 'b', 0],
        ['b', 'c', 1e10],
      ]),
    );
    await stdout.until((text) => text !== '');
    setImmediate(interrupt);
    expect(await ended).toMatchObject({ code: 130, stderr: '' });
  });
});

describe('models', () => {
  const input = edgeList([...K4, ...clique(['v', 'w', 'x', 'y', 'z']), ['a', 'z'], ['lone', 'pair']]);

  it.each([
    'percolation --p 0.6 --largest-component',
    'percolation --p 0.6 --loops 3',
    'ising --beta 0.4 --field -0.1',
    'threshold',
    'spectrum --x -1:1:3',
    'communities --groups 2',
    'marginals --potential 2,1/1,2 --prior 0.6,0.4 --no-exact',
  ])('watch %s ends where the command of that name does', async (line) => {
    const { nodes, edges, summary } = (await cli([...line.split(' '), '--json'], input)).json;
    const { code, lines } = await cli(['watch', ...line.split(' '), '--json'], input);
    const rounded = (value) => JSON.stringify(value, (_, item) => (typeof item === 'number' ? item.toFixed(3) : item));
    expect([code, lines[0].nodes, lines[0].edges, rounded(lines[0].summary)]).toEqual([
      0,
      nodes,
      edges,
      rounded({ ...summary, exact: undefined }),
    ]);
  });

  it('names a --node that no report had, but not one that came and went', async () => {
    const contacts = 'source,target,time\na,b,0\nc,d,15\n';
    const { code, stderr } = await cli(argv`watch giant-component --window 6 --every 5 --node a --node A`, contacts);
    expect([code, stderr]).toEqual([0, 'cavityflow: --node "A" was not in the graph at any report\n']);
  });

  it('prints a table with dates by default', async () => {
    const contacts = contactTable([
      ['a', 'b', '2024-03-01'],
      ['c', 'd', '2024-03-02T12:00:00Z'],
    ]);
    const { stdout } = await cli(argv`watch giantComponent --every 1d`, contacts);
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/ {2,}/)),
    ).toEqual([
      ['time', 'nodes', 'edges', 'status', 'giant fraction', 'components'],
      ['2024-03-02T00:00:00Z', '2', '1', 'settled', '1', '1'],
      ['2024-03-02T12:00:00Z', '4', '2', 'settled', '0.5', '2'],
    ]);
  });
});
