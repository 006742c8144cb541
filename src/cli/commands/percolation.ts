import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addSolveOrSweepFlags } from '../flags/sweep.js';
import type { Terminal } from '../terminal.js';

export function addPercolation(program: Command, terminal: Terminal): void {
  const command = program
    .command('percolation')
    .summary('the giant cluster when edges are occupied at random')
    .description("Bond percolation: each node's probability of being in the giant cluster, and that cluster's size.");
  addSolveOrSweepFlags(command, 'percolation')
    .addHelpText(
      'after',
      examples(
        ['The nodes that an outbreak is likeliest to reach', 'percolation contacts.csv --p 0.3'],
        ['The whole curve, with its threshold', 'percolation network.gml --p 0:1:21 --plot curve.svg'],
        ['Corrected for triangles and squares', 'percolation network.gml --p 0.3 --loops 4 --out nodes.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { solveOrSweep } = await import('../reports/percolation-and-ising.js');
      await solveOrSweep('percolation', file, flags, terminal);
    });
}
