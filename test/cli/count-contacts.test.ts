import { describe, expect, it } from 'vitest';
import { argv, cli, scratch } from './harness.js';

describe('--count-contacts', () => {
  const LOG = 'source,target,time\na,b,1\nb,a,2\na,b,3\nb,c,4\nc,c,5\nc,a,6\nc,b,7\n';

  it.each([
    [[], 'a,b,3\nb,c,2\nc,a,1\n'],
    [['--directed'], 'a,b,2\nb,a,1\nb,c,1\nc,a,1\nc,b,1\n'],
  ])('weighs each edge by its rows %j', async (flags, counts) => {
    const command = [...argv`marginals --potential 2,1/1,3 --json`, ...flags];
    const counted = await cli([...command, '--count-contacts'], LOG);
    const weighed = await cli([...command, '--weighted'], `source,target,weight\n${counts}`);
    expect([counted.code, counted.json.marginals]).toEqual([0, weighed.json.marginals]);
    expect(counted.stderr).toMatch(/counted 6 contacts/);
  });

  it('is refused with weights, and for a file that lists no contacts', async () => {
    expect((await cli(argv`ising --beta 1 --count-contacts --weighted`, LOG)).code).toBe(2);
    const { code, stderr } = await cli(
      argv`ising --beta 1 --count-contacts`,
      '{"type":"addEdge","source":1,"target":2}\n',
    );
    expect([code, stderr]).toEqual([1, expect.stringMatching(/none to count/)]);
  });

  it.each([
    'percolation --p 0.3',
    'ising --beta 0.3 --field 0.1',
    'spectrum',
    'gaussian --prior-variance 1',
    'explain ising --beta 0.3 --field 0.1 --node a',
    'watch ising --beta 0.3 --field 0.1',
  ])('gives %s what the same weights give', async (line) => {
    const { code, json } = await cli(
      argv`${line.split(' ')} --json --count-contacts`,
      'a b\nb a\nb c\na b\nc a\nc b\n',
    );
    const weighed = await cli(argv`${line.split(' ')} --json --weighted`, 'a b 3\nb c 2\nc a 1\n');
    const rounded = ({ summary, marginals, marginal }) =>
      JSON.stringify([summary, marginals, marginal], (_, item) => (typeof item === 'number' ? item.toFixed(4) : item));
    expect([code, rounded(json)]).toEqual([0, rounded(weighed.json)]);
  });

  it('has info say how many contacts there are', async () => {
    const { json } = await cli(argv`info --json --count-contacts`, LOG);
    expect(json).toMatchObject({ edges: 3, weighted: true, contacts: 6, maxContactsPerEdge: 3 });
    expect((await cli(argv`info --count-contacts`, LOG)).stdout).toMatch(/\ncontacts +6\nmax contacts per edge +3\n/);
    expect((await cli(argv`info --json`, LOG)).json).not.toHaveProperty('contacts');
  });

  it.each(['threshold', 'communities', 'core --k 2', 'watch giant-component'])(
    'has %s say that it makes nothing of the counts',
    async (line) => {
      const { code, stderr } = await cli(argv`${line.split(' ')} --count-contacts`, LOG);
      expect([code, stderr]).toEqual([0, expect.stringContaining('takes no account of weights')]);
    },
  );

  it('counts a late row of a pipe too, where there is no window', async () => {
    const rows = 'source,target,time\na,b,5\na,b,9\nb,a,2\n';
    const { lines } = await cli(argv`watch ising --beta 0.5 --count-contacts --json`, rows);
    expect(lines.at(-1).summary.logPartition).toBeCloseTo(Math.log(4 * Math.cosh(0.5 * 3)), 6);
  });

  it('goes on counting from a checkpoint', async () => {
    const args = argv`watch ising --beta 0.5 --count-contacts --json --append --checkpoint ${scratch('run.bin')}`;
    await cli(args, 'a b\nb a\n');
    const { lines } = await cli(args, 'a b\n');
    expect(lines.at(-1).summary.logPartition).toBeCloseTo(Math.log(4 * Math.cosh(0.5 * 3)), 6);
  });

  it.each([
    [argv`watch ising ${scratch('pair.graph', '2 1\n2\n1\n')} --beta 1`, 1, 'none to count'],
    [argv`watch ising ${scratch('log.ndjson', '{"type":"removeNode","id":1}\n')} --beta 1`, 1, 'contacts only'],
    [argv`marginals ${scratch('model.uai', 'MARKOV\n1\n2\n0\n')}`, 2, 'goes with --potential'],
    [argv`epidemic --step 1 --transmission 0.1 --recovery 0 --prior 0.1`, 2, 'cannot go with epidemic'],
  ])('is refused where there is nothing to count: %#', async (args, code, message) => {
    expect(await cli([...args, '--count-contacts'])).toMatchObject({ code, stderr: expect.stringContaining(message) });
  });
});
