import type { Command } from 'commander';
import type { CommandText } from '../../descriptors/descriptor.js';
import { MODEL_NAMES, MODELS, type ModelName } from '../../models/registry.js';
import { examples } from '../flags/help.js';
import { addInputFlags, FILE_HELP } from '../flags/input.js';
import { addModelFlags, type ModelFlags } from '../flags/model.js';
import { addCheckFlags, addOutputFlags, nodeOption, topOption } from '../flags/output.js';
import { addSplitFlags } from '../flags/redis.js';
import type { Terminal } from '../terminal.js';

/** What does a command's work, and the words that its help has for that. */
interface Report {
  load(): Promise<(file: string | undefined, flags: ModelFlags, terminal: Terminal) => Promise<void>>;
  readonly file?: string;
  readonly out: string;
  readonly plot: string;
  /** The thing that splits into jobs, if any does. */
  readonly splits?: string;
  /** The help of --node, for a report that lists only the nodes asked for. */
  readonly node?: string;
}

/** The commands that show more than a row for each node. */
const OWN_REPORTS: Partial<Record<ModelName, Report>> = {
  nonBacktracking: {
    load: async () => (await import('../reports/threshold.js')).reportThreshold,
    out: "every node's centrality",
    plot: 'the percolation curve around the threshold',
  },
  spectrum: {
    load: async () => (await import('../reports/spectrum.js')).reportSpectrum,
    out: 'the density at each x',
    plot: 'the density',
    splits: 'the points',
    node: 'also give the local density of this node',
  },
  blockModel: {
    load: async () => (await import('../reports/communities.js')).reportCommunities,
    out: "every node's group and probabilities",
    plot: 'the probabilities, group by group,',
  },
  pairwise: {
    load: async () => (await import('../reports/marginals.js')).reportMarginals,
    file: 'a model in BIF, XMLBIF, Hugin NET, XDSL or UAI or, with --potential, a graph file; none, or -, for standard input',
    out: "every variable's probabilities",
    plot: 'the certainty of the variables, by rank,',
  },
};

function usualReport(name: ModelName): Report {
  return {
    load: async () => (await import('../reports/solve-or-sweep.js')).solveOrSweep.bind(undefined, name),
    out: 'every node, or every point of a sweep,',
    plot: 'the curve, or the nodes by rank,',
    splits: 'a sweep',
  };
}

/** A command for each model whose descriptor asks for one. */
export function addModelCommands(program: Command, terminal: Terminal): void {
  for (const name of MODEL_NAMES) {
    const { command } = MODELS[name];
    if (command) addModelCommand(program, name, command, terminal);
  }
}

function addModelCommand(program: Command, name: ModelName, text: CommandText, terminal: Terminal): void {
  const report = OWN_REPORTS[name] ?? usualReport(name);
  const command = program
    .command(text.name)
    .summary(text.summary)
    .description(text.description)
    .argument('[FILE]', report.file ?? FILE_HELP);
  addInputFlags(addModelFlags(command, name));
  if (report.splits) addSplitFlags(command, report.splits);
  if (MODELS[name].isChecked) addCheckFlags(command);
  addOutputFlags(command, report)
    .addOption(report.node ? nodeOption(report.node) : topOption())
    .addHelpText('after', examples(...text.examples))
    .action(async (file, flags) => (await report.load())(file, flags, terminal));
}
