import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readStream } from '../../src/io/index.js';
import { bytes, expectRefusal, inPieces, rows, rowsOf } from './helpers.js';
import { SAMPLES } from './samples.js';

const contacts = { columns: 'source,target,time' };
const timed = (...times) => `source;target;time\n${times.map((time) => `a;b;${time}\n`).join('')}`;
const timesIn = async (text, options = {}) => (await rows(text, options)).map(({ time }) => time);
const utc = (iso) => Date.parse(iso) / 1000;

describe('times', () => {
  it.each([
    '1706711400',
    '1706711400000',
    '1706711400,0',
    '2024-01-31T14:30:00Z',
    '2024-01-31 14:30',
    '2024-01-31T15:30:00.000+01:00',
    '2024-01-31 09:00:00 -0530',
    '20240131T143000Z',
    '2024/1/31 14:30',
    '31/01/2024 14:30',
    '1/31/24 2:30 PM',
    '31-Jan-2024 14:30',
    'January 31, 2024 2:30 pm',
    'Wed, 31 Jan 2024 14:30:00 GMT',
  ])('reads %s', async (time) => expect(await timesIn(timed(time))).toEqual([utc('2024-01-31T14:30Z')]));

  it('joins a date to its clock time, across a blank or a column', async () => {
    for (const text of ['a b 2024-01-31 14:30\n', 'Date,Time,From,To\n2024-01-31,14:30,a,b\n']) {
      expect(await timesIn(text)).toEqual([utc('2024-01-31T14:30Z')]);
    }
  });

  it('asks whether the day comes first, unless something settles it', async () => {
    await expectRefusal(rows(timed('01/01/2024', '01/02/2024')), 3, /--date-order/);
    expect(await timesIn(timed('01/02/2024'), { dateOrder: 'mdy' })).toEqual([utc('2024-01-02')]);
    expect(await timesIn(timed('01.02.2024'))).toEqual([utc('2024-02-01')]);
    const many = Array(5000).fill('01/02/2024');
    expect((await timesIn(timed(...many, '13/02/2024')))[0]).toBe(utc('2024-02-01'));
    expect((await timesIn(timed(...many, '02/13/2024')))[0]).toBe(utc('2024-01-02'));
    await expectRefusal(rows(timed(...many, '02/13/2024', '13/02/2024')), 5003, /mdy order/);
  });

  it('says how it read a two-digit year, and obeys the option', async () => {
    const stream = await readStream(bytes(timed('24-01-31')));
    expect((await rowsOf(stream))[0].time).toBe(utc('2031-01-24'));
    expect(stream.notes).toEqual([expect.stringContaining('--date-order ymd')]);
    expect(await timesIn(timed('24-01-31'), { dateOrder: 'ymd' })).toEqual([utc('2024-01-31')]);
  });

  it('takes a unit, and warns of spreadsheet dates', async () => {
    expect(await timesIn(timed(2), { timeUnit: 'h' })).toEqual([7200]);
    expect((await readStream(bytes(timed(45293.375)))).notes).toEqual([expect.stringContaining('--time-unit d')]);
  });

  it.each(['2024-02-30', '2024-01-31 25:00', 'soon', '', 'NaN'])('refuses %j', (time) =>
    expectRefusal(rows(timed(1, time)), 3, /the time/),
  );

  it('does not guess that a third column is a time', async () => {
    await expectRefusal(rows('1 2 30\n', { timed: true }), 1, /--columns source,target,time/);
    expect(await rows('1 2 30\n')).toEqual([{ event: { type: 'addEdge', source: '1', target: '2' }, line: 1 }]);
    await expectRefusal(rows(SAMPLES.gml, { timed: true }), undefined, /no times/);
  });
});

describe('order', () => {
  it('is by time and then by line for a file, and by arrival for a pipe', async () => {
    const property = fc.asyncProperty(fc.array(fc.integer({ min: -5, max: 5 })), async (times) => {
      const expected = times.map((time, index) => ({ source: `0${index}`, target: '7', time, line: index + 1 }));
      const text = expected.map(({ source, target, time }) => `${source} ${target} ${time}\n`).join('');
      expect(await rows(text, contacts)).toEqual(expected.toSorted((a, b) => a.time - b.time));
      expect(await rowsOf(await readStream(inPieces(text, 5), contacts))).toEqual(expected);
    });
    await fc.assert(property, { seed: 3 });
  });

  it('keeps an event without a time after the row above it', async () => {
    const text = '{"type":"addNode","id":1,"time":9}\n{"type":"observe","id":1}\n{"type":"addNode","id":2,"time":1}\n';
    expect((await rows(text)).map(({ line }) => line)).toEqual([3, 1, 2]);
  });
});

