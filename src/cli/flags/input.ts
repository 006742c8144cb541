import { Option, type Command } from 'commander';
import { FORMATS, NETWORK_FORMATS, type ReadOptions } from '../../io/types.js';

/** The flags that are options of the readers, under the same names. */
export const READ_FLAGS = [
  'weighted',
  'directed',
  'format',
  'columns',
  'header',
  'delimiter',
  'decimal',
  'dateOrder',
  'timeUnit',
  'encoding',
  'member',
  'missing',
] as const;

export interface InputFlags extends Pick<ReadOptions, (typeof READ_FLAGS)[number]> {
  readonly largestComponent?: true;
  readonly countContacts?: true;
}

export const FILE_HELP = 'a graph file, an archive or a workbook; none, or -, for standard input';

export function addInputFlags(command: Command): Command {
  if (command.options.some(({ long }) => long === '--evidence-column')) {
    const help = 'whether a table of evidence names its nodes by id or by label';
    command.addOption(new Option('--evidence-by <key>', help).choices(['id', 'label']));
  }
  return command
    .optionsGroup('Input:')
    .option('--largest-component', 'keep only the largest connected component')
    .option('--weighted', 'use the weights of the edges')
    .addOption(new Option('--count-contacts', 'weigh each edge by the number of its rows').conflicts('weighted'))
    .option('--directed', 'read each edge as an arc from its source to its target')
    .option('--format <name>', `${[...FORMATS, ...NETWORK_FORMATS].join(', ')} (default: from name and content)`)
    .option('--member <name>', 'which file of an archive, or which sheet of a workbook')
    .option('--columns <names>', "what a table's columns hold: source,target,time or source=caller,target=callee")
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .option('--delimiter <character>', 'one character, tab or space')
    .option('--missing <words>', "the words that stand for no id, or '' for none (default: NA,NULL,NaN and the like)")
    .option('--decimal <mark>', 'the decimal mark, . or ,')
    .option('--date-order <order>', 'dmy, mdy or ymd, for dates such as 01/02/2024')
    .option('--time-unit <unit>', 'ns, us, ms, s, m, h or d, for times that are plain numbers')
    .option('--encoding <name>', 'such as utf-8, utf-16le or windows-1252');
}

/** Whether the model is to use weights: those of the file, or the counts of its rows. */
export function usesWeights({ weighted, countContacts }: InputFlags): boolean | undefined {
  return weighted ?? countContacts;
}
