import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addModelFlags } from '../flags/model.js';
import { addInputFlags, addOutputFlags, topOption } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';

export function addMarginals(program: Command, terminal: Terminal): void {
  const command = program
    .command('marginals')
    .summary('the marginals of a discrete pairwise model')
    .description("Each variable's probability of each state, for a pairwise model in the UAI format or on a graph.")
    .argument('[FILE]', 'a UAI model or, with --potential, a graph file; none, or -, for standard input');
  addInputFlags(addModelFlags(command, 'pairwise'));
  addOutputFlags(command, { out: "every variable's probabilities", plot: 'the certainty of the variables, by rank,' })
    .addOption(topOption())
    .addHelpText(
      'after',
      examples(
        ['Marginals and log Z', 'marginals model.uai --json'],
        ['The likeliest assignment, given some states', 'marginals model.uai --mode max --evidence observed.csv'],
        ['Neighbours tend to agree', 'marginals network.gml --potential 0.8,0.2/0.2,0.8 --evidence known.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { reportMarginals } = await import('../reports/marginals.js');
      await reportMarginals(file, flags, terminal);
    });
}
