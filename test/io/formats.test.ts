import { describe, expect, it } from 'vitest';
import { readUai } from '../../src/io/index.js';
import { bytes, edges, edgesOf, expectRefusal, read } from './helpers.js';
import { PATH, SAMPLES, UAI } from './samples.js';

const column = (file, name) => Object.fromEntries(file.attributes.get(name));
const graphml = (body, keys = '') => `<graphml>${keys}\n<graph edgedefault="undirected">\n${body}</graph></graphml>`;
const banner = (kind) => `%%MatrixMarket matrix ${kind}\n`;

describe('NDJSON', () => {
  it('gives the graph after the last event, and the events meant for an inference', async () => {
    const events = [
      { type: 'addEdge', source: 'a', target: 'b' },
      { type: 'addEdge', source: 'b', target: 'c' },
      { type: 'observe', id: 'b', evidence: 1 },
      { type: 'removeNode', id: 'a' },
    ];
    const file = await read(events.map((event) => JSON.stringify(event)).join('\n'));
    expect([edgesOf(file), file.inferenceEvents]).toEqual([['b-c'], [{ event: events[2], line: 3 }]]);
  });

  it.each(['weight', 'value', 'w'])('finds weights called %s that the first edge leaves out', async (key) => {
    const lines = [
      { from: 'a', to: 'b' },
      { from: 'b', to: 'c', [key]: 2.5 },
      { from: 'c', to: 'd' },
    ];
    const { graph } = await read(lines.map((line) => JSON.stringify(line)).join('\n'));
    expect(graph.edges().map(([, , weight]) => weight)).toEqual([1, 2.5, 1]);
  });
});

describe('JSON', () => {
  it.each(
    Object.entries({
      'links before nodes':
        '{"edges":[{"source":1,"target":2,"weight":2.5},{"source":2,"target":3,"weight":3}],"nodes":[1,2,3]}',
      graphology:
        '{"nodes":[{"key":"1","attributes":{"id":"x"}},{"key":"2"},{"key":"3"}],"edges":[{"source":"1","target":"2","attributes":{"weight":2.5}},{"source":"2","target":"3","attributes":{"weight":3}}]}',
      'd3 positions':
        '{"nodes":[{"name":"1"},{"name":"2"},{"name":"3"}],"links":[{"source":0,"target":1,"value":2.5},{"source":1,"target":2,"value":3}]}',
      'positions beside ids':
        '{"nodes":[{"id":1},{"id":2},{"id":3}],"links":[{"source":0,"target":1,"weight":2.5},{"source":1,"target":2,"weight":3}]}',
      Cytoscape:
        '{"elements":{"nodes":[{"data":{"id":"1"}}],"edges":[{"data":{"source":"1","target":"2","weight":2.5}},{"data":{"source":"2","target":"3","weight":3}}]}}',
      adjacency:
        '{"nodes":[{"id":1},{"id":2},{"id":3}],"adjacency":[[{"id":2,"weight":2.5}],[{"id":3,"weight":3}],[]]}',
      'an array of edges': '[[1,2,2.5],{"from":2,"to":3,"weight":3}]',
    }),
  )('reads %s', async (_, text) => expect(await edges(text)).toEqual(PATH));

  it('keeps integers above 2^53 apart', async () => {
    const edge = '{"source":9007199254740993,"target":9007199254740992}';
    for (const text of [edge, `{"links":[${edge}]}`])
      expect(await edges(text)).toEqual(['9007199254740992-9007199254740993']);
  });

  it('treats __proto__ as any other name', async () => {
    const file = await read('{"nodes":[{"id":"__proto__","__proto__":5,"gap":NaN}],"links":[]}');
    expect(file.attributes.get('__proto__')?.get('__proto__')).toBe(5);
  });
});

