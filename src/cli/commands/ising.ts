import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addSolveOrSweepFlags } from '../flags/sweep.js';
import type { Terminal } from '../terminal.js';

export function addIsing(program: Command, terminal: Terminal): void {
  const command = program
    .command('ising')
    .summary('magnetization and free energy of the Ising model')
    .description("The Ising model: each spin's probability of being up, the magnetization and the Bethe free energy.");
  addSolveOrSweepFlags(command, 'ising')
    .addHelpText(
      'after',
      examples(
        ['One temperature, in a field', 'ising network.gml --beta 0.3 --field -0.1'],
        ['The magnetization curve', 'ising network.gml --beta 0:1:41 --plot curve.svg'],
        ['Signed couplings, and some spins pinned', 'ising ratings.csv --weighted --beta 0.1 --evidence known.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { solveOrSweep } = await import('../reports/percolation-and-ising.js');
      await solveOrSweep('ising', file, flags, terminal);
    });
}
