import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addModelFlags } from '../flags/model.js';
import { addSplitFlags } from '../flags/redis.js';
import { addInputFlags, addOutputFlags, FILE_HELP, nodeOption } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';

export function addSpectrum(program: Command, terminal: Terminal): void {
  const command = program
    .command('spectrum')
    .summary('the density of eigenvalues')
    .description(
      'The spectral density of the adjacency matrix or the Laplacian. With --weighted the file is taken as a ' +
        'symmetric matrix, and its rows from a node to itself as the diagonal.',
    )
    .argument('[FILE]', FILE_HELP);
  addInputFlags(addModelFlags(command, 'spectrum'));
  addSplitFlags(command, 'the points');
  addOutputFlags(command, { out: 'the density at each x', plot: 'the density' })
    .addOption(nodeOption('also give the local density of this node'))
    .addHelpText(
      'after',
      examples(
        ['The adjacency spectrum', 'spectrum network.gml --x=-4:4:81 --eta 0.05 --plot spectrum.svg'],
        ['The Laplacian, corrected for triangles', 'spectrum network.gml --x 0:10:101 --matrix laplacian --loops 3'],
        ['Any sparse symmetric matrix', 'spectrum matrix.mtx --weighted --x 0:10:101 --out density.csv'],
      ),
    )
    .action(async (file, flags) => {
      const { reportSpectrum } = await import('../reports/spectrum.js');
      await reportSpectrum(file, flags, terminal);
    });
}
