// Files as people export them: the right graph, or a refusal that names the cause.
import { describe, expect, it } from 'vitest';
import { DOCUMENT_READERS } from '../../src/io/formats/documents.js';
import { GraphBuilder } from '../../src/io/building/graph-builder.js';
import { readNodeTable, readStream } from '../../src/io/index.js';
import { Reading } from '../../src/io/reading.js';
import { originOf } from '../../src/io/text/source.js';
import { withInput } from '../../src/io/text/text-input.js';
import { range } from '../support/random.js';
import { bytes, edges, edgesOf, expectRefusal, read, rows, rowsOf } from './helpers.js';

const lines = (count, line) => `${range(count).map(line).join('\n')}\n`;

describe('a graph', () => {
  it.each([
    ['x,y\nAnn,Bob\nBob,Cy\nCy,Di\n', 'Ann-Bob Bob-Cy Cy-Di'],
    ['Tf,Bound\nTP53,MDM2\nMDM2,RB1\nRB1,E2F\n', 'E2F-RB1 MDM2-RB1 MDM2-TP53'],
    ['level_0,level_1,0\na,b,1\nb,c,1\n', 'a-b b-c'],
    ['n,type(r),m\nAnn,SAW,Up\nBob,SAW,Up\nCy,SAW,Jaws\n', 'Ann-Up Bob-Up Cy-Jaws'],
    ['Ann Lee -> Bob Ray\nBob Ray -> Cy Fox\n', 'Ann Lee-Bob Ray Bob Ray-Cy Fox'],
    ['a 2\nb\nc\nd 1\ne\n', 'a-b a-c d-e'],
    ['own--repo ann\nown--site bob\n', 'ann-own--repo bob-own--site'],
    ['+ a b\n+ b c\n- a b\n', 'b-c'],
    [',a,b,c\na,0,1,inf\nb,1,0,2\nc,inf,2,0\n', 'a-b b-c:2'],
    [',BP,Eni,Total\nBP,0,1,1\nEni,1,0,0\nTotal,1,0,0\n', 'BP-Eni BP-Total'],
    ['```csv\n,ANN,BOB,ZOË\nAnn,0,1,0\nBob,1,0,2\nZoe\u0308,0,2,0\n```\n', 'Ann-Bob Bob-Zoe\u0308:2'],
    ['source,target,weight\na,b,0\nb,c,2\n', 'a-b:0 b-c:2'],
    ['%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0\n2 3 4\n', '2-3:4'],
    ['graph { 007 -- 7 -- {a -- b} }', '007-7 7-a 7-b a-b'],
    ['dl\nformat=edgelist1\nn=3\nlabels embedded:\ndata:\na b 2.0\nb c 1.0\n', 'a-b:2 b-c'],
    ['DL n=3\nformat = nodelist1\nlabels:\nann, bob, cy\ndata:\n1 2 3\n', '1-2 1-3'],
    ['Ann - Bob\nBob - Cy\n', 'Ann-Bob Bob-Cy'],
    ['from,to,type,action\na,b,Directed,add\nb,a,Directed,add\na,b,Directed,remove\n', 'a-b'],
    ['# hub\nleaf 0.5\ntwig 2\n', 'hub-leaf:0.5 hub-twig:2'],
    ['# 1\n2 0.5\n# 7\n2 3\n', '1-2:0.5 2-7:3'],
    ['# edges\n0.5 0.25\n1.5 0.75\n', '0.25-0.5 0.75-1.5'],
    ['# Directed graph\na b +\nb a +\nb c +\na b -\nb c -\n', 'a-b'],
    ['{"nodes":[{"id":"a"},{"id":"b"}],"ties":[{"from":"a","to":"b","weight":2}]}', 'a-b:2'],
    ['[[0,1,0,{"weight":2.5}],[1,2,0,{}]]', '0-1:2.5 1-2'],
  ])('is read from %j', async (text, expected) => expect((await edges(text)).join(' ')).toBe(expected));

  it.each([
    ['Id,Label\n1,Ann\n2,Bob\n3,Cy\n', 1, /table of nodes/],
    ['who,E1,E2,E3\nAnn,1,0,1\nBob,1,1,0\nCy,0,1,1\nDi,0,0,1\n', 1, /--format matrix/],
    [',a,b,c\na,0,1,0\nb,1,0,#REF!\nc,0,2,0\n', 3, /entry "#REF!"/],
    ['a,b,c,\n0,1,0,a\n1,0,2,b\n0,2,0,c\n', 1, /labels in column 4/],
    ['0,0,1,2,3\n1,2,2,3,4\n', 1, /run across/],
    ['0,Ann,Up\n1,Ann,Jaws\n2,Bob,Up\n3,Cy,Big\n4,Cy,Up\n', 1, /index/],
    ['a -> b\nb -> c -> d\n', 2, /chain|fields/],
    ['a->b 0.5\nb->c 2\n', 1, /part of an id/],
    ['Ann Lee-Bob\nBob-Cy Fox\n', 1, /--delimiter -/],
    ['Ann Lee – Bob Ray\nBob Ray – Cy Fox\n', 1, /--delimiter –/],
    ['a->b\nb->c 0.5\n', 2, /part of an id/],
    ['e 1 2\ne 2 3\n', 1, /mark an edge/],
    ['p1,p2,from,to\na,b,1,5\nb,c,2,3\n', 1, /times or the ends/],
    ['in,out\nann,bob\nbob,cyd\ncyd,dee\ndee,ann\nann,cyd\n', 1, /--header/],
    ['{"a": [1, 2, 3], "b": [2, 3, 4]}', 1, /columns of a table/],
    ['>>graph6<<DQc\n', 1, /graph6/],
    ['[(0, 1), (1, 2)]\n', 1, /Python/],
    ['id,label\n1,Ann\n2,Bob\nsource,target\n1,2\n', 4, /section/],
    ["a 2\nb {'weight': 1}\n", 2, /1 neighbour short/],
    [`1000 300\n${lines(300, (at) => `${at + 1} ${3 * at + 2}`)}`, 1, /counts/],
  ])('is refused in %j', (text, line, cause) => expectRefusal(read(text), line, cause));

  it.each([
    ['Ann Lee-Bob\nCy Fox-Bob\n', /--delimiter -/, { delimiter: '-' }, 'Ann Lee-Bob Bob-Cy Fox'],
    ['# hub\nleaf 2\ntwig 3\n', /--format lgl/, { format: 'lgl' }, 'hub-leaf:2 hub-twig:3'],
    ['0,1\n1,2\n2,3\n', /pandas.*--header/, { header: true }, '1-2 2-3'],
    ['0\t1\n7\t4\n0\t7\n', /pandas.*--header/, { header: true }, '0-7 4-7'],
    ['{"links":[{"source":1,"target":2,"km":3}]}', /no weights/, { columns: 'weight=km' }, '1-2:3', 'weight=kn'],
    [
      `Var1,Var2,Freq\n${lines(9, (at) => ['abc'[at % 3], 'abc'[Math.floor(at / 3)], Number(at === 1)])}`,
      /cells of a matrix.*weight=NAME/,
      { columns: 'weight=Freq' },
      'a-b',
    ],
  ])('is in doubt in %j, with a note that settles it', async (text, note, options, expected, columns = undefined) => {
    expect((await read(text, { columns })).notes).toContainEqual(expect.stringMatching(note));
    const settled = await read(text, options);
    expect(edgesOf(settled).join(' ')).toBe(expected);
    expect(settled.notes).not.toContainEqual(expect.stringMatching(note));
  });

  it.each([
    'ann repo-a\nbob repo-b\nann repo-b\n',
    'Ann Smith-Jones\nSmith-Jones Bob\n',
    '1 -2\n2 -1\n',
    '# edges\n1 2\n2 3\n',
    '0,1\n0,2\n1,2\n',
    '0 1\n1 2\n',
  ])('is in no doubt in %j', async (text) => expect((await read(text)).notes).toEqual([]));

  it.each([
    ['{"nodes":[{"id":1,"friends":[2]},{"id":2}]}', /no edges/],
    ['{"vertices":[1,2,3],"edges":[[1,2]]}', /"vertices" that no edge names/],
    ['[[0,1,2,3,4],[1,2,3,4,0]]', /first three items of 2 arrays/],
  ])('tells what it leaves out of %j', async (text, note) => {
    expect((await read(text)).notes).toEqual([expect.stringMatching(note)]);
  });

  it('has its contacts counted in NDJSON, unless they are events', async () => {
    const contacts = lines(3, (time) => JSON.stringify({ source: 'a', target: time < 2 ? 'b' : 'c', time }));
    expect(await edges(contacts, { countContacts: true })).toEqual(['a-b:2', 'a-c']);
    const events = '{"type":"addEdge","source":1,"target":2}\n';
    await expectRefusal(read(events, { countContacts: true }), undefined, /none to count/);
  });

  it.each(['><spells><spell start="1"/><spell start="5"/></spells>', ' timestamps="&lt;[1, 5]&gt;">'])(
    'has no rows to count in a GEXF edge with %s',
    (times) => {
      const text = `<gexf><graph><edges><edge source="a" target="b"${times}</edge></edges></graph></gexf>`;
      return expectRefusal(read(text, { countContacts: true }), 1, /none to count/);
    },
  );

  it('keeps a first edge that looks like counts until later rows', async () => {
    const { graph } = await read(`500 900\n${lines(1000, (at) => `${at} ${at + 1}`)}`);
    expect([graph.nodeCount, graph.edgeCount, graph.hasEdge(500, 900)]).toEqual([1001, 1001, true]);
  });

  it('keeps a first edge apart from all others, if there are more like it', async () => {
    const name = (at) => `N${String(at % 300).replace(/\d/g, (digit) => 'aeioubdgkl'[digit])}x`;
    const ring = lines(300, (at) => `${name(at)},${name(at + 1)}`);
    const more = 'Lee,Kim\nWu,Xi\nRay,Fox\nDay,May\n';
    expect((await read(`Smith,Jones\n${ring}${more}`)).graph.edgeCount).toBe(305);
    await expectRefusal(read(`Smith,Jones\n${ring}Lee,Kim\n`), 1, /--header/);
  });

  it.each(['ANN', 'Ann.', 'Ａｎｎ'])('tells of %s beside Ann', async (other) => {
    const { graph, notes } = await read(`from,to\nAnn,Bob\nBob,${other}\n`);
    expect([graph.nodeCount, notes]).toEqual([3, [expect.stringContaining(`"Ann" and "${other}" are two nodes`)]]);
  });

  it('takes the third column under numbers for the weight', async () => {
    expect(await edges('"","V1","V2","V3"\n"1","a","b",2\n"2","b","c",3\n', { weighted: true })).toEqual([
      'a-b:2',
      'b-c:3',
    ]);
  });
});