describe('a pipe', () => {
  it.each([
    ['contacts', contacts, '1 2 5\n', '2 3 6\n'],
    ['contacts', {}, '# log\nsource,target,time\r"a",b,5\r', '"b",c,6\r'],
    ['contacts', {}, '{"source":1,"target":2,"time":5}\n', '{"source":2,"target":3,"time":6}\n'],
    ['events', {}, 'a b\n', 'b c\n'],
    ['events', {}, '{"type":"setParams","params":{"p":0.5}}\n', '{"type":"addNode","id":1}\n'],
  ])('delivers %s as they arrive (%#)', async (kind, options, first, second) => {
    const pipe = new PassThrough();
    pipe.write(first);
    const stream = await readStream(pipe, options);
    const batches = stream.batches[Symbol.asyncIterator]();
    expect([stream.kind, stream.ordered, (await batches.next()).value.length]).toEqual([kind, false, 1]);
    pipe.write(second);
    expect((await batches.next()).value).toHaveLength(1);

    const waiting = batches.next();
    stream.close();
    expect([(await waiting).done, pipe.destroyed]).toEqual([true, true]);
  });

  it('waits for the header below a title', async () => {
    const stream = await readStream(inPieces('Contacts of the week\n\ntime,source,target\n5,a,b\n', 1));
    expect(await rowsOf(stream)).toEqual([{ source: 'a', target: 'b', time: 5, line: 4 }]);
  });

  it.each([
    ['1 2 5\n2 3 soon\n', contacts],
    ['{"type":"addNode","id":1}\n{"type":"addNode"}\n', {}],
  ])('delivers the rows above a bad one in %j', async (text, options) => {
    const batches = (await readStream(inPieces(text, 1000), options)).batches[Symbol.asyncIterator]();
    expect((await batches.next()).value).toHaveLength(1);
    await expectRefusal(batches.next(), 2, /soon|id/);
  });

  it('stops at a signal while it is silent', async () => {
    const [pipe, controller] = [new PassThrough(), new AbortController()];
    const opening = readStream(pipe, { signal: controller.signal, onProgress: () => controller.abort('enough') });
    pipe.write('# nothing yet\n');
    await expect(opening).rejects.toBe('enough');
    expect(pipe.destroyed).toBe(true);
  });
});

describe('documents', () => {
  const gexf = (nodes, edges) => `<gexf><graph><nodes>${nodes}</nodes><edges>${edges}</edges></graph></gexf>`;
  const story = async (text) => (await rows(text)).map(({ time, event }) => [time, ...Object.values(event)].join(' '));

  it('give a static graph as events', async () => {
    expect(await story('*Vertices 3\n*Edges\n1 2 5\n')).toEqual([
      ' addNode 1',
      ' addNode 2',
      ' addNode 3',
      ' addEdge 1 2 5',
    ]);
  });

  it('give spells as events: parallel edges as one, and only while both ends exist', async () => {
    const nodes = '<node id="a"/><node id="b"><spells><spell start="1" end="5"/><spell start="7"/></spells></node>';
    const edges =
      '<edge source="a" target="b" start="2" end="4"/><edge source="b" target="a" intervals="&lt;[3, 8]&gt;"/>';
    expect(await story(gexf(nodes, edges))).toEqual([
      '1 addNode a',
      '1 addNode b',
      '2 addEdge a b',
      '5 removeEdge a b',
      '5 removeNode b',
      '7 addNode b',
      '7 addEdge a b',
      '8 removeEdge a b',
    ]);
  });

  it('follow a weight that changes', async () => {
    const values = '<attvalue for="weight" value="2" start="1"/><attvalue for="weight" value="5" start="3"/>';
    const edge = `<edge source="a" target="b" start="1" end="4"><attvalues>${values}</attvalues></edge>`;
    expect(await story(gexf('', edge))).toEqual(['1 addEdge a b 2', '3 addEdge a b 5', '4 removeEdge a b']);
  });

  it('give instants as contacts', async () => {
    const expected = [2, 9].map((time) => ({ source: 'a', target: 'b', time, line: 1 }));
    expect(await rows(gexf('', '<edge source="a" target="b" timestamps="&lt;[9, 2]&gt;"/>'))).toEqual(expected);
    expect(await rows('[{"source":"a","target":"b","time":9},{"source":"a","target":"b","time":2}]')).toEqual(expected);
  });
});
