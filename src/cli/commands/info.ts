import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addInputFlags, FILE_HELP } from '../flags/input.js';
import { toleranceOption } from '../flags/model.js';
import { addOutputFlags } from '../flags/output.js';
import type { Terminal } from '../terminal.js';

export function addInfo(program: Command, terminal: Terminal): void {
  const command = program
    .command('info')
    .summary('size, components, clustering and thresholds of a graph')
    .description(
      'Describes a graph: how its file was read, its size, components, clustering and thresholds, and whether --loops would help.',
    )
    .argument('[FILE]', FILE_HELP);
  addInputFlags(command).optionsGroup('Solver:').addOption(toleranceOption());
  addOutputFlags(command, { out: "every node's degree, triangles and clustering", plot: 'the degree distribution' })
    .addHelpText(
      'after',
      examples(
        ['A first look', 'info network.gml'],
        ['A table whose first column is not a node', 'info contacts.tsv.gz --columns time,source,target --json'],
      ),
    )
    .action(async (file, flags) => {
      const { reportInfo } = await import('../reports/info.js');
      await reportInfo(file, flags, terminal);
    });
}