describe('GML', () => {
  it('reads entities, comments, strings of several lines and edges before nodes', async () => {
    const file = await read(
      '# made by hand\ngraph [ directed 1 edge [ source 1 target 2 ] node [ id 1 label "A&M &#233;&eacute; [#]\n" source "x" ] node [ id 2 size 1.5e1 ] ]',
    );
    expect([edgesOf(file), file.directed, file.labels.get('1')]).toEqual([['1-2'], true, 'A&M éé [#]\n']);
    expect(column(file, 'size')).toEqual({ 2: 15 });
  });
});

describe('GraphML and GEXF', () => {
  it('type their attributes and fill in defaults', async () => {
    const keys = '<key id="k" attr.name="ok" attr.type="boolean"><default>1</default></key>';
    const file = await read(graphml('<node id="a"/><node id="b"><data key="k"> fAlse </data></node>', keys));
    expect(column(file, 'ok')).toEqual({ a: true, b: false });
    expect(column(await read(SAMPLES.gexf), 'age')).toEqual({ 1: 9, 2: 7, 3: 7 });
  });

  it("flatten nested graphs, and find yEd's labels", async () => {
    const label = '<data key="g"><y:Shape><y:NodeLabel>Ann<y:Model/></y:NodeLabel><node id="no"/></y:Shape></data>';
    const file = await read(
      graphml(`<node id="a"><graph><node id="a::b"/></graph>${label}</node><edge source="a" target="a::b"/>`),
    );
    expect([[...file.graph.nodes()], [...file.labels]]).toEqual([['a', 'a::b'], [['a', 'Ann']]]);
  });

  it("read graph-tool's hexadecimal doubles, from the attribute that the user picks", async () => {
    const text = graphml(
      '<edge source="a" target="b"><data key="k">-0x1.4p+1</data></edge>',
      '<key id="k" for="edge" attr.name="km" attr.type="double"/>',
    );
    expect(await edges(text, { columns: 'weight=km' })).toEqual(['a-b:-2.5']);
  });
});

describe('Pajek', () => {
  it.each([
    ['*vertices 3\n*arcslist\n1 2 3\n', ['1-2', '1-3']],
    ['*Vertices 3\n*Arcs :1 "likes"\n1 2 c Red\n*Edges\n2 3 -1\n', ['1-2', '2-3:-1']],
    ['*Vertices 2\n*Matrix\n0 4\n4 0\n', ['1-2:4']],
    ['*Vertices 3 1\n*Matrix\n0 4\n', ['1-3:4']],
  ])('reads %j', async (text, expected) => expect(await edges(text)).toEqual(expected));

  it("keeps a project's partitions", async () => {
    const file = await read('*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition side\n*Vertices 2\n5\n6\n');
    expect(column(file, 'side')).toEqual({ 1: 5, 2: 6 });
  });
});

describe('Matrix Market', () => {
  it.each([
    [`${banner('array real symmetric')}3 3\n0\n2.5\n0\n0\n3\n0\n`, PATH],
    [`${banner('array real skew-symmetric')}3 3\n2.5\n0\n0.3D1\n`, PATH],
    [`${banner('array integer general')}1 2\n0\n5\n`, ['1-3:5']],
    [`${banner('coordinate pattern general')}2 3 2\n1 1\n2 3\n`, ['1-3', '2-5']],
    [`${banner('coordinate complex hermitian')}2 2 1\n2 1 3 4\n`, ['1-2']],
  ])('reads %j', async (text, expected) => expect(await edges(text)).toEqual(expected));

  it('keeps the diagonal and the empty rows', async () => {
    const { diagonal, graph } = await read(`${banner('coordinate real symmetric')}4 4 1\n2 2 -.5\n`);
    expect([[...diagonal], graph.nodeCount]).toEqual([[['2', -0.5]], 4]);
  });
});

