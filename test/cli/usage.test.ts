import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { Writable } from 'node:stream';
import { describe, expect, it, vi } from 'vitest';
import { parseDuration, parseGrid, parseMatrix } from '../../src/cli/flags/values.js';
import { randomGraph } from '../support/random.js';
import { closedPort } from '../support/redis-server.js';
import { argv, cli, edgeList, scratch, spawnCli, start } from './harness.js';

const COMMANDS = 'info percolation ising threshold spectrum communities marginals core gaussian watch'.split(' ');
const TRIANGLE = 'a b\nb c\nc a\n';

describe('help', () => {
  it('lists every command, and gives the version of the package', async () => {
    const help = await cli(['--help']);
    expect(help.code).toBe(0);
    for (const command of COMMANDS) expect(help.stdout).toContain(`\n  ${command} `);
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await cli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
  });

  it('goes to standard error when no command is given', async () => {
    expect(await cli([])).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('Usage:') });
  });

  it.each(COMMANDS)('of %s has the shared flags, and examples whose flags are valid', async (command) => {
    const { stdout } = await cli([command, '--help']);
    for (const flag of [
      'largest-component',
      'weighted',
      'count-contacts',
      'directed',
      'tolerance',
      'format',
      'columns',
      'json',
      'out',
      'plot',
    ]) {
      expect(stdout).toContain(`  --${flag} `);
    }
    const examples = [...stdout.split('Examples:')[1].matchAll(/cavityflow (.*)/g)];
    expect(examples.length).toBeGreaterThan(1);
    for (const [, example] of examples) {
      // An example must name no real server, since it is run.
      expect(example).not.toContain('://');
      const args = example.replace('$REDIS_URL', `redis://127.0.0.1:${await closedPort()}`).split(' ');
      const { code, stderr } = await cli(args);
      const missing = args.includes('--from') ? 'cannot connect' : 'there is no such file';
      expect(code === 0 || stderr.includes(missing), `${example}: ${stderr}`).toBe(true);
    }
  });
});

describe('bad usage', () => {
  it.each([
    ['percolate', 'Did you mean percolation?'],
    ['percolation', 'needs --p'],
    ['percolation --p 2', '--p is 2; give a finite number from 0 to 1'],
    ['percolation --p 0:2:5', '--p is 1.5'],
    ['percolation --p abc', 'Give a number'],
    ['percolation --p 0,3', 'Write 0.3'],
    ['percolation --p 0:1', 'FROM:TO:COUNT'],
    ['percolation --p 0:1:0.1', 'number of points'],
    ['percolation --p 0:1:1000000000000', 'limit of 10000 points'],
    ['percolation --p 0.3 --tolerance 0', '--tolerance is 0'],
    ['percolation --p 0.3 --max-sweeps 0.5', '--max-sweeps is 0.5'],
    ['percolation --p 0.3 --loops 9', '--loops is 9'],
    ['percolation --p 0.3 --format xyz', '--format is "xyz"'],
    ['percolation --p 0.3 --columns a,b', '--columns'],
    ['percolation --p 0.3 --plot curve.png', 'draws SVG'],
    ['percolation --p 0.3 --out --json', 'give the name of a file'],
    ['percolation --p 0.3 one two', 'too many arguments'],
    ['ising --beta -1', '--beta is -1'],
    ['ising --beta 0:1:3 --field -1:1:3', 'one at a time'],
    ['threshold --loops 3', 'no loop correction'],
    ['spectrum --x 0 --eta 0', '--eta is 0'],
    ['spectrum --x 0 --matrix hessian', '--matrix is "hessian"'],
    ['communities --groups 1000000', 'limit of 32'],
    ['marginals --mode mean', '--mode is "mean"'],
    ['core', 'core needs --k, as in --k 3'],
    ['core --k 2.5', 'Give a whole number'],
    ['core --k 1:2:3', '--k is 1.5'],
    ['core --k 3 --loops 3', 'no loop correction'],
    ['gaussian --coupling -1', '--coupling is -1'],
    ['gaussian --prior-mean 3', '--prior-mean needs --prior-variance'],
    ['gaussian --prior-variance -1', '--prior-variance is -1'],
    ['watch gaussian --prior 1,2', '--prior belongs to pairwise'],
    ['watch gaussian --coupling strong', "option '--coupling <number>' argument 'strong' is invalid. Give a number"],
    ['watch potts', 'there is no model "potts"'],
    ['watch percolation --p 0.3 --beta 1', '--beta belongs to ising'],
    ['watch percolation --p 0:1:3', 'not a sweep'],
    ['watch percolation --p 0.3 --window 0', 'above 0'],
    ['watch percolation --p 0.3 --every soon', '7d'],
    ['watch percolation --p 0.3 --append', 'needs --checkpoint'],
  ])('%s is refused in one line, without waiting for input', async (line, message) => {
    const { code, stdout, stderr } = await start(line.split(' ')).ended;
    expect(stderr).toContain(message);
    expect(stderr).toMatch(/^cavityflow: .*\n$/);
    expect([code, stdout]).toEqual([2, '']);
  });

  it('never writes over its input', async () => {
    const file = scratch('edges.txt', TRIANGLE);
    const { code, stderr } = await cli(argv`percolation ${file} --p 0.5 --out ${file}`);
    expect([code, readFileSync(file, 'utf8')]).toEqual([2, TRIANGLE]);
    expect(stderr).toContain('would replace an input');
  });
});

