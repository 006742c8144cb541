import { Option, type Command } from 'commander';
import { parseDuration } from './values.js';

/** Durations are in seconds of the rows' own time. */
export interface TimeFlags {
  readonly window?: number;
  readonly every?: number;
  readonly lateness?: number;
}

export function windowOption(help = 'keep an edge this long after its last contact: 30s, 15m, 6h, 7d'): Option {
  return new Option('--window <duration>', help).argParser(parseDuration);
}

export function addTimeFlags(command: Command): Command {
  const lateness = (text: string): number => (/^0[a-z]*$/.test(text) ? 0 : parseDuration(text));
  return command
    .optionsGroup('Time:')
    .addOption(windowOption())
    .option('--every <duration>', "report at the first row's time plus each multiple of this", parseDuration)
    .option('--lateness <duration>', 'on a pipe, wait this long for rows that are out of order', lateness);
}