describe('a stream', () => {
  const spelt = ({ event, source, target, time }) =>
    event
      ? `${event.type === 'addEdge' ? '+' : '-'}${event.source}${event.target}@${time}`
      : `${source}${target}@${time}`;
  const changesIn = async (text) =>
    (await rows(text))
      .filter(({ event }) => !event?.type.endsWith('Node'))
      .map(spelt)
      .join(' ');

  it.each([
    ['from,to,Datum,Uhrzeit\na,b,02.01.1970,01:00\n', 'ab@90000'],
    ['from,to,date,duration\na,b,1970-01-02,01:00\n', 'ab@86400'],
    ['from,to,date,hour,minute\na,b,1970-01-02,1,5\n', 'ab@90300'],
    ['from,to,date\na,b,19700102\n', 'ab@86400'],
    ['from,to,created_at\na,b,Fri Jan 02 01:00:00 +0100 1970\n', 'ab@86400'],
    ['from,to,time\na,b,1600000000\nb,c,1600000001000\n', 'ab@1600000000 bc@1600000001'],
    ['from,to,start_date,start_time,end_date,end_time\na,b,1970-01-01,02:00,1970-01-02,01:00\n', '+ab@7200 -ab@90000'],
    ['from,to,start_time,start_date,end_time,end_date\na,b,02:00,1970-01-01,01:00,1970-01-02\n', '+ab@7200 -ab@90000'],
    ['from,to,date,start,end\na,b,1970-01-01,01:00,02:00\n', '+ab@3600 -ab@7200'],
    ['p1,p2,from,to\na,b,1970-01-02,1970-01-03\n', '+ab@86400 -ab@172800'],
    ['onset,terminus,tail,head\n1,5,a,b\n', '+ab@1 -ab@5'],
    ['Source,Target,Timeset\na,b,"<[1.0, 2.0, 4.0]>"\n', 'ab@1 ab@2 ab@4'],
    ['Source,Target,Interval\na,b,"<[1.0, 2.0]>"\n', '+ab@1 -ab@2'],
    ['from,to,time,status\na,b,1,up\na,b,3,down\n', '+ab@1 -ab@3'],
    ['a b + 1\na b - 3\n', '+ab@1 -ab@3'],
    ['*Vertices 2\n*Edges\n1 2 1 [1-2,5]\n', '+12@1 -12@3 +12@5 -12@6'],
    [
      '<gexf><graph timezone="Asia/Tokyo"><edges><edge source="a" target="b" start="1970-01-02T09:00:00"/></edges></graph></gexf>',
      '+ab@86400',
    ],
  ])('has its times from %j', async (text, expected) => expect(await changesIn(text)).toBe(expected));

  it.each([
    ['from,to,start,end,action\na,b,1,9,add\na,b,3,4,remove\n', 3, /removes its edge/],
    ['from,to,day,time\na,b,1,900\nb,c,2,800\n', 1, /starts again/],
    ['from,to,time\na,b,2020-01-01\nb,c,43832\n', 3, /another unit/],
    ['from,to,time\na,b,43832\nb,c,2020-01-01\n', 3, /another unit/],
    ['from,to,time\na,b,1577836800\nb,c,20200102\n', 3, /another unit/],
  ])('is refused in %j', (text, line, cause) => expectRefusal(rows(text), line, cause));

  it('tells of edges of weight 0', async () => {
    const stream = await readStream(bytes('from,to,weight\na,b,0\n'));
    await rowsOf(stream);
    expect(stream.notes).toEqual([expect.stringContaining('1 edge of weight 0')]);
  });

  it('gives a pair its earlier weight back when a parallel edge ends', async () => {
    const edge = (weight, start, end) =>
      `<edge source="a" target="b" weight="${weight}" start="${start}" end="${end}"/>`;
    const all = await rows(`<gexf><graph><edges>${edge(5, 1, 9)}${edge(2, 3, 4)}</edges></graph></gexf>`);
    const added = all.filter(({ event }) => event.type === 'addEdge').map(({ event, time }) => [time, event.weight]);
    expect(added).toEqual([
      [1, 5],
      [3, 2],
      [4, 5],
    ]);
  });
});

