import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addModelFlags } from '../flags/model.js';
import { addInputFlags, addOutputFlags, FILE_HELP, topOption } from '../flags/shared.js';
import type { Terminal } from '../terminal.js';

export function addThreshold(program: Command, terminal: Terminal): void {
  const command = program
    .command('threshold')
    .summary('where percolation and magnetization set in')
    .description(
      'The leading eigenvalue of the non-backtracking matrix, the percolation threshold and critical beta that ' +
        "follow from it, and each node's non-backtracking centrality.",
    )
    .argument('[FILE]', FILE_HELP);
  addInputFlags(addModelFlags(command, 'nonBacktracking'));
  addOutputFlags(command, { out: "every node's centrality", plot: 'the percolation curve around the threshold' })
    .addOption(topOption())
    .addHelpText(
      'after',
      examples(
        ['The thresholds, and the ten most central nodes', 'threshold network.gml --top 10'],
        ['For the largest component alone', 'threshold network.gml --largest-component --json'],
      ),
    )
    .action(async (file, flags) => {
      const { reportThreshold } = await import('../reports/threshold.js');
      await reportThreshold(file, flags, terminal);
    });
}