describe('bad input', () => {
  it('gives file, line and cause', async () => {
    const file = scratch('edges.csv', 'source,target,weight\na,b,1\nb,c,heavy\n');
    const { code, stdout, stderr } = await cli(argv`ising ${file} --beta 1 --weighted`);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^cavityflow: \S+edges.csv, line 3: .*"heavy".*\n$/);
  });

  it('refuses a missing file, a weight that the model cannot take, and a missing folder', async () => {
    const failure = (text) => ({ code: 1, stdout: '', stderr: expect.stringContaining(text) });
    expect(await cli(argv`percolation ${scratch('absent')} --p 1`)).toMatchObject(failure('no such file'));
    expect(await cli(argv`percolation --p 1 --weighted`, 'a b -2\n')).toMatchObject(failure('weight is -2'));
    const early = await start(argv`percolation --p 1 --out ${scratch('absent/out.csv')}`).ended;
    expect(early).toMatchObject(failure('its folder does not exist'));
  });
});

describe('values', () => {
  it('spaces a range evenly, in the numbers that people would type', () => {
    expect(parseGrid('0:1:11')).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]);
    expect(parseGrid('0.2:-0.1:4')).toEqual([0.2, 0.1, 0, -0.1]);
    expect(parseGrid('-1,0,2.5')).toEqual([-1, 0, 2.5]);
  });

  it('reads durations and matrices', () => {
    expect(['90', '250ms', '1.5h', '15m', '7d', '2w'].map(parseDuration)).toEqual([
      90, 0.25, 5400, 900, 604800, 1209600,
    ]);
    for (const text of ['1,2/3,4', '1,2;3,4', '[[1, 2], [3, 4]]'])
      expect(parseMatrix(text)).toEqual([
        [1, 2],
        [3, 4],
      ]);
  });
});

describe('endings', () => {
  const failing = (code) =>
    new Writable({ write: (_chunk, _encoding, done) => done(Object.assign(new Error(code), { code })) });

  it('stops at Ctrl-C while it waits for input', async () => {
    const command = start(argv`percolation --p 0.5`);
    command.stdin.write(TRIANGLE, command.interrupt);
    expect(await command.ended).toMatchObject({ code: 130, stdout: '', stderr: '' });
  });

  it('stops at Ctrl-C while nobody takes its output', async () => {
    const command = start(argv`percolation --p 0.5`, { stdout: new Writable({ write: () => command.interrupt() }) });
    command.stdin.end(TRIANGLE);
    expect(await command.ended).toMatchObject({ code: 130, stderr: '' });
  });

  it.skipIf(process.platform === 'win32')('ends the real process on Ctrl-C while a named pipe is silent', async () => {
    const path = scratch('feed');
    execFileSync('mkfifo', [path]);
    const { child, stdout, ended } = spawnCli(argv`watch percolation ${path} --p 0.6 --json`);
    const writer = await open(path, 'w');
    await writer.write(TRIANGLE);
    await stdout.until((text) => text !== '');
    child.kill('SIGINT');
    const { code, signal, stderr } = await ended;
    await writer.close();
    // A shell shows both as 130.
    expect([code === 130 || signal === 'SIGINT', stderr]).toEqual([true, '']);
  });

  it('is silent about a closed pipe, but not about a full disk', async () => {
    const args = argv`percolation --p 0.5`;
    expect(await cli(args, TRIANGLE, { stdout: failing('EPIPE') })).toMatchObject({ code: 0, stderr: '' });
    const { code, stderr } = await cli(args, TRIANGLE, { stdout: failing('ENOSPC') });
    expect([code, stderr]).toEqual([1, 'cavityflow: cannot write the results: ENOSPC\n']);
  });

  it('draws a progress bar on a terminal only, and erases it', async () => {
    const file = scratch('edges.txt', TRIANGLE);
    vi.stubEnv('TERM', 'xterm');
    const { stderr } = await cli(argv`percolation ${file} --p 0.5`, '', { isTTY: true });
    expect(stderr).toMatch(/\[#+\.*\] +\d+% reading/);
    expect(stderr.endsWith('\r\x1b[K')).toBe(true);
    expect((await cli(argv`percolation ${file} --p 0.5`)).stderr).toBe('');
  });

  it('ends the real process when its reader leaves', async () => {
    const file = scratch('edges.txt', edgeList(randomGraph(30_000, 4).edges()));
    const { child, ended } = spawnCli(argv`percolation ${file} --p 0.6 --json`);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('ends the real process on %s with its input still open', async (signal, code) => {
    const { child, stdout, ended } = spawnCli(argv`watch percolation --p 0.6 --json`);
    child.stdin.write(TRIANGLE);
    await stdout.until((text) => text !== '');
    child.kill(signal);
    expect(await ended).toMatchObject({ code, stderr: '' });
  });
});

it('points to --potential when marginals is given a graph', async () => {
  const { code, stderr } = await cli(['marginals'], 'a b\n');
  expect([code, stderr]).toEqual([1, expect.stringContaining('for a graph file, pass --potential')]);
});
