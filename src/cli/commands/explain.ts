import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addInputFlags, FILE_HELP } from '../flags/input.js';
import { addModelFlags, exactOption, MODEL_HELP } from '../flags/model.js';
import { NEIGHBORS_LISTED, nodeOption, topOption } from '../flags/output.js';
import type { Terminal } from '../terminal.js';

export function addExplain(program: Command, terminal: Terminal): void {
  const command = program
    .command('explain')
    .summary('why a node has its result')
    .description(
      'Says why a node has its result: what it would be alone, which neighbours push it which way, and which known ' +
        'cases matter most.',
    )
    .argument('<MODEL>', MODEL_HELP)
    .argument('[FILE]', FILE_HELP)
    .addOption(nodeOption('the node to explain, by id or label').makeOptionMandatory())
    .optionsGroup('Model:')
    .addOption(exactOption());
  addInputFlags(addModelFlags(command))
    .optionsGroup('Output:')
    .option('--json', 'print JSON in place of the text, a line for each node')
    .addOption(topOption(`how many neighbours the text lists, or all (default: ${NEIGHBORS_LISTED})`))
    .addHelpText(
      'after',
      examples(
        ['Why is this node in its group?', 'explain communities network.gml --evidence known.csv --node 17'],
        ['Which contacts put it at risk?', 'explain percolation contacts.csv --p 0.3 --node alice'],
        ['Which findings point to it?', 'explain marginals asia.bif --evidence xray=yes,dysp=no --node lung'],
        [
          'Why is this account suspected?',
          'explain marginals complaints.csv --directed --potential 0.2,0.8/0.5,0.5 --evidence known.csv --node bob',
        ],
      ),
    )
    .action(async (model, file, flags) => {
      const { explain } = await import('../explain/explain.js');
      await explain(model, file, flags, terminal);
    });
}