describe('METIS', () => {
  it('is known by its content, and takes a blank line for a lone node', async () => {
    const file = await read('4 2\n3\n\n1 4\n3\n');
    expect([file.format, edgesOf(file), file.graph.nodeCount, file.notes]).toEqual(['metis', ['1-3', '3-4'], 4, []]);
  });

  it('reads sizes and several weights for each node', async () => {
    const file = await read('2 1 111 2\n9 1 2 2 5\n8 3 4 1 5\n', { format: 'metis' });
    expect([edgesOf(file), column(file, 'size'), column(file, 'weight2')]).toEqual([
      ['1-2:5'],
      { 1: 9, 2: 8 },
      { 1: 2, 2: 4 },
    ]);
  });
});

describe('UAI', () => {
  it('orients tables and multiplies repeated factors', async () => {
    expect(await readUai(bytes(UAI))).toMatchObject({
      states: [2, 3, 2],
      unary: [
        [0.5, 6],
        [1, 1, 1],
        [1, 1],
      ],
      pairwise: [
        {
          source: 0,
          target: 1,
          table: [
            [1, 3, 5],
            [20, 40, 60],
          ],
        },
      ],
    });
    expect((await readUai(bytes('BAYES 1 2 1 0 1 4'))).logConstant).toBe(Math.log(4));
    expect(await edges(UAI)).toEqual(['0-1']);
  });

  it.each([
    ['MARKOV\n3\n2 2 2\n2\n1 0\n3 0 1 2\n', 6, /factor 1 is over 3 variables/],
    ['MARKOV\n1\n2\n1\n1 1\n', 5, /variable 1/],
    ['MARKOV\n1\n2\n1\n1 0\n3 1 1 1\n', 6, /need 2/],
    ['MARKOV\n1\n2\n1\n1 0\n2 1 -1\n', 6, /"-1"/],
    ['MARKOV\n1\n2\n1\n1 0\n2 1\n', 6, /ends where an entry of factor 0/],
    ['MARKOV\n1\n2\n1\n1 0\n2 1 1\n7\n', 7, /follows the last table/],
  ])('refuses %j', (text, line, cause) => expectRefusal(readUai(bytes(text)), line, cause));
});

it.each([
  ['{"type":"addNode","id":1}\n{"type":"addEgde"}\n', 2, /addEgde/],
  ['{"type":"addNode","id":1}\n\n{"type":"addEdge","source":1,"target":2,"weight":NaN}\n', 3, /weight is NaN/],
  ['{"source":1,"target":2}\n{"type":"addNode"\n', 2, /not closed/],
  ['{"nodes": [\n{"id": 1},\n]}', 3, /expected a value/],
  ['{"nodes": [],\n"links": [\n{"source": 1}]}', 3, /target is missing/],
  ['{\n"name": "x"}', 1, /no "nodes"/],
  ['graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]', 3, /"2", which is not declared/],
  ['graph [\nnode [ id 1 ]\nedge [ target 1 ]\n]', 3, /has no source/],
  ['graph [\nnode [ id 1 ]\n', 2, /\] is missing/],
  ['graph [\nnode [ id 1 label "a ]\n]', 2, /never closed/],
  [graphml('<node id="a">\n'), 4, /not well-formed/],
  [graphml('<edge source="a"/>'), 3, /has no target/],
  [graphml('<hyperedge/>'), 3, /hyperedge/],
  ['<gexf>\n<graph><nodes>', 2, /ends inside/],
  ['*Vertices 2\n*Edges\n1 3\n', 3, /from 1 to 2/],
  ['*Vertices 2\n*Matrix\n0 1\n', 3, /2 entries short/],
  [`${banner('coordinate pattern general')}2 2 2\n1 2\n`, 3, /after 1 of the 2/],
  [`${banner('coordinate pattern general')}2 2 1\n0 1\n`, 3, /from 1 to 2/],
])('refuses %j', (text, line, cause) => expectRefusal(read(text), line, cause));

it('refuses METIS whose header disagrees with its lines', async () => {
  await expectRefusal(read('3 3\n2\n1 3\n2\n', { name: 'a.graph' }), 1, /declares 3 edges.*--format edgelist/);
});
