import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addModelFlags } from '../flags/model.js';
import { addInputFlags, addOutputFlags, FILE_HELP, topOption } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';

export function addCommunities(program: Command, terminal: Terminal): void {
  const command = program
    .command('communities')
    .summary('groups of nodes, by the stochastic block model')
    .description("Fits a stochastic block model, and gives each node's probability of being in each group.")
    .argument('[FILE]', FILE_HELP);
  addInputFlags(addModelFlags(command, 'blockModel'));
  addOutputFlags(command, { out: "every node's group and probabilities", plot: 'the probabilities, group by group,' })
    .addOption(topOption())
    .addHelpText(
      'after',
      examples(
        ['As many groups as the graph supports', 'communities network.gml'],
        ['Two groups, for a spreadsheet', 'communities network.gml --groups 2 --out groups.csv'],
        ['Spread a few known labels', 'communities network.gml --evidence known.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { reportCommunities } = await import('../reports/communities.js');
      await reportCommunities(file, flags, terminal);
    });
}
