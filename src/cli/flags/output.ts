import { Option, type Command } from 'commander';
import { checkOutputs } from '../output/check-outputs.js';
import { wholeNumber } from './values.js';

export interface OutputFlags {
  readonly json?: true;
  /** A path, or `-` for CSV on standard output. */
  readonly out?: string;
  readonly plot?: string;
  readonly top?: number;
  readonly node?: readonly string[];
  /** Absent for the quick check. */
  readonly check?: boolean;
}

/** What `--top` is if it is not given: in a table of nodes, and in an explanation. */
export const NODES_LISTED = 20;
export const NEIGHBORS_LISTED = 10;

/** `out` and `plot` say what the command writes to each. The command's last argument must be its input. */
export function addOutputFlags(command: Command, { out, plot }: { out: string; plot: string }): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print JSON in place of the table')
    .option('--out <file>', `write ${out} as CSV; - prints it, and a name ending in .json gets the JSON`)
    .option('--plot <file>', `draw ${plot} as SVG`)
    .hook('preAction', () => checkOutputs(command.processedArgs.at(-1), command.opts()));
}

export function addCheckFlags(command: Command): Command {
  return command
    .optionsGroup('Checking:')
    .option('--check', 'check the result at length, and add the estimates to --out and --plot (default: a quick check)')
    .option('--no-check', 'do not check the result');
}

export function topOption(help = `how many nodes the table lists, or all (default: ${NODES_LISTED})`): Option {
  const count = wholeNumber(0);
  return new Option('--top <count>', help).argParser((text) => (text === 'all' ? Infinity : count(text)));
}

export function nodeOption(help: string): Option {
  const collect = (id: string, earlier: string[] = []): string[] => [...new Set([...earlier, id])];
  return new Option('--node <id>', `${help}; can be repeated`).argParser(collect);
}