describe('a table of nodes', () => {
  it.each([
    ['2 0 1 3 0\n', { 0: 1, 3: 0 }],
    ['1\n2\n0 1\n3 0\n', { 0: 1, 3: 0 }],
    [',member,side\n0,4,1\n1,7,0\n', { 4: 1, 7: 0 }],
    [',0\n0,1\n1,-1\n', { 0: 1, 1: -1 }],
  ])('is read from %j', async (text, expected) => {
    expect(Object.fromEntries((await readNodeTable(bytes(text))).values)).toEqual(expected);
  });

  it.each([
    ['1\n0\n1\n', /no id/],
    ['0,4,1\n1,7,0\n', /index/],
    ['2\n1 0 1\n1 0 0\n', /2 samples/],
  ])('is refused in %j', (text, cause) => expectRefusal(readNodeTable(bytes(text)), 1, cause));
});

it.each([
  ['pajek', '*Vertices 3\n*Arcs\n2 1\n*Edges\n3 2\n'],
  ['dimacs', 'p sp 3 2\na 2 1\ne 3 2\n'],
  ['gdf', 'nodedef>name\nedgedef>node1,node2,directed BOOLEAN\n2,1,true\n3,2,false\n'],
  [
    'gexf',
    '<gexf><graph defaultedgetype="directed"><edges><edge source="2" target="1"/><edge source="3" target="2" type="mutual"/></edges></graph></gexf>',
  ],
  [
    'graphml',
    '<graphml><graph edgedefault="undirected"><edge source="2" target="1" directed="true"/><edge source="3" target="2"/></graph></graphml>',
  ],
  ['json', '{"options":{"type":"mixed"},"edges":[{"source":2,"target":1},{"source":3,"target":2,"undirected":true}]}'],
])("the builder has the order of each row's ends and its mark of direction from %s", async (format, text) => {
  const reading = new Reading('mixed', {});
  const builder = new GraphBuilder(reading);
  await withInput(originOf(bytes(text), undefined), reading, (input) =>
    DOCUMENT_READERS[format](input, reading, builder),
  );
  const { sources, targets, nodes } = builder;
  const spell = (row) => `${nodes.ids[sources[row]]}${builder.isDirected(row) ? '>' : '-'}${nodes.ids[targets[row]]}`;
  expect(range(builder.count).map(spell)).toEqual(['2>1', '3-2']);
});
