import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addInputFlags } from '../flags/input.js';
import { addModelFlags } from '../flags/model.js';
import { addOutputFlags, topOption } from '../flags/output.js';
import { windowOption } from '../flags/time.js';
import type { Terminal } from '../terminal.js';

const RATES = '--step 1d --transmission 0.1 --recovery 0.05';

export function addEpidemic(program: Command, terminal: Terminal): void {
  const command = program
    .command('epidemic')
    .summary("each person's risk of infection, from contacts and tests")
    .description(
      'The probability that each person is susceptible, infectious or recovered at the end of the latest step. ' +
        'This is a model with your own parameters, and no medical advice.',
    )
    .argument('[CONTACTS]', 'a table of source, target and time, or NDJSON; none, or -, for standard input')
    .optionsGroup('Model:')
    .addOption(windowOption('fold older contacts into the starting states, to bound memory'));
  addInputFlags(addModelFlags(command, 'epidemic'));
  addOutputFlags(command, { out: 'every person, by risk,', plot: 'the numbers infectious and recovered over time' })
    .addOption(topOption())
    .addHelpText(
      'after',
      examples(
        ['Who is at risk?', `epidemic contacts.csv ${RATES} --prior 0.0025 --tests tests.csv`],
        [
          'Forward from known first cases',
          `epidemic contacts.csv ${RATES} --prior 0 --priors cases.csv --plot curve.svg`,
        ],
      ),
    )
    .action(async (file, flags) => {
      const { reportEpidemic } = await import('../epidemic/report.js');
      await reportEpidemic(file, flags, terminal);
    });
}
