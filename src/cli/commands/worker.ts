import type { Command } from 'commander';
import { parseAddress } from '../../adapters/redis/address.js';
import { checkingFlags } from '../errors.js';
import { examples } from '../flags/help.js';
import { threadsOption } from '../flags/redis.js';
import type { Terminal } from '../terminal.js';

export function addWorker(program: Command, terminal: Terminal): void {
  program
    .command('worker')
    .summary('do the jobs of spectra and sweeps on other machines')
    .description(
      'Does the jobs that "spectrum --redis" and sweeps with --redis send to a server, until it is stopped. ' +
        'Start one on each machine. It needs the packages bullmq and ioredis.',
    )
    .requiredOption('--redis <url>', 'the server: redis://[USER:PASSWORD@]HOST[:PORT][/DB]')
    .addOption(threadsOption('how many jobs to do at once'))
    .addHelpText(
      'after',
      examples(
        ['On each machine', 'worker --redis $REDIS_URL'],
        ['Then, on any one', 'spectrum network.gml --x=-4:4:401 --redis $REDIS_URL'],
      ),
    )
    .action(async (flags) => {
      checkingFlags(() => parseAddress('--redis', flags.redis));
      const { serveJobs } = await import('../../adapters/redis/queue/serve.js');
      const { signal } = terminal;
      await serveJobs(flags.redis, { threads: flags.threads, signal, onNote: (note) => terminal.note(note) });
      signal.throwIfAborted();
    });
}
