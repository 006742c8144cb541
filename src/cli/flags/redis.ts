import { Option, type Command } from 'commander';
import { MOST_THREADS } from '../../adapters/jobs/thread-count.js';
import { wholeNumber } from './values.js';

/** URLs stay text until a command runs, because commander would print one that a parser refused, password and all. */
export interface SplitFlags {
  readonly threads?: number;
  readonly redis?: string;
  readonly pointsPerJob?: number;
}

export interface StreamFlags {
  readonly from?: string;
  readonly stream?: string;
  readonly publish?: string;
  readonly deadLetters?: string;
  readonly stopAtEnd?: true;
}

export function threadsOption(help: string): Option {
  return new Option('--threads <count>', `${help} (default: one for each core)`).argParser(
    wholeNumber(1, MOST_THREADS),
  );
}

/** `what` is the thing that splits into jobs. */
export function addSplitFlags(command: Command, what: string): Command {
  return command
    .optionsGroup(`Splitting ${what}:`)
    .addOption(threadsOption('the most threads to use').conflicts('redis'))
    .option('--redis <url>', 'send the jobs to each "cavityflow worker" on this server')
    .option('--points-per-job <count>', 'the size of a job (default: from the size of the graph)', wholeNumber(1));
}

export function addStreamFlags(command: Command): Command {
  return command
    .optionsGroup('Redis Streams:')
    .option('--from <url>', 'read from this server in place of FILE: redis://[USER:PASSWORD@]HOST[:PORT][/DB]')
    .option('--stream <key>', 'the stream of events or contacts')
    .option('--publish <key>', 'also add each report to this stream')
    .option('--dead-letters <key>', 'the stream for entries that are refused (default: KEY:dead)')
    .option('--stop-at-end', 'stop at the end of the stream, rather than wait for more');
}
