import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addModelFlags } from '../flags/model.js';
import { addSplitFlags } from '../flags/redis.js';
import { addInputFlags, addOutputFlags, FILE_HELP, topOption } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';

export function addIsing(program: Command, terminal: Terminal): void {
  const command = program
    .command('ising')
    .summary('magnetization and free energy of the Ising model')
    .description("The Ising model: each spin's probability of being up, the magnetization and the Bethe free energy.")
    .argument('[FILE]', FILE_HELP);
  addInputFlags(addModelFlags(command, 'ising'));
  addSplitFlags(command, 'a sweep');
  addOutputFlags(command, { out: 'every node, or every point of a sweep,', plot: 'the curve, or the nodes by rank,' })
    .addOption(topOption())
    .addHelpText(
      'after',
      examples(
        ['One temperature, in a field', 'ising network.gml --beta 0.3 --field -0.1'],
        ['The magnetization curve', 'ising network.gml --beta 0:1:41 --plot curve.svg'],
        ['Signed couplings, and some spins pinned', 'ising ratings.csv --weighted --beta 0.1 --evidence known.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { solveOrSweep } = await import('../solve/percolation-and-ising.js');
      await solveOrSweep('ising', file, flags, terminal);
    });
}
