import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../support/random.js';
import { argv, cli, contactTable, jsonLines, ndjson, randomContacts, scratch, spawnCli, start } from './harness.js';

const CONTACTS = randomContacts(400, 30);
const WATCH = argv`watch ising --beta 0.6 --field 0.05 --window 1m --every 25s --json`;

function expectSameReports(actual, expected) {
  expect(actual.map(({ time, nodes, edges }) => [time, nodes, edges])).toEqual(
    expected.map(({ time, nodes, edges }) => [time, nodes, edges]),
  );
  const figure = (report) => Number(report.magnetization ?? report.summary.magnetization);
  actual.forEach((report, at) => expect(figure(report)).toBeCloseTo(figure(expected[at]), 4));
}

describe('resuming', () => {
  it.each([
    ['from the first row', [], 0],
    ['from the first row, with rows still waiting', ['--lateness', '30'], 0],
    ['with new rows only', ['--append'], 250],
  ])('goes on with a longer input %s', async (_, flags, from) => {
    const whole = (await cli(WATCH, contactTable(CONTACTS))).lines;
    const out = scratch('reports.ndjson');
    const args = argv`${WATCH} ${flags} --checkpoint ${scratch('run.bin')} --out ${out}`;
    await cli(args, contactTable(CONTACTS.slice(0, 250)));
    const { code, lines, stderr } = await cli(args, contactTable(CONTACTS.slice(from)));
    expect([code, stderr]).toEqual([0, expect.stringContaining('after 250 rows')]);
    expect(lines.length).toBeLessThan(whole.length / 2 + 1);
    expectSameReports(lines, whole.slice(-lines.length));
    expectSameReports(jsonLines(readFileSync(out, 'utf8')), whole);
  });

  it('repeats only the last report of a finished run', async () => {
    const args = argv`${WATCH} ${scratch('contacts.csv', contactTable(CONTACTS))} --checkpoint ${scratch('run.bin')}`;
    const first = await cli(args);
    expectSameReports((await cli(args)).lines, first.lines.slice(-1));
  });

  it('saves at Ctrl-C, with the parameters and evidence that events have set', async () => {
    const args = argv`watch ising --beta 9 --node b --json --checkpoint ${scratch('run.bin')} --checkpoint-every 1h --append`;
    const { stdin, stdout, ended, interrupt } = start(args);
    const events = [
      { type: 'setParams', params: { beta: 0.5 } },
      { type: 'observe', id: 'a', evidence: 1 },
    ];
    for (const [at, event] of events.entries()) {
      stdin.write(ndjson(event));
      await stdout.until((text) => jsonLines(text).length > at);
    }
    interrupt();
    expect((await ended).code).toBe(130);
    const { lines } = await cli(args, ndjson({ type: 'addEdge', source: 'a', target: 'b' }));
    expect(lines.at(-1).marginals.b).toBeCloseTo((1 + Math.tanh(0.5)) / 2, 6);
  });

  it('ends in the uninterrupted result after kill -9 at 20 random moments', { timeout: 900_000 }, async () => {
    const file = scratch('contacts.csv', contactTable(randomContacts(3000, 60)));
    const flags = argv`watch ising ${file} --beta 0.6 --field 0.05 --window 2m --every 10s --json`;
    const [whole, out, checkpoint] = [scratch('whole.csv'), scratch('resumed.csv'), scratch('run.bin')];
    const expected = await cli([...flags, '--out', whole]);
    const args = argv`${flags} --out ${out} --checkpoint ${checkpoint} --checkpoint-every 1ms`;
    const random = seededRandom(5);
    for (let kill = 0; kill < 20; kill++) {
      const { child, stdout, ended } = spawnCli(args);
      // The first report is followed by a save, so some kills land inside one.
      const reports = random() < 0.5 ? 1 : 1 + random() * 20;
      await Promise.race([stdout.until((text) => jsonLines(text).length >= reports), ended]);
      await sleep(random() * 8);
      child.kill('SIGKILL');
      expect((await ended).stderr).toMatch(/^(cavityflow: resuming from .*\n)?$/);
    }
    const { code, stdout, stderr } = await spawnCli(args).ended;
    expect([code, stderr]).toEqual([0, expect.stringContaining('resuming')]);
    expectSameReports(jsonLines(stdout).slice(-1), expected.lines.slice(-1));
    expectSameReports(...[out, whole].map((path) => parse(readFileSync(path), { columns: true })));
  });
});

describe('refusing', () => {
  const input = contactTable(CONTACTS);
  const replaced = (from, to) => WATCH.map((word) => (word === from ? to : word));

  async function expectRefusal(args, otherInput, message, damage = (bytes) => bytes) {
    const [checkpoint, out] = [scratch('run.bin'), scratch('reports.csv')];
    const files = argv`--checkpoint ${checkpoint} --out ${out}`;
    await cli([...WATCH, ...files], input);
    writeFileSync(checkpoint, damage(readFileSync(checkpoint)));
    const before = [readFileSync(checkpoint), readFileSync(out)];
    const { code, stdout, stderr } = await cli([...args, ...files], otherInput);
    expect(stderr).toContain(message);
    expect(stderr).toContain(`the checkpoint ${checkpoint} `);
    expect([code, stdout, readFileSync(checkpoint), readFileSync(out)]).toEqual([1, '', ...before]);
  }

  it.each([
    ['the model was "ising", and is now "percolation"', argv`watch percolation --p 0.3 --window 1m --every 25s`],
    ['--beta was 0.6, and is now 0.7', replaced('0.6', '0.7')],
    ['--window was 60, and is now 120', replaced('1m', '2m')],
    ['--every was 25, and is now 30', replaced('25s', '30s')],
    ['--tolerance was 0.000001, and is now 0.001', [...WATCH, '--tolerance', '1e-3']],
    ['the evidence differs', [...WATCH, '--evidence', scratch('known.txt', 'n1 1\n')]],
  ])('says that %s', (message, args) => expectRefusal(args, input, message));

  it.each([
    ['starts with another row', CONTACTS.slice(1)],
    ['the first 400 rows of standard input are not the same', CONTACTS.with(200, ['x', 'y', CONTACTS[200][2]])],
    ['it had 400 rows, and standard input ends after 300', CONTACTS.slice(0, 300)],
  ])('says of another input: %s', (message, contacts) => expectRefusal(WATCH, contactTable(contacts), message));

  it.each([
    ['truncated', (bytes) => bytes.subarray(0, 500)],
    ['altered', (bytes) => bytes.fill(7, 300, 310)],
    ['not a cavityflow snapshot', () => 'my notes\n'],
  ])('says that a checkpoint is %s', (message, damage) => expectRefusal(WATCH, input, message, damage));

  it('saves nothing past a bad row', async () => {
    const checkpoint = scratch('run.bin');
    const bad = ndjson({ type: 'addNode', id: 'a' }, { type: 'setParams', params: { beta: -1 } });
    const { code } = await cli(argv`watch ising --beta 1 --checkpoint ${checkpoint}`, bad);
    expect([code, existsSync(checkpoint)]).toEqual([1, false]);
  });
});
